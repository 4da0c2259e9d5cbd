/* Commands that read and write files. */
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "heapscope/base/bundle.h"
#include "heapscope/base/must.h"
#include "heapscope/base/outfile.h"
#include "heapscope/design/presets.h"
#include "heapscope/files/document.h"
#include "heapscope/files/export.h"
#include "heapscope/files/html.h"
#include "heapscope/repl/commands.h"
#include "heapscope/trace/reader.h"
#include "heapscope/trace/writer.h"

enum { DEEPEST_SOURCE = 16, LONGEST_DESCRIPTION = 400 };

void call_add_path(Text *path, const char *argument)
{
    const size_t length = strlen(argument);
    const char *home = getenv("HOME");
    if (length >= 2 && strchr("\"'", argument[0]) && argument[length - 1] == argument[0])
        text_add_bytes(path, argument + 1, length - 2);
    else if (string_starts_with(argument, "~/") && home)
        text_addf(path, "%s%s", home, argument + 1);
    else
        text_add(path, argument);
}

/* Runs `use` on the path that the argument names. */
static bool with_path(Session *session, const Call *call, const char *argument,
                      bool (*use)(Session *, const Call *, const char *, Error *), Error *error)
{
    Text path = {0};
    call_add_path(&path, argument);
    const bool is_taken = session->front.is_screen && string_equals(text_string(&path), "-");
    const bool succeeded =
        is_taken ? FAIL(error, "standard input and output are this screen; name a file")
                 : use(session, call, text_string(&path), error);
    text_free(&path);
    return succeeded;
}

void session_let_go(Session *session)
{
    explanation_end(session);
    free(session->path);
    session->path = NULL;
    session->view = (ViewState){.selected = NO_BLOCK};
    session->timeline.breakpoints.set.count = 0;
    text_clear(&session->rival_words);
    if (!session_is_guided(session))
        text_clear(&session->title);
}

/* The comment at the top of a trace, as one paragraph. */
static void add_description(Text *text, const char *description)
{
    Text paragraph = {0};
    for (const char *at = description; *at && paragraph.length < LONGEST_DESCRIPTION; at++)
        text_add_bytes(&paragraph, *at == '\n' ? " " : at, 1);
    text_add_safely(text, text_string(&paragraph));
    text_add(text, strlen(description) > LONGEST_DESCRIPTION ? "...\n" : "\n");
    text_free(&paragraph);
}

static void greet(Session *session)
{
    const Timeline *timeline = &session->timeline;
    if (timeline->trace.description.length)
        add_description(&session->output, text_string(&timeline->trace.description));
    else
        text_addf(&session->output, "Opened " IN_BOLD "%s" IN_PLAIN ": %s.%s\n",
                  text_string(&session->title),
                  number_of(timeline_length(timeline), "request").text,
                  session->front.is_interactive && timeline_position(timeline) == 0
                      ? timeline->student ? " Enter steps; continue runs to the first fault."
                                          : " Enter steps; try also play and goto peak."
                      : "");
    if (timeline_position(timeline) || timeline->student)
        session_narrate(session);
}

static void take_name(Session *session, const char *path)
{
    const char *slash = strrchr(path, '/');
    if (session->script_depth == 0)
        session_end_guide(session);
    session_let_go(session);
    session->path = must_copy_string(path);
    if (!session_is_guided(session))
        text_add_safely(&session->title, string_equals(path, "-") ? "standard input"
                                         : slash                  ? slash + 1
                                                                  : path);
}

static bool take_trace(Session *session, const char *path, Trace *trace, const Settings *settings,
                       uint64_t position, Error *error)
{
    if (!design_can_run(trace, settings, session->timeline.student, error) ||
        !session_autosave(session, error))
        return false;
    take_name(session, path);
    const char *slash = strrchr(path, '/');
    text_add_bytes(&trace->folder, path, slash ? (size_t)(slash + 1 - path) : 0);
    timeline_load(&session->timeline, trace, settings, position);
    return true;
}

bool session_open_trace(Session *session, const char *path, Trace *trace, Error *error)
{
    if (!take_trace(session, path, trace, timeline_settings(&session->timeline), 0, error))
        return false;
    greet(session);
    return true;
}

static void restore_rival(Session *session, const Snapshot *snapshot)
{
    Text *words = &session->rival_words;
    if (!design_can_run(&session->timeline.trace, &snapshot->rival, NULL, &(Error){0}))
        return;
    if (snapshot->is_students ||
        !settings_add_difference(words, &snapshot->rival, &snapshot->settings))
        settings_add_recipe(words, &snapshot->rival);
    session_update_rival(session);
}

bool session_open(Session *session, const char *path, const char *changes, Error *error)
{
    Timeline *timeline = &session->timeline;
    Document document;
    if (!document_load(&document, path, session->strict, &session->warnings, &timeline->progress,
                       error)) {
        if (strstr(error->message, "alloc("))
            error_prefix(error, "if this is a file of commands, source runs it. As a trace: ");
        return false;
    }
    Settings settings = *timeline_settings(timeline);
    const bool is_taken =
        document_design(&document, changes, &settings, error) &&
        take_trace(session, path, &document.trace, &settings, document.snapshot.position, error);
    if (is_taken && document.snapshot.has_rival)
        restore_rival(session, &document.snapshot);
    if (is_taken)
        greet(session);
    document_free(&document);
    return is_taken;
}

static void list_bundled_traces(Text *text)
{
    text_add(text, "open FILE takes your own traces, and these by name:\n");
    for (const Bundled *trace = BUNDLED_TRACES; trace->name; trace++) {
        const char *comment = trace->content + strspn(trace->content, "# ");
        text_addf(text, "  " IN_BOLD "%-16s" IN_PLAIN "  %.*s\n", trace->name,
                  (int)strcspn(comment, ".\n"), comment);
    }
}

static bool open_path(Session *session, const Call *call, const char *path, Error *error)
{
    (void)call;
    return session_open(session, path, "", error);
}

bool run_open(Session *session, const Call *call, Error *error)
{
    if (call->words.count)
        return with_path(session, call, call->rest, open_path, error);
    list_bundled_traces(&session->output);
    return true;
}

/* save and export are easily mixed up. */
static bool is_of_the_other_command(const char *command, const char *path)
{
    if (string_equals(command, "save"))
        return export_is_figure(path) || html_is_named_by(path);
    return string_ends_with(path, ".trace") || string_ends_with(path, ".rep") ||
           string_ends_with(path, ".script");
}

static bool may_replace(const Session *session, const Call *call, const char *command,
                        const char *path, Error *error)
{
    if (call->is_forced)
        return true;
    if (session->path && same_file(session->path, path))
        return FAIL(error,
                    "%s is the file that is open. Choose another name, or use %s! to replace it.",
                    path, command);
    return !is_of_the_other_command(command, path) || access(path, F_OK) != 0 ||
           FAIL(error,
                "save writes a trace, and export a snapshot, a figure or a page. %s exists; use "
                "%s! if you mean to replace it.",
                path, command);
}

static void confirm(Session *session, const char *what, const char *path)
{
    if (string_equals(path, "-"))
        return;
    text_addf(&session->output, "Wrote %s to " IN_BOLD, what);
    text_add_safely(&session->output, path);
    text_add(&session->output, IN_PLAIN ".\n");
}

/* Returns the number of words that are options. The file's name comes after them. */
static size_t read_export_options(const Call *call, ExportOptions *options)
{
    char *const *words = call->words.items;
    size_t taken = 0;
    for (options->with_history = true; taken + 1 < call->words.count; taken++) {
        const bool has_value = taken + 2 < call->words.count;
        if (string_equals(words[taken], "--no-history"))
            options->with_history = false;
        else if (has_value && string_equals(words[taken], "--from"))
            options->from = words[++taken];
        else if (has_value && string_equals(words[taken], "--to"))
            options->to = words[++taken];
        else
            break;
    }
    return taken;
}

static bool export_to(Session *session, const Call *call, const char *path, Error *error)
{
    ExportOptions options = {.title = text_string(&session->title),
                             .rival_name = text_string(&session->rival_words),
                             .selected = session->view.selected};
    Label written;
    read_export_options(call, &options);
    /* A figure is of the moment on the screen. Anything else needs the request to be over. */
    if (!export_is_figure(path))
        explanation_end(session);
    else if (session_is_explaining(session))
        options.caption =
            text_string(&session->explanation.decisions.items[session->explanation.current].words);
    if (!may_replace(session, call, "export", path, error) ||
        !export_timeline(&session->timeline, path, &options, &written, error))
        return false;
    confirm(session, written.text, path);
    return true;
}

bool run_export(Session *session, const Call *call, Error *error)
{
    const char *argument = call->rest;
    for (size_t i = read_export_options(call, &(ExportOptions){0}); i > 0; i--) {
        argument += strcspn(argument, " \t");
        argument += strspn(argument, " \t");
    }
    if (string_starts_with(argument, "--"))
        return FAIL(error, "usage: export [--no-history] [--from N] [--to N] FILE");
    return with_path(session, call, argument, export_to, error);
}

/* A stated heap means little without the design that it was stated for. */
static bool names_its_design(const Trace *trace)
{
    return trace->start.blocks.count || trace->design.length;
}

bool session_write_trace(const Session *session, const char *path, Error *error)
{
    Outfile file;
    if (!outfile_open(&file, path, error))
        return false;
    Trace trace = session->timeline.trace;
    trace.design = (Text){0};
    if (names_its_design(&session->timeline.trace))
        settings_add_recipe(&trace.design, timeline_settings(&session->timeline));
    trace_write(&trace, file.stream);
    text_free(&trace.design);
    return outfile_commit(&file, error);
}

static bool save_to(Session *session, const Call *call, const char *path, Error *error)
{
    if (!may_replace(session, call, "save", path, error) ||
        !session_write_trace(session, path, error))
        return false;
    session->has_unsaved_work = false;
    confirm(session,
            label_format("a trace of %s",
                         number_of(timeline_length(&session->timeline), "request").text)
                .text,
            path);
    const Settings usual = settings_default();
    if (session->front.is_interactive && !names_its_design(&session->timeline.trace) &&
        settings_add_difference(NULL, timeline_settings(&session->timeline), &usual))
        text_add(&session->output,
                 "It holds the requests, not the design. export FILE.json keeps both.\n");
    return true;
}

bool run_save(Session *session, const Call *call, Error *error)
{
    return with_path(session, call, call->rest, save_to, error);
}

static bool run_lines(Session *session, Input *input, Error *error)
{
    char *line;
    InputStatus status = INPUT_END;
    while (!session->wants_to_quit &&
           (status = input_next_line(input, &line, error)) == INPUT_LINE) {
        const bool goes_on =
            progress_report(&session->timeline.progress, "Running", 0, 0) || FAIL(error, "stopped");
        if (!goes_on || !session_run(session, line, error)) {
            /* Only the innermost file is named, so that the cause is not crowded out. */
            if (!session->error_has_place)
                error_prefix(error, "%s:%" PRIu64 ": ", input_name(input),
                             input_line_number(input));
            session->error_has_place = session->script_depth > 1;
            return false;
        }
    }
    return status != INPUT_FAILED;
}

static bool source_path(Session *session, const Call *call, const char *path, Error *error)
{
    (void)call;
    if (session->script_depth >= DEEPEST_SOURCE)
        return FAIL(error, "source is nested %d deep: does a file source itself?", DEEPEST_SOURCE);
    Input *input = input_open(path, error);
    if (!input)
        return false;
    session->script_depth++;
    const bool succeeded = run_lines(session, input, error);
    session->script_depth--;
    input_close(input);
    return succeeded;
}

bool run_source(Session *session, const Call *call, Error *error)
{
    return with_path(session, call, call->rest, source_path, error);
}
