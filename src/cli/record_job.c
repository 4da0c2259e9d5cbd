#include "record_job.h"

#include <string.h>

#include "heapscope/base/outfile.h"

enum { USUAL_CPU_SECONDS = 5 };

static bool is_source(const char *word)
{
    return string_ends_with(word, ".c");
}

static void end_with_null(Words *words)
{
    ARRAY_PUSH(*words, NULL);
    words->count--;
}

/* What follows a program's name is its own. But `record list.c -o list.trace` means what it would
 * to a compiler, so after C source the options go on until `--`, and the rest is read again. */
static bool read_again(RecordJob *job, const Invocation *given, Error *error)
{
    Subcommand reading = RECORD_SUBCOMMAND;
    reading.operands_end_options = !is_source(given->operands.items[0]);
    job->invocation.program = given->program;
    for (size_t i = 0; i < given->options.count; i++)
        ARRAY_PUSH(job->invocation.options, given->options.items[i]);
    if (reading.operands_end_options) /* the program's name may begin with a dash */
        words_add(&job->arguments, "--");
    for (size_t i = 0; i < given->operands.count; i++)
        words_add(&job->arguments, given->operands.items[i]);
    end_with_null(&job->arguments);
    return cli_parse(&reading, job->arguments.items, &job->invocation, error);
}

/* After `--`, a name that ends in .c is an argument too. */
static size_t count_after_dashes(const Invocation *given)
{
    for (size_t i = 1; i < given->operands.count; i++)
        if (string_equals(given->operands.items[i], "--"))
            return given->operands.count - i - 1;
    return 0;
}

static bool check_options(RecordJob *job, Error *error)
{
    const Invocation *const invocation = &job->invocation;
    const char *const output = cli_option(invocation, "output");
    for (size_t i = 0; output && i < job->sources.count; i++)
        if (same_file(output, job->sources.items[i]))
            return FAIL(error, "the trace would replace the source file %s", output);
    if (job->sources.count > 0)
        return cli_number_option(invocation, "timeout", &job->cpu_seconds, error);
    if (cli_option(invocation, "cflags") || cli_option(invocation, "timeout"))
        return FAIL(error, "--cflags and --timeout are for C source, and %s does not end in .c",
                    job->command.items[0]);
    return output || cli_option(invocation, "command") ||
           FAIL(error, "record needs a file for the trace: -o FILE, before the program. Only C "
                       "source, in a file that ends in .c, is opened without one");
}

bool record_job_read(RecordJob *job, const Invocation *given, Error *error)
{
    *job = (RecordJob){.cpu_seconds = USUAL_CPU_SECONDS};
    if (!read_again(job, given, error))
        return false;
    char *const *const operands = job->invocation.operands.items;
    const size_t count = job->invocation.operands.count;
    size_t next = 0;
    for (; next + count_after_dashes(given) < count && is_source(operands[next]); next++)
        words_add(&job->sources, operands[next]);
    if (next > 0) {
        words_add(&job->command, operands[0]);
        job->command.items[0][strlen(operands[0]) - strlen(".c")] = '\0';
    }
    for (; next < count; next++)
        words_add(&job->command, operands[next]);
    end_with_null(&job->command);
    return check_options(job, error);
}

void record_job_free(RecordJob *job)
{
    cli_free(&job->invocation);
    words_free(&job->arguments);
    words_free(&job->sources);
    words_free(&job->command);
    recording_free(&job->recording);
}
