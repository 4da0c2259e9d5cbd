#include "signals.h"

#include <signal.h>
#include <stddef.h>
#include <sys/select.h>
#include <unistd.h>

static const int CAUGHT[] = {SIGINT, SIGWINCH, SIGTSTP, SIGTERM, SIGHUP, SIGQUIT};
enum { CAUGHT_COUNT = sizeof CAUGHT / sizeof *CAUGHT };

static volatile sig_atomic_t pending[SIGNAL_KINDS], ending_signal;

static void note(int number)
{
    for (int kind = 0; kind < SIGNAL_KINDS; kind++) {
        if (CAUGHT[kind] == number) {
            pending[kind] = 1;
            return;
        }
    }
    ending_signal = number;
}

static void handle_with(int number, void (*handler)(int))
{
    struct sigaction action = {0};
    action.sa_handler = handler;
    /* Ctrl-C and the like must break a read that blocks; a resize must not break a write. */
    action.sa_flags = number == SIGWINCH ? SA_RESTART : 0;
    sigaction(number, &action, NULL);
}

void signals_catch(void)
{
    for (int i = 0; i < CAUGHT_COUNT; i++)
        handle_with(CAUGHT[i], note);
    /* Under `make run`, Ctrl-Z stops make too, and the shell may take the terminal back before
     * heapscope has restored it. Restoring it must not then stop heapscope halfway. */
    handle_with(SIGTTOU, SIG_IGN);
}

bool signals_take(SignalKind kind)
{
    if (!pending[kind])
        return false;
    pending[kind] = 0;
    return true;
}

bool signals_are_pending(void)
{
    return ending_signal || pending[SIGNAL_INTERRUPT] || pending[SIGNAL_RESIZE] ||
           pending[SIGNAL_SUSPEND];
}

bool signals_want_exit(void)
{
    return ending_signal != 0;
}

void signals_pass_on(void)
{
    if (!ending_signal)
        return;
    handle_with(ending_signal, SIG_DFL);
    raise(ending_signal);
}

void signals_suspend(void)
{
    handle_with(SIGTSTP, SIG_DFL);
    raise(SIGTSTP);
    handle_with(SIGTSTP, note);
}

bool signals_wait_for_input(double seconds)
{
    /* Blocked until pselect waits, so that none can slip in between the look at the flags and the
     * wait. */
    sigset_t blocked, usual;
    sigemptyset(&blocked);
    for (int i = 0; i < CAUGHT_COUNT; i++)
        sigaddset(&blocked, CAUGHT[i]);
    sigprocmask(SIG_BLOCK, &blocked, &usual);
    if (signals_are_pending())
        seconds = 0;
    const struct timespec limit = {(time_t)seconds,
                                   (long)((seconds - (double)(time_t)seconds) * 1e9)};
    fd_set input;
    FD_ZERO(&input);
    FD_SET(STDIN_FILENO, &input);
    const int ready =
        pselect(STDIN_FILENO + 1, &input, NULL, NULL, seconds < 0 ? NULL : &limit, &usual);
    sigprocmask(SIG_SETMASK, &usual, NULL);
    /* A signal goes first: what was typed after Ctrl-C is not part of the line that it clears. */
    return ready > 0 && !signals_are_pending();
}
