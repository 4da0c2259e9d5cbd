/* From what a user calls a block to where it is. */
#include <string.h>

#include "heapscope/repl/commands.h"

enum { MOST_COMPLETIONS = 500 };

void session_add_pointer_names(const Session *session, const char *prefix, bool live_only,
                               Words *words)
{
    const Names *names = &session->timeline.trace.names;
    for (NameId name = 0; name < names_count(names) && words->count < MOST_COMPLETIONS; name++) {
        const PointerState state = timeline_pointer(&session->timeline, name).state;
        if (state != POINTER_LIVE && (live_only || state != POINTER_DANGLING))
            continue;
        const Label label = names_label(names, name);
        if (string_starts_with(label.text, prefix))
            words_add(words, label.text);
    }
}

static bool reject_name(const Session *session, const char *word, Error *error)
{
    Words live = {0};
    session_add_pointer_names(session, "", true, &live);
    if (live.count)
        words_reject(&live, "name", word, error);
    else
        error_format(error, "unknown name '%.60s': no block is allocated here. Try a = malloc(24).",
                     word);
    return false;
}

bool session_find_name(const Session *session, const char *word, NameId *name)
{
    /* Trace ids are numbers too, so 0x marks an address. */
    return !string_starts_with(word, "0x") && !string_starts_with(word, "0X") &&
           names_find(&session->timeline.trace.names, word, name) &&
           timeline_pointer(&session->timeline, *name).state != POINTER_UNSET;
}

/* "p + 8" */
static bool is_offset_name(const Session *session, const char *word, Address *address)
{
    const size_t length = strcspn(word, " +-");
    const char *sign = word + length + strspn(word + length, " ");
    NameId name;
    uint64_t offset;
    Error ignored;
    if (!*sign || !strchr("+-", *sign) ||
        !session_find_name(session, label_format("%.*s", (int)length, word).text, &name) ||
        !number_parse(sign + 1 + strspn(sign + 1, " "), "offset", &offset, &ignored))
        return false;
    *address =
        timeline_pointer(&session->timeline, name).address + (*sign == '+' ? offset : 0 - offset);
    return true;
}

bool session_find_address(const Session *session, const char *word, Address *address, Error *error)
{
    const uint64_t heap_size = timeline_stats(&session->timeline).heap_size;
    NameId name;
    if (session_find_name(session, word, &name)) {
        *address = timeline_pointer(&session->timeline, name).address;
        return *address != NULL_POINTER ||
               FAIL(error, "%.60s is NULL, and points to no block", word);
    }
    const bool is_hex = word[0] == '0' && (word[1] | 0x20) == 'x';
    if (!is_offset_name(session, word, address)) {
        if (!number_parse(word, "address", address, error))
            return is_hex ? false : reject_name(session, word, error);
        if (!is_hex && names_are_numbers(&session->timeline.trace.names))
            return FAIL(
                error,
                "id %.60s is not allocated at this position. For an address, write 0x first.",
                word);
    }
    if (*address >= heap_size)
        return FAIL(error, "%s is outside the heap, which ends at %s",
                    number_address(*address).text, number_address(heap_size).text);
    return true;
}
