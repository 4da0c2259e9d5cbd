#include "heapscope/files/export.h"

#include "front_end.h"
#include "heapscope/base/outfile.h"

static bool export_operand(Session *session, const Invocation *invocation, Error *error)
{
    Timeline *timeline = &session->timeline;
    const char *input = invocation->operands.items[0], *output = cli_option(invocation, "output"),
               *at = cli_option(invocation, "at");
    if (output && same_file(input, output))
        return FAIL(error, "%s is the file that is being read; choose another name for the output",
                    output);

    const bool opened = session_open(session, input, text_string(&invocation->design), error);
    text_clear(&session->output);
    uint64_t position;
    if (!opened || !timeline_parse_position(timeline, at ? at : "end", &position, error))
        return false;
    if (position != timeline_position(timeline))
        timeline_restart_at(timeline, position);
    cli_end_progress();
    if (timeline_position(timeline) < position)
        words_add(&session->warnings, label_format("the program crashes at request %s",
                                                   number_grouped(timeline_position(timeline)).text)
                                          .text);
    return export_heap(timeline->main, output ? output : "-", text_string(&session->title),
                       !cli_option(invocation, "no-history"), error);
}

static int run_export(const Invocation *invocation)
{
    const char *at = cli_option(invocation, "at");
    Position unused;
    Error error;
    if (at && !position_parse(at, &unused, &error))
        return cli_fail_usage(&error);
    return front_end_run_once(invocation, export_operand);
}

const Subcommand EXPORT_SUBCOMMAND = {
    .name = "export",
    .usage = "[OPTION]... TRACE",
    .summary = "Write the heap at one position, as JSON or as an SVG figure.",
    .options =
        (const Option[]){
            {"at", 0, "N|peak|end", "the position (end)"},
            {"output", 'o', "FILE", "SVG if it ends in .svg (standard output)"},
            {"no-history", 0, NULL, "leave the requests out; it will not open again"},
            {0},
        },
    .fewest_operands = 1,
    .most_operands = 1,
    .takes_design = true,
    .run = run_export,
};
