/* heapscope record: the trace of a real program, which it first compiles if it is C source. */
#include "heapscope/process/record.h"

#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "front_end.h"
#include "heapscope/base/outfile.h"
#include "heapscope/trace/writer.h"
#include "record_job.h"

/* As a shell reports them. */
enum { EXIT_CANNOT_RUN = 126, EXIT_NOT_FOUND = 127, EXIT_SIGNALLED = 128 };

static const Option OPTIONS[] = {
    {"output", 'o', "FILE", "write the trace, and do not open it"},
    COMMAND_OPTION,
    PLAIN_OPTION,
    {"cflags", 0, "FLAGS", "more flags for the compiler, which is $CC or cc"},
    {"timeout", 0, "SECONDS", "processor time for a C program (5); 0 for no limit"},
    {0},
};

static void add_help(Text *help)
{
    text_add(help, "C source is compiled, run and opened, with its lines, its names and its heap\n"
                   "bugs. Loose statements get a main. Any other program needs -o or -c, and must\n"
                   "be linked dynamically. Each keeps its own input, output and exit status.\n"
                   "Threads are recorded, child processes are not.\n\n"
                   "  heapscope record list.c\n"
                   "  heapscope record --preset csapp main.c list.c -- words.txt\n"
                   "  heapscope record -o ls.trace -- ls -l\n");
}

static void say(const char *message)
{
    Text line = {0};
    text_add_safely(&line, message);
    fprintf(stderr, "heapscope: %s\n", text_string(&line));
    text_free(&line);
}

static void add_command_word(Text *description, const char *word)
{
    const char *const quote = *word && !strpbrk(word, " \t\n\"$&;<>|*?()") ? "" : "'";
    text_addf(description, " %s", quote);
    text_add_safely(description, word);
    text_add(description, quote);
}

static void add_lines(Text *description, const Words *lines)
{
    for (size_t i = 0; i < lines->count; i++) {
        text_add(description, "\n");
        text_add_safely(description, lines->items[i]);
    }
}

static void describe(RecordJob *job)
{
    Text *const description = &job->recording.trace.description;
    text_add(description, "Recorded from:");
    for (size_t i = 0; i < job->invocation.operands.count; i++)
        add_command_word(description, job->invocation.operands.items[i]);
    add_lines(description, &job->recording.remarks);
    add_lines(description, &job->recording.findings);
}

/* All is quiet in a script if all went well, since standard error is the program's too. */
static void report(RecordJob *job, const char *path)
{
    Recording *const recording = &job->recording;
    const char *const program = job->invocation.operands.items[0];
    const int status = recording->wait_status;
    const size_t count = recording->trace.requests.count;
    const bool is_source = job->sources.count > 0;
    for (size_t i = 0; i < recording->findings.count; i++)
        say(recording->findings.items[i]);
    cli_warn(&recording->warnings);
    Text message = {0};
    if (WIFSIGNALED(status) && !is_source)
        text_addf(&message, "; %s was ended by signal %d (%s)", program, WTERMSIG(status),
                  strsignal(WTERMSIG(status)));
    if (count == 0)
        text_addf(&message, "; %s never called the C library's allocator%s", program,
                  is_source ? "" : ", or has its own");
    if (path && (message.length > 0 || isatty(STDERR_FILENO)))
        text_addf(&message, "; wrote %s to %s", number_of(count, "request").text, path);
    if (message.length > 0)
        say(text_string(&message) + strlen("; "));
    text_free(&message);
}

static bool compile(const RecordJob *job, RecordSetup *setup, Error *error)
{
    Text said = {0};
    const bool compiled =
        record_compile(setup, &job->sources, cli_option(&job->invocation, "cflags"), &said, error);
    text_print_safely(stderr, text_string(&said));
    text_free(&said);
    return compiled;
}

static bool save(RecordJob *job, Outfile *file, Error *error)
{
    const char *const design = text_string(&job->invocation.design);
    Trace *const trace = &job->recording.trace;
    text_add(&trace->design, design + strspn(design, " "));
    trace_write(trace, file->stream);
    text_clear(&trace->design);
    return outfile_commit(file, error);
}

/* The file is opened first, so that a long run is not wasted on one that cannot be written. */
static bool run_and_save(RecordJob *job, const RecordSetup *setup, Error *error)
{
    const char *const path = cli_option(&job->invocation, "output");
    Outfile file;
    if (path && !outfile_open(&file, path, error))
        return false;
    bool recorded = record_process(&job->recording, setup, job->command.items, error);
    if (recorded)
        describe(job);
    recorded = recorded && (!path || save(job, &file, error));
    if (path)
        outfile_abandon(&file); /* nothing is left of one that was committed */
    if (recorded)
        report(job, path);
    record_release_signals();
    return recorded;
}

static bool record(RecordJob *job, Error *error)
{
    RecordSetup setup;
    const bool is_source = job->sources.count > 0;
    bool recorded = record_setup_begin(&setup, job->invocation.program, is_source, error);
    setup.cpu_seconds = job->cpu_seconds;
    recorded =
        recorded && (!is_source || compile(job, &setup, error)) && run_and_save(job, &setup, error);
    record_setup_end(&setup);
    return recorded;
}

/* The front end hands back the invocation that it was given, which is the start of a job. */
static bool open_recording(Session *session, const Invocation *invocation, Error *error)
{
    RecordJob *const job = (RecordJob *)invocation;
    Trace *const trace = &job->recording.trace;
    text_clear(&trace->description); /* so that the greeting says what to do next */
    if (!session_open_trace(session, invocation->operands.items[0], trace, error))
        return false;
    if (cli_option(invocation, "command"))
        return front_end_run_commands(session, invocation, error);
    if (!session->front.is_interactive) {
        text_clear(&session->output);
        return session_run(session, "goto end; show; show leaks", error);
    }
    for (size_t i = 0; i < job->recording.findings.count && session->front.is_screen; i++) {
        text_add(&session->output, IN_ALERT);
        text_add_safely(&session->output, job->recording.findings.items[i]);
        text_add(&session->output, IN_PLAIN "\n");
    }
    return true;
}

/* Standard input was the program's, so it holds no commands. */
static int show(RecordJob *job)
{
    const Invocation *const invocation = &job->invocation;
    const int ended = job->recording.wait_status;
    const int status = WIFSIGNALED(ended) ? EXIT_SIGNALLED + WTERMSIG(ended) : WEXITSTATUS(ended);
    const bool has_commands = cli_option(invocation, "command") != NULL;
    if (job->recording.was_told_to_end || (cli_option(invocation, "output") && !has_commands))
        return status;
    if (!has_commands && isatty(STDOUT_FILENO) &&
        (isatty(STDIN_FILENO) || front_end_turn_to_keyboard()))
        return front_end_run(invocation, open_recording);
    const int shown = front_end_run_once(invocation, open_recording);
    return shown == EXIT_DONE ? status : shown;
}

static int run(const Invocation *invocation)
{
    Error error;
    RecordJob job;
    int status;
    if (!record_job_read(&job, invocation, &error)) {
        status = cli_fail_usage(&error);
    } else if (job.invocation.wants_help) {
        Text help = {0};
        cli_add_help(&help, &RECORD_SUBCOMMAND);
        cli_print(&help);
        status = EXIT_DONE;
    } else if (record(&job, &error)) {
        status = show(&job);
    } else {
        status = cli_fail(&error);
        if (job.recording.exec_errno)
            status = job.recording.exec_errno == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
    }
    record_job_free(&job);
    return status;
}

const Subcommand RECORD_SUBCOMMAND = {
    .name = "record",
    .usage = "[OPTION]... FILE.c...|PROGRAM [ARGUMENT]...",
    .summary = "Watch a C program's heap, or write the trace of any program.",
    .options = OPTIONS,
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .takes_design = true,
    .operands_end_options = true,
    .add_help = add_help,
    .run = run,
};
