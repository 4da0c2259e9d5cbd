/* From a line of text to the commands that it names. */
#include <inttypes.h>
#include <string.h>

#include "heapscope/repl/commands.h"
#include "heapscope/repl/parse.h"
#include "heapscope/trace/reader.h"
#include "heapscope/trace/statement.h"

void session_init(Session *session, const Settings *settings, bool walk)
{
    *session = (Session){.view.selected = NO_BLOCK, .front.display = {.width = 80, .height = 24}};
    timeline_init(&session->timeline, settings, walk);
}

void session_end_guide(Session *session)
{
    if (session_is_guided(session)) {
        session->has_unsaved_work |= session->guide->is_disturbed;
        text_clear(&session->title);
    }
    if (session->guide)
        session->guide->free(session->guide);
    session->guide = NULL;
}

void session_free(Session *session)
{
    session_end_guide(session);
    decisions_free(&session->explanation.decisions);
    timeline_free(&session->timeline);
    Text *texts[] = {&session->said, &session->output, &session->recent, &session->title,
                     &session->rival_words};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        text_free(texts[i]);
    words_free(&session->warnings);
    free(session->path);
}

void session_clear_output(Session *session)
{
    text_clear(&session->said);
    text_clear(&session->output);
    words_free(&session->warnings);
}

void session_flush(Session *session)
{
    if (session->is_muted)
        session_clear_output(session);
    else if (session->front.flush)
        session->front.flush(session);
}

const char *session_prompt(const Session *session)
{
    return session->guide ? session->guide->prompt : "heap> ";
}

void session_add_welcome(Session *session)
{
    text_add(&session->output,
             "This heap is empty. Try " IN_BOLD "a = malloc(24)" IN_PLAIN ", then " IN_BOLD
             "explain" IN_PLAIN ", then " IN_BOLD "free(a)" IN_PLAIN ".\n"
             "Or " IN_BOLD "open fragments" IN_PLAIN " to step through a trace, " IN_BOLD
             "lesson" IN_PLAIN " for a guided tour, or " IN_BOLD "help" IN_PLAIN ".\n");
}

void session_narrate(Session *session)
{
    const Timeline *timeline = &session->timeline;
    Scenes scenes = scenes_of(timeline, NO_BLOCK);
    if (!session->front.is_screen)
        text_addf(&session->output, IN_DIM "[%" PRIu64 "/%" PRIu64 "] " IN_PLAIN,
                  timeline_position(timeline), timeline_length(timeline));
    const size_t count = timeline_position(timeline) ? scenes.count : 1;
    for (size_t i = 0; i < count; i++) {
        if (count > 1)
            text_add(&session->output, i ? IN_BOLD "B: " : IN_BOLD "A: ");
        narrate_request(&session->output, &scenes.each[i]);
    }
    scenes_free(&scenes);
}

bool session_explains_on_request(const Session *session)
{
    return session_is_explaining(session) &&
           (!session_is_guided(session) || session->guide->is_disturbed);
}

bool run_quit(Session *session, const Call *call, Error *error)
{
    (void)call, (void)error;
    session->wants_to_quit = true;
    return true;
}

static bool reject_command(const Session *session, const Statement *statement, Error *error)
{
    const char *name = statement->name.text, *value = statement->rest;
    NameId pointer;
    const Setting *setting = setting_find(name, NULL);
    if (setting)
        return FAIL(error, "%s is a setting: try set %s %.60s", setting->name, setting->name,
                    *value ? value : setting->choices[1]);
    if (string_equals(name, "shrink") || string_equals(name, "record") ||
        string_equals(name, "gen"))
        return FAIL(error, "%s is for the shell: see heapscope %s --help", name, name);
    if (names_find(&session->timeline.trace.names, name, &pointer))
        return FAIL(error, "%s is a pointer, not a command: try inspect %s, or free(%s)", name,
                    name, name);
    Words names = {0};
    commands_add_names(session, &names);
    const char *nearest = words_nearest(&names, name);
    error_format(error, "unknown command '%s'. %s%s%s", name,
                 nearest ? "Did you mean '" : "help lists them.", nearest ? nearest : "",
                 nearest ? "'?" : "");
    words_free(&names);
    return false;
}

static bool check_call(Session *session, const Command *command, const Call *call, Error *error)
{
    if (call->is_forced && command->run != run_save && command->run != run_export)
        return FAIL(error, "only free, save and export take a !");
    if (call->words.count < command->fewest || call->words.count > command->most)
        return FAIL(error, "usage: %s %s. help %s says more.", command->name, command->arguments,
                    command->name);
    return !session->guide || session->guide->allow(session, command, error);
}

/* Puts away whatever the command makes out of date. */
static void prepare_for(Session *session, const Command *command)
{
    if (command->effect == READS || command->effect == CHANGES)
        explanation_end(session);

    session->last_stride = 0;

    if (command->effect < STEPS)
        return;
    session->play_rate = 0;
    session->view.selected = NO_BLOCK;
    session->view.requests_scroll = 0;
    if (session->front.is_screen)
        text_clear(&session->output);
}

static bool run_call(Session *session, const Command *command, Call *call, Error *error)
{
    parse_split(call->rest, " \t", &call->words);
    bool succeeded = check_call(session, command, call, error);
    if (succeeded) {
        prepare_for(session, command);
        const size_t start = session->output.length;
        succeeded = command->run(session, call, error);
        if (start < session->output.length) {
            text_clear(&session->recent);
            text_add(&session->recent, text_string(&session->output) + start);
        }
        session_flush(session);
    }
    words_free(&call->words);
    return succeeded;
}

static bool run_command(Session *session, const char *text, Error *error)
{
    static const Command TRACE_LINE = {
        .name = "", .effect = CHANGES, .most = ANY_NUMBER, .run = run_trace_line};
    const Statement statement = parse_statement(text);
    const char *name = statement.name.text;
    Call call = {.rest = statement.rest, .is_forced = statement.is_forced};
    if (strlen(name) == 1 && trace_is_keyword(name) && *statement.rest) {
        call.rest = statement.name_start;
        return run_call(session, &TRACE_LINE, &call, error);
    }
    const Command *command = command_find(session, name);
    return command ? run_call(session, command, &call, error)
                   : reject_command(session, &statement, error);
}

bool session_run(Session *session, const char *line, Error *error)
{
    static const Command STATEMENT = {
        .name = "", .effect = CHANGES, .most = SIZE_MAX, .run = run_statement};
    bool succeeded = true;
    while (succeeded && !session->wants_to_quit && *(line = parse_start_of_command(line))) {
        const bool is_c = session_is_c(session, line);
        if (!is_c && parse_is_comment(line))
            break;
        const Command *named = command_find(session, parse_statement(line).name.text);
        const char *end = is_c                          ? statement_end(line)
                          : named && named->takes_prose ? line + strlen(line)
                                                        : parse_end_of_command(line);
        Text command = {0};
        parse_add_trimmed(&command, line, end);
        if (is_c)
            succeeded =
                run_call(session, &STATEMENT, &(Call){.rest = text_string(&command)}, error);
        else
            succeeded = command.length == 0 || run_command(session, text_string(&command), error);
        text_free(&command);
        line = end;
    }
    return succeeded;
}

bool session_enter(Session *session, const char *line, Error *error)
{
    line += strspn(line, " \t");
    return (session->guide ? session->guide->enter : session_enter_plainly)(session, line, error);
}

bool session_enter_plainly(Session *session, const char *line, Error *error)
{
    if (*line)
        return session_run(session, line, error);

    /* In a script, a blank line is most often just a blank line. */
    if (!session->front.is_interactive && !session->last_stride)
        return true;
    return session_run(
        session,
        label_format("step %" PRIu64, session->last_stride ? session->last_stride : 1).text, error);
}
