/* From what a user calls a block to where it is, and back. */
#include <string.h>

#include "expressions.h"
#include "heapscope/repl/commands.h"
#include "requests.h"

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

bool session_has_pointer(const void *context, const char *word)
{
    NameId name;
    return session_find_name(context, word, &name);
}

/* A word that is no pointer's name must be an address. */
static bool parse_address(const Session *session, const char *word, uint64_t *shown, Error *error)
{
    const bool is_hex = word[0] == '0' && (word[1] | 0x20) == 'x';
    if (!number_parse(word, "address", shown, error))
        return is_hex ? false : reject_name(session, word, error);
    return is_hex || !names_are_numbers(&session->timeline.trace.names) ||
           FAIL(error,
                "id %.60s is not allocated at this position. For an address, write 0x first.",
                word);
}

bool session_find_address(const Session *session, const char *word, Address *address, Error *error)
{
    NameId name;
    if (session_find_name(session, word, &name)) {
        const Pointer pointer = timeline_pointer(&session->timeline, name);
        *address = pointer.address;
        if (pointer.state == POINTER_NULL)
            return FAIL(error, "%.60s is NULL, and points to no block", word);
        return *address <= timeline_stats(&session->timeline).heap_size ||
               FAIL(error, "%.60s points outside the heap", word);
    }
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    uint64_t shown;
    const bool is_found = (token_after(token_first(word)).kind == TOKEN_END
                               ? parse_address(session, word, &shown, error)
                               : shown_evaluate(&scene, word, &shown, error)) &&
                          shown_place(&scene, shown, 1, address, error);
    scene_free(&scene);
    return is_found;
}

/* A pointer in a given state that holds `address`, and for a live one, as its own payload. */
static bool find_holder(const Session *session, Address address, PointerState state, NameId *name)
{
    for (*name = 0; *name < names_count(&session->timeline.trace.names); ++*name) {
        const Pointer pointer = timeline_pointer(&session->timeline, *name);
        if (pointer.state == state && pointer.address == address &&
            timeline_payload_of(&session->timeline, *name) == address)
            return true;
    }
    return false;
}

static bool name_at(const Session *session, const Scene *scene, uint64_t shown, NameId *name,
                    Error *error)
{
    Address address;
    if (!shown_place(scene, shown, 1, &address, error))
        return false;
    const OwnedBlock owned = scene_block_at(scene, address);
    const Address payload = scene_payload_of(scene, owned.block.address);
    const Label given = scene_address(scene, address);
    if (!owned.block.size || owned.block.state != BLOCK_USED)
        return find_holder(session, address, POINTER_DANGLING, name) ||
               FAIL(error, "%s is not in a used block, so malloc did not return it", given.text);
    if (address != payload)
        return FAIL(
            error,
            "%s is not a pointer that malloc returned: the payload of that block, %s, starts at %s",
            given.text, scene_name(scene, owned).text, scene_address(scene, payload).text);
    return find_holder(session, address, POINTER_LIVE, name) ||
           FAIL(error,
                scene_is_unreachable(scene, owned)
                    ? "the block at %s has leaked: no pointer leads to it"
                    : "no pointer holds %s itself: assign it to one, and pass that",
                given.text);
}

bool session_find_pointer(const void *context, Value pointer, NameId *name, Error *error)
{
    const Session *session = context;
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    const bool is_found =
        (pointer.origin != FROM_NAME || pointer_locate(&scene, &pointer, error)) &&
        name_at(session, &scene, pointer.bits, name, error);
    scene_free(&scene);
    return is_found;
}

bool session_find_passed(const void *context, const char *word, NameId *name, Error *error)
{
    Value address = {0};
    if (session_find_name(context, word, name))
        return true;
    if (!string_equals(word, "NULL") && !string_equals(word, "-1")) {
        if (!parse_address(context, word, &address.bits, error))
            return false;
        if (session_find_pointer(context, address, name, error))
            return true;
        /* free(0) is free(NULL), unless a heap on paper has a block there. */
        if (!string_equals(word, "0"))
            return false;
    }
    *name = NULL_NAME;
    return true;
}

static bool is_taken(const Session *session, const char *word)
{
    const Trace *trace = &session->timeline.trace;
    NameId name;
    if (identifiers_find(trace->identifiers, word) ||
        identifiers_find_macro(trace->identifiers, word))
        return true;
    if (!names_find(&trace->names, word, &name))
        return false;
    bool is_used = timeline_pointer(&session->timeline, name).state != POINTER_UNSET;
    for (size_t i = (size_t)timeline_position(&session->timeline);
         i < trace->requests.count && !is_used; i++)
        is_used = trace->requests.items[i].name == name;
    return is_used;
}

Label session_unused_name(const void *context)
{
    const Session *session = context;
    Label word = names_stock(0);
    for (uint32_t i = 1; is_taken(session, word.text); i++) {
        /* Past z, start where the names must still be free, and not at p1 every time. */
        i = i == 26 ? (uint32_t)max_u64(session->timeline.typed.count, 26) : i;
        word = names_stock(i);
    }
    return word;
}
