#include "batch.h"
#include "heapscope/files/results.h"
#include "heapscope/words/results.h"
#include "student.h"

/* JSON is the same however the results were reached, so the speed of a walk goes beside it. */
static void report_speeds(const Results *results)
{
    for (size_t i = 0; i < results->trials.count; i++) {
        text_print_safely(stderr, results->traces.items[i]);
        fprintf(stderr, ": %.0f requests/s\n", trial_speed(&results->trials.items[i]));
    }
}

static int run_traces(const Invocation *invocation)
{
    if (cli_option(invocation, "allocator"))
        return run_student(invocation);
    Batch batch = batch_run(invocation, NULL, NULL);
    Text table = {0};
    if (!cli_option(invocation, "json"))
        results_add_summary(&table, &batch.results);
    else if (batch.count)
        results_write_json(stdout, &batch.results);
    if (cli_option(invocation, "json") && invocation->walk)
        report_speeds(&batch.results);
    cli_print(&table);
    return batch_finish(&batch);
}

const Subcommand RUN_SUBCOMMAND = {
    .name = "run",
    .usage = "[OPTION]... TRACE...",
    .summary = "Replay each trace, and print a row of results.",
    .options =
        (const Option[]){
            {"json", 0, NULL, "print every setting and statistic, as JSON"},
            ALLOCATOR_OPTIONS,
            {0},
        },
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .takes_design = true,
    .run = run_traces,
};
