/* Runs the recorded program, and empties the ring while it does. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "heapscope/process/record.h"
#include "heapscope/process/record_executable.h"

enum { SHORTEST_NAP_NS = 100000, LONGEST_NAP_NS = 10000000 };

/* heapscope must outlive the program to write its trace, so it holds back the signals that would
 * end it. The terminal sends Ctrl-C and Ctrl-\ to the program itself; the others are passed on. */
static const struct {
    int number;
    bool passed_on;
} HELD_SIGNALS[] = {{SIGINT, false}, {SIGQUIT, false}, {SIGTERM, true}, {SIGHUP, true}};

static void hold_signals(sigset_t *before)
{
    sigset_t held;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(HELD_SIGNALS); i++)
        sigaddset(&held, HELD_SIGNALS[i].number);
    sigprocmask(SIG_BLOCK, &held, before);
}

static void pass_on_signals(pid_t program)
{
    sigset_t pending, one;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(HELD_SIGNALS); i++) {
        int number = HELD_SIGNALS[i].number;
        if (!HELD_SIGNALS[i].passed_on || !sigismember(&pending, number))
            continue;
        sigemptyset(&one);
        sigaddset(&one, number);
        sigwait(&one, &number);
        kill(program, number);
    }
}

static _Noreturn void become_program(const RecordSetup *setup, const char *path,
                                     char *const *command, const sigset_t *signal_mask)
{
    /* heapscope ignores these to report a failed write, and ignoring would outlast the exec. */
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    sigprocmask(SIG_SETMASK, signal_mask, NULL);
    setup->ring->writer = getpid();
    /* execvp hands whatever the system cannot run to the shell, which is right only for text. */
    const bool is_text = executable_is_text(path);
    if (record_setup_export(setup))
        (is_text ? execvp : execv)(path, command);
    setup->ring->exec_errno = errno;
    _exit(EXIT_FAILURE);
}

/* Returns whether there were any. Calls that cannot be kept are still taken, so that the program
 * can go on. The count is bounded because a wild write in the program can reach the ring. */
static bool take_calls(Recording *recording, Ring *ring)
{
    const uint32_t first = atomic_load_explicit(&ring->taken, memory_order_relaxed);
    const uint32_t end = atomic_load_explicit(&ring->written, memory_order_acquire);
    for (uint32_t i = first; i != end && i - first < RING_CALLS && !recording->cut_short; i++) {
        const Call call = ring->calls[i % RING_CALLS];
        recording->programs += call.kind == CALL_EXEC;
        recording->cut_short =
            !converter_add(&recording->converter, call, 0, &recording->why_cut_short);
    }
    atomic_store_explicit(&ring->taken, end, memory_order_release);
    return first != end;
}

static void follow(Recording *recording, Ring *ring, pid_t program)
{
    struct timespec nap = {.tv_nsec = SHORTEST_NAP_NS};
    while (waitpid(program, &recording->wait_status, WNOHANG) == 0) {
        pass_on_signals(program);
        if (take_calls(recording, ring))
            nap.tv_nsec = SHORTEST_NAP_NS;
        else if (nap.tv_nsec < LONGEST_NAP_NS)
            nap.tv_nsec *= 2;
        nanosleep(&nap, NULL);
    }
    take_calls(recording, ring);
}

static void run(Recording *recording, const RecordSetup *setup, const char *path,
                char *const *command)
{
    sigset_t signal_mask;
    hold_signals(&signal_mask);
    signal(SIGCHLD, SIG_DFL); /* were it ignored, the exit status would be thrown away */
    setup->ring->reader = getpid();
    const pid_t program = fork();
    if (program == 0)
        become_program(setup, path, command, &signal_mask);
    if (program > 0)
        follow(recording, setup->ring, program);
    else
        setup->ring->exec_errno = errno;
}

static bool check_start(const Recording *recording, const RecordSetup *setup, const char *path,
                        const char *name, Error *error)
{
    const char *const library = text_string(&setup->library_path);
    Text why = {0};
    if (recording->exec_errno) {
        executable_add_why_not_run(&why, path, library, recording->exec_errno);
        if (!*path && access(name, X_OK) == 0)
            text_addf(&why, ". For the one in this folder, write ./%s", name);
        error_format(error, "cannot run %s: %s", name, text_string(&why));
        text_free(&why);
        return false;
    }
    if (!recording->programs)
        executable_add_why_not_recorded(&why, path, library, recording->wait_status);
    else if (recording->allocator == ALLOCATOR_OTHER_SANITIZER)
        text_add(&why, "the sanitizer that is linked into it has its own malloc, and reports only "
                       "some calls. Build it with -fsanitize=address or with none");
    else
        return true;
    error_format(error, "cannot record %s: %s. No trace was written", name, text_string(&why));
    text_free(&why);
    return false;
}

bool record_process(Recording *recording, const RecordSetup *setup, char *const *command,
                    Error *error)
{
    Text path = {0};
    if (executable_find(&path, command[0]))
        run(recording, setup, text_string(&path), command);
    else
        setup->ring->exec_errno = errno;
    recording->exec_errno = recording->programs ? 0 : setup->ring->exec_errno;
    recording->allocator = (AllocatorKind)setup->ring->allocator;
    const bool started = check_start(recording, setup, text_string(&path), command[0], error);
    text_free(&path);
    return started;
}
