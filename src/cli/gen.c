/* heapscope gen: writes a synthetic trace. */
#include <inttypes.h>

#include "cli.h"
#include "heapscope/base/outfile.h"
#include "heapscope/trace/workloads.h"
#include "heapscope/trace/writer.h"

static const Option OPTIONS[] = {
    {"seed", 0, "N", "which random numbers to draw"},
    {"count", 0, "N", "exactly this many requests"},
    {"live", 0, "N", "about this many blocks live at the peak"},
    {"min-size", 0, "BYTES", "the smallest size"},
    {"max-size", 0, "BYTES", "the largest size"},
    {"output", 'o', "FILE", "write to FILE instead of standard output"},
    {0},
};

static void add_help(Text *help)
{
    text_add(help, "Workloads, with their defaults:\n");
    for (const Workload *workload = WORKLOADS; workload->name; workload++) {
        const WorkloadOptions *const defaults = &workload->defaults;
        text_addf(help,
                  "  %-13s count %" PRIu64 ", live %" PRIu64 ", sizes %" PRIu64 "..%" PRIu64
                  ", seed %" PRIu64 "\n    %s\n",
                  workload->name, defaults->count, defaults->live, defaults->min_size,
                  defaults->max_size, defaults->seed, workload->shows);
    }
}

static void add_operands(Words *words)
{
    for (const Workload *workload = WORKLOADS; workload->name; workload++)
        words_add(words, workload->name);
}

static bool read_options(const Invocation *invocation, WorkloadOptions *options, Error *error)
{
    return cli_number_option(invocation, "seed", &options->seed, error) &&
           cli_number_option(invocation, "count", &options->count, error) &&
           cli_number_option(invocation, "live", &options->live, error) &&
           cli_number_option(invocation, "min-size", &options->min_size, error) &&
           cli_number_option(invocation, "max-size", &options->max_size, error) &&
           workload_check(options, error);
}

static bool save(const Trace *trace, const char *path, Error *error)
{
    Outfile file;
    if (!outfile_open(&file, path ? path : "-", error))
        return false;
    trace_write(trace, file.stream);
    return outfile_commit(&file, error);
}

static int run(const Invocation *invocation)
{
    Error error;
    const Workload *const workload = workload_find(invocation->operands.items[0], &error);
    if (!workload)
        return cli_fail_usage(&error);
    WorkloadOptions options = workload->defaults;
    if (!read_options(invocation, &options, &error))
        return cli_fail_usage(&error);
    Trace trace = {0};
    const bool saved = workload_generate(workload, &options, &trace, &error) &&
                       save(&trace, cli_option(invocation, "output"), &error);
    trace_free(&trace);
    return saved ? EXIT_DONE : cli_fail(&error);
}

const Subcommand GEN_SUBCOMMAND = {
    .name = "gen",
    .usage = "[OPTION]... WORKLOAD",
    .summary = "Write a synthetic trace.",
    .options = OPTIONS,
    .fewest_operands = 1,
    .most_operands = 1,
    .add_help = add_help,
    .add_operands = add_operands,
    .run = run,
};
