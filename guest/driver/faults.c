/* How a run ends badly: signals, and the report of any fault. */
#include "driver.h"

#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

enum { SIGNAL_STACK_SIZE = 256 << 10, ENDLESS_DEPTH = 10000, NEAR = 64 };

Fault driver_fault_here(FaultKind kind)
{
    Fault fault = {.kind = kind, .code = driver.last.code, .is_store = driver.last_is_store};
    /* The outermost call is the driver's own. */
    for (size_t i = 0; i < FAULT_CALLS && i + 1 < driver.depth; i++)
        fault.calls[i] = driver.calls[(driver.depth - 1 - i) % MOST_CALLS];
    return fault;
}

static bool is_near(uintptr_t a, uintptr_t b)
{
    return a - b + NEAR <= 2 * NEAR;
}

static bool take_origin(Fault *fault, const Byte *word, size_t size, uintptr_t value)
{
    fault->origin = (uintptr_t)word;
    fault->origin_size = size;
    fault->origin_value = value;
    return true;
}

/* Whether the fault's address is close to what the word holds as a pointer, or to where it leads
 * as the size of its block. */
static bool try_origin(Fault *fault, const Byte *word, size_t size)
{
    const uintptr_t address = (uintptr_t)fault->address, at = (uintptr_t)word;
    uintptr_t value = 0;
    if (size > sizeof value || !is_followed(word, size) || at == address)
        return false;
    memcpy(&value, word, size);
    /* Small numbers are all near NULL, but only 0 is a pointer. */
    if (size == sizeof value && is_near(value, address) && (value == 0 || value > 2 * NEAR))
        return take_origin(fault, word, size, value);
    return heap_offset(word) < driver.heap_limit && value > 4 * NEAR &&
           (is_near(at + value, address) || is_near(at - value, address)) &&
           take_origin(fault, word, size, value);
}

void driver_find_origin(Fault *fault)
{
    if (driver.entry.was_given_null && is_near((uintptr_t)fault->address, 0)) {
        fault->is_from_null_argument = true;
        return;
    }
    const uint32_t loads = driver.load_count - driver.entry.earlier_loads;
    for (uint32_t age = 1; age <= RECENT_LOADS && age <= loads; age++) {
        const uint32_t slot = (driver.load_count - age) % RECENT_LOADS;
        if (try_origin(fault, driver.recent_loads[slot], driver.recent_sizes[slot]))
            return;
    }
}

_Noreturn void driver_fail(Fault fault)
{
    Entry *entry = &driver.entry;
    driver.failing = true;
    driver_settle_store();
    driver_end_repeat();
    const bool endless = fault.kind == FAULT_CYCLE || fault.kind == FAULT_TIMEOUT ||
                         fault.kind == FAULT_FLOOD || fault.kind == FAULT_RECURSION;
    if (driver.suspect.kind) {
        fault = driver.suspect;
        entry->stores.length = driver.suspect_length ? driver.suspect_length : entry->stores.length;
    } else if (endless && entry->early_length) {
        entry->stores.length = entry->early_length;
    }
    fault.last_call = driver.calls[1];
    fault.in_checker = driver.in_checker;
    fault.last_checked = driver.last_checked;
    if (!driver.in_checker)
        entry->released = entry->returned = (Payload){0};
    driver_send(MESSAGE_FAULT, &fault, sizeof fault, NULL, 0);
    driver_send_entry(true);
    driver_flush();
    _exit(0);
}

static uintptr_t instruction_of(const ucontext_t *context)
{
#if defined __x86_64__
    return (uintptr_t)context->uc_mcontext.gregs[REG_RIP];
#elif defined __i386__
    return (uintptr_t)context->uc_mcontext.gregs[REG_EIP];
#elif defined __aarch64__
    return (uintptr_t)context->uc_mcontext.pc;
#else
    (void)context;
    return 0;
#endif
}

static void on_crash(int number, siginfo_t *info, void *context)
{
    if (driver.failing)
        _exit(1);
    const bool of_memory = number == SIGSEGV || number == SIGBUS;
    const bool too_deep = of_memory && driver.depth > ENDLESS_DEPTH;
    Fault fault = driver_fault_here(too_deep ? FAULT_RECURSION : FAULT_SIGNAL);
    fault.value = too_deep ? driver.depth : (size_t)number;
    fault.instruction = instruction_of(context);
    /* The processor names no address if its top bits are impossible, but the hook saw it. */
    const Access last = driver.last;
    if (of_memory && last.size && !is_followed(last.at, last.size) &&
        (!info->si_addr || range_holds(last.at, last.size, info->si_addr, 1))) {
        fault.address = (uintptr_t)last.at;
        fault.size = last.size;
        driver_find_origin(&fault);
    }
    driver_fail(fault);
}

/* heapscope sends SIGURG while it waits and hears nothing. SIGPROF comes as often in processor
 * time, for when it is not waiting. */
static void on_nudge(int number, siginfo_t *info, void *context)
{
    static _Thread_local struct {
        uint64_t request, nudges;
    } counts[2], *count;
    (void)info;
    count = &counts[number == SIGPROF];
    count->nudges = count->request == driver.request ? count->nudges + 1 : 0;
    count->request = driver.request;
    driver.send_soon = true;
    /* A function that touches no memory does not report its entry, but the clock still finds it. */
    const bool is_in_student = driver.depth > 0 || number == SIGPROF;
    if (count->nudges < driver.setup.patience || !is_in_student || driver.failing)
        return;
    Fault fault = driver_fault_here(FAULT_TIMEOUT);
    fault.instruction = instruction_of(context);
    driver_fail(fault);
}

void driver_catch_signals(void)
{
    static const int CRASHES[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS};
    const stack_t stack = {.ss_sp = driver_map(SIGNAL_STACK_SIZE), .ss_size = SIGNAL_STACK_SIZE};
    sigaltstack(&stack, NULL);
    struct sigaction action = {.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
    action.sa_sigaction = on_crash;
    for (size_t i = 0; i < sizeof CRASHES / sizeof *CRASHES; i++)
        sigaction(CRASHES[i], &action, NULL);
    action.sa_sigaction = on_nudge;
    sigaddset(&action.sa_mask, SIGURG);
    sigaddset(&action.sa_mask, SIGPROF);
    sigaction(SIGURG, &action, NULL);
    sigaction(SIGPROF, &action, NULL);
    const struct timeval interval = {.tv_usec = 1000000 / NUDGES_PER_SECOND};
    setitimer(ITIMER_PROF, &(struct itimerval){interval, interval}, NULL);
}
