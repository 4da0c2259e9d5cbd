/* Runs the recorded program, and empties the ring while it does. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "heapscope/process/record.h"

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

static _Noreturn void become_program(const RecordSetup *setup, char *const *command,
                                     const sigset_t *signal_mask)
{
    /* heapscope ignores these to report a failed write, and ignoring would outlast the exec. */
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    sigprocmask(SIG_SETMASK, signal_mask, NULL);
    setup->ring->writer = getpid();
    if (record_setup_export(setup))
        execvp(command[0], command);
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

bool record_process(Recording *recording, const RecordSetup *setup, char *const *command,
                    Error *error)
{
    sigset_t signal_mask;
    hold_signals(&signal_mask);
    signal(SIGCHLD, SIG_DFL); /* were it ignored, the exit status would be thrown away */
    setup->ring->reader = getpid();
    const pid_t program = fork();
    if (program == 0)
        become_program(setup, command, &signal_mask);
    if (program > 0)
        follow(recording, setup->ring, program);
    else
        setup->ring->exec_errno = errno;
    return !setup->ring->exec_errno ||
           FAIL(error, "cannot run %s: %s", command[0], strerror(setup->ring->exec_errno));
}
