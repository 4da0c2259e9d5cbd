#include "heapscope/files/export.h"

#include "front_end.h"
#include "heapscope/base/outfile.h"
#include "heapscope/files/html.h"
#include "student.h"

static bool go_to_position(Session *session, const char *at, Error *error)
{
    Timeline *timeline = &session->timeline;
    uint64_t position;
    if (!timeline_parse_position(timeline, at ? at : "end", &position, error))
        return false;
    if (position != timeline_position(timeline))
        timeline_restart_at(timeline, position);
    cli_end_progress();
    if (timeline_position(timeline) < position)
        words_add(&session->warnings, label_format("the program crashes at request %s",
                                                   number_grouped(timeline_position(timeline)).text)
                                          .text);
    return true;
}

static bool add_rival(Session *session, const char *words, Error *error)
{
    if (!words)
        return true;
    Text command = {0};
    text_addf(&command, "versus %s", words);
    const FrontEnd front = session->front;
    session->front.flush = NULL;
    const bool succeeded = session_run(session, text_string(&command), error);
    session->front = front;
    text_free(&command);
    return succeeded;
}

static const char *output_of(const Invocation *invocation)
{
    const char *output = cli_option(invocation, "output");
    return output ? output : "-";
}

static bool is_being_read(const Invocation *invocation, const char *path)
{
    for (size_t i = 0; i < invocation->options.count; i++) {
        const GivenOption given = invocation->options.items[i];
        if (string_equals(given.name, "allocator") && same_file(given.value, path))
            return true;
    }
    return same_file(invocation->operands.items[0], path);
}

static bool export_operand(Session *session, const Invocation *invocation, Error *error)
{
    const char *input = invocation->operands.items[0], *output = output_of(invocation);
    if (cli_option(invocation, "output") && is_being_read(invocation, output))
        return FAIL(error, "%s is the file that is being read; choose another name for the output",
                    output);

    const bool is_ready = session_open(session, input, text_string(&invocation->design), error) &&
                          (html_is_named_by(output) ||
                           go_to_position(session, cli_option(invocation, "at"), error)) &&
                          add_rival(session, cli_option(invocation, "versus"), error);
    text_clear(&session->output);
    const ExportOptions options = {.title = text_string(&session->title),
                                   .rival_name = text_string(&session->rival_words),
                                   .selected = NO_BLOCK,
                                   .with_history = !cli_option(invocation, "no-history"),
                                   .from = cli_option(invocation, "from"),
                                   .to = cli_option(invocation, "to")};
    Label written;
    return is_ready && export_timeline(&session->timeline, output, &options, &written, error);
}

static bool check_positions(const Invocation *invocation, Error *error)
{
    static const char *const options[] = {"at", "from", "to"};
    const bool is_page = html_is_named_by(output_of(invocation));
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        const char *word = cli_option(invocation, options[i]);
        Position unused;
        if (word && !position_parse(word, &unused, error))
            return false;
        if (word && is_page == string_equals(options[i], "at"))
            return FAIL(error, "a page (-o FILE.html) takes --from and --to, and all else --at");
    }
    return true;
}

static int run_export(const Invocation *invocation)
{
    Error error;
    return check_positions(invocation, &error) ? front_end_run_once(invocation, export_operand)
                                               : cli_fail_usage(&error);
}

const Subcommand EXPORT_SUBCOMMAND = {
    .name = "export",
    .usage = "[OPTION]... TRACE",
    .summary = "Write the heap as JSON, as an SVG figure, or as a page that steps.",
    .options =
        (const Option[]){
            {"at", 0, "N|peak|end", "the position (end)"},
            {"output", 'o', "FILE", "JSON, or else NAME.svg or NAME.html (standard output)"},
            {"from", 0, "N|peak", "where a page starts (0)"},
            {"to", 0, "N|peak", "where it ends, at most 1,000 requests on (end)"},
            {"versus", 0, "DESIGN", "add a second heap, as in --versus fit=best"},
            {"no-history", 0, NULL, "leave the requests out; it will not open again"},
            ALLOCATOR_OPTIONS,
            {0},
        },
    .fewest_operands = 1,
    .most_operands = 1,
    .takes_design = true,
    .run = run_export,
};
