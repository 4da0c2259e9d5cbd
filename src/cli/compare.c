#include "batch.h"
#include "heapscope/files/results.h"
#include "heapscope/words/results.h"
#include "student.h"

static bool read_sweep(const Invocation *invocation, Sweep *sweep, Error *error)
{
    if (cli_option(invocation, "json") && cli_option(invocation, "csv"))
        return FAIL(error, "choose one of --json and --csv");
    for (size_t i = 0; i < invocation->options.count; i++) {
        const GivenOption given = invocation->options.items[i];
        if (string_equals(given.name, "vary") && !sweep_add(sweep, given.value, error))
            return false;
    }
    sweep_fill_if_empty(sweep);
    return true;
}

static int compare(const Invocation *invocation, const Sweep *sweep)
{
    Student *student;
    Error error;
    if (!cli_load_student(invocation, &student, &error))
        return cli_fail(&error);
    Batch batch = batch_run(invocation, sweep, student);
    Text tables = {0};
    if (batch.count && cli_option(invocation, "json"))
        results_write_json(stdout, &batch.results);
    else if (batch.count && cli_option(invocation, "csv"))
        results_write_csv(stdout, &batch.results);
    else if (batch.count)
        results_add_comparison(&tables, &batch.results, display_of(stdout));
    cli_print(&tables);
    const int status = batch_finish(&batch);
    student_free(student);
    return status;
}

static int run_compare(const Invocation *invocation)
{
    Sweep sweep = {0};
    Error error;
    const int status = read_sweep(invocation, &sweep, &error) ? compare(invocation, &sweep)
                                                              : cli_fail_usage(&error);
    sweep_free(&sweep);
    return status;
}

static void add_examples(Text *help)
{
    text_add(help, "Without --vary, every list is tried with every fit. Several multiply:\n"
                   "  --vary fit=first,best         a list of values\n"
                   "  --vary split-below=40..100:5  a range, with a step\n"
                   "  --vary preset                 every choice that there is\n");
}

const Subcommand COMPARE_SUBCOMMAND = {
    .name = "compare",
    .usage = "[OPTION]... TRACE...",
    .summary = "Replay traces under many designs, and weigh them.",
    .options =
        (const Option[]){
            {"vary", 0, "NAME=V1,V2", "try these values of a setting, or of preset"},
            {"json", 0, NULL, "print JSON"},
            {"csv", 0, NULL, "print CSV"},
            ALLOCATOR_OPTIONS,
            {0},
        },
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .takes_design = true,
    .add_help = add_examples,
    .run = run_compare,
};
