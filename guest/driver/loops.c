/* Tells an endless loop from a long one. Now and then during a long request, a stretch of accesses
 * is written down with the values that they meet. If stretch after stretch is one short sequence
 * over and over, nothing is changing, and nothing will. Other loops are left to the clock. */
#include "driver.h"

enum { STRETCH = 128 << 10, LEAST_REPEATS = 3, STRETCHES_TO_CONVICT = 4 };

typedef struct {
    const Byte *address;
    uintptr_t value, code;
    uint32_t border; /* the longest start of the stretch that also ends here, short of all of it */
    bool is_load;
} Sample;

static _Thread_local struct {
    Sample *samples;
    uint32_t count, repeating_stretches;
} watch;

void driver_reset_loop_watch(void)
{
    watch.count = watch.repeating_stretches = 0;
    set_countdown(QUIET_ACCESSES);
}

static bool same_sample(const Sample *a, const Sample *b)
{
    return a->address == b->address && a->value == b->value;
}

/* Borders are kept as in the Knuth-Morris-Pratt search. The shortest period is what the last one
 * leaves over. Returns that. */
static uint32_t add_sample(void)
{
    Sample *const samples = watch.samples, *const sample = &samples[watch.count];
    const Access access = driver.last;
    *sample = (Sample){access.at, 0, access.code, 0, !driver.last_is_store};
    const size_t size = access.size < sizeof sample->value ? access.size : sizeof sample->value;
    if (is_followed(access.at, size))
        memcpy(&sample->value, access.at, size);
    if (watch.count > 0) {
        uint32_t border = sample[-1].border;
        while (border > 0 && !same_sample(&samples[border], sample))
            border = samples[border - 1].border;
        sample->border = border + same_sample(&samples[border], sample);
    }
    return ++watch.count - sample->border;
}

static bool is_in_cycle(const Fault *fault, const Byte *address)
{
    for (size_t i = 0; i < FAULT_CYCLE_WORDS; i++)
        if (fault->cycle[i] == (uintptr_t)address)
            return true;
    return false;
}

static void list_cycle(Fault *fault, uint32_t period, bool links_only)
{
    for (uint32_t i = 0; i < period; i++) {
        const Sample *sample = &watch.samples[i];
        const bool is_link = sample->value - (uintptr_t)driver.heap < driver.heap_size;
        if (!sample->is_load || heap_offset(sample->address) >= driver.heap_size ||
            (links_only && !is_link) || is_in_cycle(fault, sample->address))
            continue;
        if (fault->cycle_length == 0)
            fault->value = sample->value;
        if (fault->cycle_length < FAULT_CYCLE_WORDS)
            fault->cycle[fault->cycle_length] = (uintptr_t)sample->address;
        fault->cycle_length++;
    }
}

/* Waits for the first load of the cycle's first word, so that the calls are those that lead there.
 */
static void convict(uint32_t period)
{
    static _Thread_local Fault found;
    static _Thread_local uint32_t waited;
    if (!found.kind) {
        found.kind = FAULT_CYCLE;
        list_cycle(&found, period, true);
        found.cycle_has_links = found.cycle_length > 0;
        if (!found.cycle_has_links)
            list_cycle(&found, period, false);
    }
    if (found.cycle_length && (uintptr_t)driver.last.at != found.cycle[0] && waited++ < STRETCH)
        return;
    const Fault here = driver_fault_here(FAULT_CYCLE);
    found.code = here.code;
    memcpy(found.calls, here.calls, sizeof found.calls);
    driver_fail(found);
}

void driver_watch_for_loop(void)
{
    set_countdown(1);
    if (watch.repeating_stretches == STRETCHES_TO_CONVICT) {
        convict(STRETCH - watch.samples[STRETCH - 1].border);
        return;
    }
    if (!watch.samples)
        watch.samples = driver_map(STRETCH * sizeof *watch.samples);
    const bool may_repeat = add_sample() <= STRETCH / LEAST_REPEATS;
    if (may_repeat && watch.count < STRETCH)
        return;
    watch.repeating_stretches = may_repeat ? watch.repeating_stretches + 1 : 0;
    watch.count = 0;
    if (watch.repeating_stretches < STRETCHES_TO_CONVICT)
        set_countdown(QUIET_ACCESSES);
}
