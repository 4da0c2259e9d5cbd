/* heapscope record: writes the trace of a real program. */
#include "heapscope/process/record.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli.h"
#include "heapscope/base/outfile.h"
#include "heapscope/trace/writer.h"

/* As a shell reports them. */
enum { EXIT_CANNOT_RUN = 126, EXIT_NOT_FOUND = 127, EXIT_SIGNALLED = 128 };

static const Option OPTIONS[] = {
    {"output", 'o', "FILE", "where the trace goes (required)"},
    {0},
};

static void add_help(Text *help)
{
    text_add(help, "The program keeps its own input, output and exit status. Its threads are\n"
                   "recorded, its child processes are not. It must be linked dynamically.\n\n"
                   "  heapscope record -o ls.trace -- ls -l\n");
}

static void say(const char *message)
{
    fputs("heapscope: ", stderr);
    text_print_safely(stderr, message);
    fputc('\n', stderr);
}

static void describe_command(Text *description, char *const *command)
{
    text_add(description, "Recorded from:");
    for (; *command; command++) {
        const char *const quote = **command && !strpbrk(*command, " \t\n\"$&;<>|*?()") ? "" : "'";
        text_addf(description, " %s", quote);
        text_add_safely(description, *command);
        text_add(description, quote);
    }
}

static void describe_count(Text *description, uint64_t count, const char *what)
{
    if (count > 0)
        text_addf(description, "\n%s: %s", what, number_grouped(count).text);
}

static void describe(const Recording *recording, char *const *command, Text *description)
{
    const CallConverter *const converter = &recording->converter;
    describe_command(description, command);
    describe_count(description, recording->programs - 1, "Calls of exec, which frees every block");
    describe_count(description, converter->failed_calls.count, "Calls left out for returning NULL");
    describe_count(description, converter->unknown_addresses.count,
                   "Frees left out for an address never seen allocated");
    if (recording->allocator == ALLOCATOR_ASAN)
        text_add(description,
                 "\nAddressSanitizer shows calloc as malloc, and realloc as malloc and free");
    if (recording->cut_short)
        text_addf(description, "\nCut short: %s", recording->why_cut_short.message);
}

/* All is quiet in a script if all went well, since standard error is the program's too. */
static void report(const Recording *recording, const char *program, const char *path)
{
    const int status = recording->wait_status;
    const size_t count = recording->converter.trace->requests.count;
    Text message = {0};
    if (WIFSIGNALED(status))
        text_addf(&message, "%s was ended by signal %d (%s); ", program, WTERMSIG(status),
                  strsignal(WTERMSIG(status)));
    if (recording->cut_short)
        text_addf(&message, "the trace is cut short: %s; ", recording->why_cut_short.message);
    if (count == 0)
        text_addf(&message, "%s never called the C library's allocator, or has its own; ", program);
    if (message.length > 0 || isatty(STDERR_FILENO)) {
        text_addf(&message, "wrote %s to %s", number_of(count, "request").text, path);
        say(text_string(&message));
    }
    text_free(&message);
}

static bool save(const Recording *recording, char *const *command, Outfile *file, Error *error)
{
    const char *const path = file->name;
    Trace *const trace = recording->converter.trace;
    describe(recording, command, &trace->description);
    trace_write(trace, file->stream);
    if (!outfile_commit(file, error))
        return false;
    report(recording, command[0], path);
    return true;
}

static int record(const RecordSetup *setup, char *const *command, Outfile *file)
{
    Error error;
    Trace trace = {0};
    Recording recording = {.converter = {.trace = &trace, .sees_every_call = true}};
    int status;
    if (!record_process(&recording, setup, command, &error)) {
        cli_fail(&error);
        status = !recording.exec_errno            ? EXIT_BAD_INPUT
                 : recording.exec_errno == ENOENT ? EXIT_NOT_FOUND
                                                  : EXIT_CANNOT_RUN;
    } else if (!save(&recording, command, file, &error)) {
        status = cli_fail(&error);
    } else if (WIFSIGNALED(recording.wait_status)) {
        status = EXIT_SIGNALLED + WTERMSIG(recording.wait_status);
    } else {
        status = WEXITSTATUS(recording.wait_status);
    }
    converter_free(&recording.converter);
    trace_free(&trace);
    return status;
}

static int run(const Invocation *invocation)
{
    Error error;
    const char *const path = cli_option(invocation, "output");
    if (!path) {
        error_format(&error, "record needs a file for the trace: -o FILE, before the program");
        return cli_fail_usage(&error);
    }
    /* Opened first, so that a long run is not wasted on a file that cannot be written. */
    Outfile file;
    if (!outfile_open(&file, path, &error))
        return cli_fail(&error);
    if (file.stream != stdout)
        (void)fcntl(fileno(file.stream), F_SETFD, FD_CLOEXEC);
    RecordSetup setup;
    const int status = record_setup_begin(&setup, invocation->program, &error)
                           ? record(&setup, invocation->operands.items, &file)
                           : cli_fail(&error);
    record_setup_end(&setup);
    outfile_abandon(&file); /* nothing is left of one that was committed */
    return status;
}

const Subcommand RECORD_SUBCOMMAND = {
    .name = "record",
    .usage = "-o FILE -- PROGRAM [ARGUMENT]...",
    .summary = "Write the trace of a real program.",
    .options = OPTIONS,
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .operands_end_options = true,
    .add_help = add_help,
    .run = run,
};
