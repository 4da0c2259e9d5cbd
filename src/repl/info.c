/* info and list, as gdb has them. */
#include <inttypes.h>
#include <string.h>

#include "expressions.h"
#include "heapscope/repl/commands.h"
#include "heapscope/trace/writer.h"

enum { LISTED = 10, MOST_DECLARED = 500 };

static void add_pointer(Text *text, const Scene *scene, const char *word,
                        const Identifier *declared)
{
    Value value = {.type = declared ? declared->value.type : type_pointer_to(TYPE_VOID),
                   .origin = FROM_NAME,
                   .name = label_format("%s", word)};
    Error unset;
    text_addf(text, "%s = " IN_DIM "(%s) " IN_PLAIN, word, type_label(value.type).text);
    if (!pointer_locate(scene, &value, &unset)) {
        text_add(text, "no value yet\n");
        return;
    }
    value_add_markup(text, scene, &value, 0);
    const bool dangles = pointer_named(scene, word).state == POINTER_DANGLING;
    text_add(text, dangles ? IN_WARM " dangling\n" : "\n");
}

static void add_declared(Text *text, const Scene *scene, const Identifier *declared)
{
    const char *word = declared->name.text;
    Value value = declared->value;
    if (declared->kind == IDENTIFIER_POINTER) {
        add_pointer(text, scene, word, declared);
        return;
    }
    if (declared->kind == IDENTIFIER_MACRO) {
        text_addf(text, "#define %s", word);
        text_add_safely(text, value.text);
    } else if (declared->kind == IDENTIFIER_TYPEDEF) {
        text_addf(text, "%s is the type %s", word, type_label(value.type).text);
    } else {
        text_addf(text, "%s = " IN_DIM "(%s) " IN_PLAIN, word, type_label(value.type).text);
        if (declared->kind == IDENTIFIER_UNSET)
            text_add(text, "no value yet");
        else
            value_add_markup(text, scene, &value, 0);
    }
    text_add(text, "\n");
}

static void add_locals(Text *text, const Scene *scene)
{
    const Identifiers *identifiers = scope_of(scene).identifiers;
    const Names *names = &scene->trace->names;
    size_t count = 0, place = 0;
    for (const Identifier *declared; (declared = identifiers_next(identifiers, &place));)
        if (count++ < MOST_DECLARED)
            add_declared(text, scene, declared);
    for (NameId name = 0; name < names_count(names); name++) {
        if (scene_pointer(scene, name).state == POINTER_UNSET)
            continue;
        const Label word = names_label(names, name);
        if (!identifiers_find(identifiers, word.text) && count++ < MOST_DECLARED)
            add_pointer(text, scene, word.text, NULL);
    }
    if (count > MOST_DECLARED)
        text_addf(text, "... and %s more.\n", number_grouped(count - MOST_DECLARED).text);
    if (!count)
        text_add(text, "Nothing has been declared or assigned yet.\n");
}

static const char *const SUBJECTS[] = {"locals", "breakpoints", NULL};

void complete_info(const Completing *gap, Words *candidates)
{
    if (!gap->before->count)
        words_add_all(candidates, SUBJECTS);
}

bool run_info(Session *session, const Call *call, Error *error)
{
    size_t subject = 0;
    while (SUBJECTS[subject] && !string_starts_with(SUBJECTS[subject], call->rest))
        subject++;
    if (!SUBJECTS[subject] && !words_choose(SUBJECTS, "subject", call->rest, &subject, error))
        return false;
    if (subject == 1)
        return run_break(session, &(Call){.rest = ""}, error);
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    add_locals(&session->output, &scene);
    scene_free(&scene);
    return true;
}

static void add_request(Session *session, uint64_t number)
{
    const Trace *trace = &session->timeline.trace;
    const Request request = trace->requests.items[number - 1];
    const CallSite *site = trace_site(trace, request);
    Text *text = &session->output;
    text_addf(text, "%s %*" PRIu64 "  ",
              number == timeline_position(&session->timeline) ? IN_BOLD "▶" : " ",
              (int)strlen(number_digits(trace->requests.count).text), number);
    trace_add_call(text, trace, request);
    if (site && site->line) {
        text_add(text, IN_DIM "  ");
        text_add_safely(text, site->file);
        text_addf(text, ":%" PRIu32, site->line);
    }
    text_add(text, "\n");
}

bool run_list(Session *session, const Call *call, Error *error)
{
    const uint64_t length = timeline_length(&session->timeline);
    uint64_t middle = timeline_position(&session->timeline);
    size_t choice;
    if (words_choose(setting_find("list", NULL)->choices, "", call->rest, &choice, error))
        return FAIL(error, "list is a setting too: try set list %s", call->rest);
    if (call->words.count && !number_parse(call->rest, "request", &middle, error))
        return false;
    if (middle > length)
        return FAIL(error, "there is no request %" PRIu64 ": the last is %" PRIu64, middle, length);
    const uint64_t last = min_u64(max_u64(middle + LISTED / 2, LISTED), length);
    for (uint64_t number = minus_or_zero(last, LISTED) + 1; number <= last; number++)
        add_request(session, number);
    if (!length)
        text_add(&session->output, "There are no requests yet.\n");
    return true;
}
