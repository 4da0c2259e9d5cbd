#include "ending.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "../recorder/callers.h"
#include "../recorder/journal.h"
#include "../recorder/modules.h"
#include "accesses.h"

enum { SIGNAL_STACK_BYTES = 128 * 1024, LARGEST_FRAME = 1 << 30 };

static uintptr_t stack_top;

static _Noreturn void end(int signal_number, EndingKind kind, uintptr_t address, int64_t offset)
{
    Ring *const ring = journal_ring();
    if (ring && ring->ending.kind == ENDING_NONE) {
        ring->ending = (Ending){kind, address, offset, .frame_count = 0};
        finish_store();
        ring->ending.frame_count = callers_unwind(ring->ending.frames);
    }
    sigset_t all;
    sigfillset(&all);
    signal(signal_number, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &all, NULL);
    raise(signal_number);
    _exit(EXIT_FAILURE);
}

void end_for_far_store(const void *payload, int64_t offset)
{
    end(SIGSEGV, ENDING_FAR_STORE, (uintptr_t)payload, offset);
}

/* The system keeps the addresses below the stack clear. */
static bool is_below_stack(uintptr_t address)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_STACK, &limit) == 0 && address < stack_top &&
           stack_top - address > limit.rlim_cur / 2 && stack_top - address < LARGEST_FRAME;
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    (void)context;
    const uintptr_t address = (uintptr_t)info->si_addr;
    /* With other codes, such as for an address that no memory can have, si_addr means nothing. */
    const bool has_address =
        number == SIGSEGV && (info->si_code == SEGV_MAPERR || info->si_code == SEGV_ACCERR);
    end(number,
        !has_address              ? ENDING_SIGNAL
        : is_below_stack(address) ? ENDING_STACK_FULL
                                  : ENDING_BAD_ADDRESS,
        address, 0);
}

__attribute__((constructor)) static void catch_signals(void)
{
    static const int SIGNALS[] = {SIGSEGV, SIGBUS,  SIGFPE,  SIGILL, SIGTRAP,
                                  SIGABRT, SIGXCPU, SIGTERM, SIGINT, SIGQUIT};
    static char stack[SIGNAL_STACK_BYTES];
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK}, old;
    stack_top = (uintptr_t)__builtin_frame_address(0);
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++)
        if (sigaction(SIGNALS[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
            sigaction(SIGNALS[i], &action, NULL);
    if (journal_begin()) { /* a program that crashes before it allocates has lines too */
        modules_update(0);
        journal_end();
    }
}
