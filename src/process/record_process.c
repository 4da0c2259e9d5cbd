/* Runs the recorded program, and empties the ring while it does. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "record_executable.h"
#include "record_log.h"

enum { SHORTEST_NAP_NS = 100000, LONGEST_NAP_NS = 10000000 };

/* heapscope must outlive the program to write its trace, so it holds back the signals that would
 * end it. The terminal sends Ctrl-C and Ctrl-\ to the program itself; the others are passed on. */
static const struct {
    int number;
    bool passed_on;
} HELD_SIGNALS[] = {{SIGINT, false}, {SIGQUIT, false}, {SIGTERM, true}, {SIGHUP, true}};

static sigset_t mask_before; /* they were held */

static void hold_signals(void)
{
    sigset_t held;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(HELD_SIGNALS); i++)
        sigaddset(&held, HELD_SIGNALS[i].number);
    sigprocmask(SIG_BLOCK, &held, &mask_before);
}

static bool take_signal(int number)
{
    sigset_t pending, one;
    sigpending(&pending);
    sigemptyset(&one);
    sigaddset(&one, number);
    return sigismember(&pending, number) && sigwait(&one, &number) == 0;
}

void record_release_signals(void)
{
    for (size_t i = 0; i < COUNT_OF(HELD_SIGNALS); i++)
        if (!HELD_SIGNALS[i].passed_on)
            take_signal(HELD_SIGNALS[i].number);
    sigprocmask(SIG_SETMASK, &mask_before, NULL);
}

static void pass_on_signals(Recording *recording, pid_t program)
{
    for (size_t i = 0; i < COUNT_OF(HELD_SIGNALS); i++) {
        if (HELD_SIGNALS[i].passed_on && take_signal(HELD_SIGNALS[i].number)) {
            kill(program, HELD_SIGNALS[i].number);
            recording->was_told_to_end = true;
        }
    }
}

static _Noreturn void become_program(const RecordSetup *setup, const char *path,
                                     char *const *command)
{
    /* heapscope ignores these to report a failed write, and ignoring would outlast the exec. */
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    sigprocmask(SIG_SETMASK, &mask_before, NULL);
    setup->ring->writer = getpid();
    /* execvp hands whatever the system cannot run to the shell, which is right only for text. */
    const bool is_text = executable_is_text(path);
    if (record_setup_enter(setup))
        (is_text ? execvp : execv)(path, command);
    setup->ring->exec_errno = errno;
    _exit(EXIT_FAILURE);
}

/* Other programs go on when the trace is full, but a checked one is run only for its trace. */
static void follow(Recording *recording, ProgramLog *log, Ring *ring, pid_t program)
{
    struct timespec nap = {.tv_nsec = SHORTEST_NAP_NS};
    while (waitpid(program, &recording->wait_status, WNOHANG) == 0) {
        pass_on_signals(recording, program);
        if (program_log_take(log, ring))
            nap.tv_nsec = SHORTEST_NAP_NS;
        else if (nap.tv_nsec < LONGEST_NAP_NS)
            nap.tv_nsec *= 2;
        if (log->is_checked && log->is_cut_short)
            kill(program, SIGXCPU);
        nanosleep(&nap, NULL);
    }
    program_log_take(log, ring);
}

static void run(Recording *recording, ProgramLog *log, const RecordSetup *setup, const char *path,
                char *const *command)
{
    signal(SIGCHLD, SIG_DFL); /* were it ignored, the exit status would be thrown away */
    setup->ring->reader = getpid();
    const pid_t program = fork();
    if (program == 0)
        become_program(setup, path, command);
    if (program > 0)
        follow(recording, log, setup->ring, program);
    else
        setup->ring->exec_errno = errno;
}

static bool fail_to_run(const RecordSetup *setup, const char *path, const char *name, Error *error)
{
    Text why = {0};
    executable_add_why_not_run(&why, path, setup->library, setup->ring->exec_errno);
    if (!*path && access(name, X_OK) == 0)
        text_addf(&why, ". For the one in this folder, write ./%s", name);
    else if (!*path && access(name, F_OK) == 0)
        text_add(&why, " on PATH. The one in this folder is no program, and only .c is compiled");
    error_format(error, "cannot run %s: %s", name, text_string(&why));
    text_free(&why);
    return false;
}

static bool fail_to_record(const Recording *recording, const RecordSetup *setup, const char *path,
                           const char *name, Error *error)
{
    Text why = {0};
    if (setup->ring->allocator == ALLOCATOR_OTHER_SANITIZER)
        text_add(&why, "the sanitizer that is linked into it has its own malloc, and reports only "
                       "some calls. Build it with -fsanitize=address or with none");
    else
        executable_add_why_not_recorded(&why, path, setup->library, recording->wait_status);
    error_format(error, "cannot record %s: %s. No trace was written", name, text_string(&why));
    text_free(&why);
    return false;
}

bool record_process(Recording *recording, const RecordSetup *setup, char *const *command,
                    Error *error)
{
    Text path = {0};
    ProgramLog log;
    program_log_init(&log, &recording->trace, setup->is_checked);
    hold_signals();
    if (executable_find(&path, setup->executable ? setup->executable : command[0]))
        run(recording, &log, setup, text_string(&path), command);
    else
        setup->ring->exec_errno = errno;
    recording->exec_errno = log.programs ? 0 : setup->ring->exec_errno;
    bool recorded;
    if (recording->exec_errno)
        recorded = fail_to_run(setup, text_string(&path), command[0], error);
    else if (!log.programs || setup->ring->allocator == ALLOCATOR_OTHER_SANITIZER)
        recorded = fail_to_record(recording, setup, text_string(&path), command[0], error);
    else
        recorded = recording_finish(recording, &log, setup, error);
    program_log_free(&log);
    text_free(&path);
    return recorded;
}
