#include "heapscope/timeline/checkpoints.h"

#include "heapscope/base/arith.h"

enum {
    MOST = 64,             /* over a whole trace */
    FEWEST = 4,            /* kept whatever they cost, or a huge heap would have none */
    LEAST_SPACING = 16384, /* replaying fewer requests than this is as quick as restoring */
    BUDGET = 160 << 20,
    LONG_WALK = 2000000, /* steps, which take some tens of milliseconds */
};

static uint64_t steps_of(const Machine *machine)
{
    return machine->heap.counts.probes + machine->heap.counts.insert_steps;
}

static void save(Checkpoints *checkpoints, const Machine *machine)
{
    const Checkpoint fresh = {machine_position(machine), steps_of(machine),
                              store_save(machine->store)};
    ARRAY_PUSH(checkpoints->saved, fresh);
    Checkpoint *place = &checkpoints->saved.items[checkpoints->saved.count - 1];
    for (; place > checkpoints->saved.items && place[-1].position > fresh.position; place--)
        place[0] = place[-1];
    *place = fresh;
}

void checkpoints_init(Checkpoints *checkpoints, const Machine *fresh)
{
    *checkpoints = (Checkpoints){.least_spacing = LEAST_SPACING, .budget = BUDGET};
    save(checkpoints, fresh);
}

void checkpoints_free(Checkpoints *checkpoints)
{
    for (size_t i = 0; i < checkpoints->saved.count; i++)
        store_image_free(&checkpoints->saved.items[i].image);
    ARRAY_FREE(checkpoints->saved);
}

static bool over_budget(const Checkpoints *checkpoints)
{
    size_t bytes = 0;
    for (size_t i = 0; i < checkpoints->saved.count; i++)
        bytes += checkpoints->saved.items[i].image.bytes;
    return bytes > checkpoints->budget && checkpoints->saved.count > FEWEST;
}

/* Drops the checkpoint whose loss leaves the shortest gap, so the rest stay evenly spread. The one
 * at `kept` stays. */
static void drop_least_useful(Checkpoints *checkpoints, uint64_t kept)
{
    Checkpoint *saved = checkpoints->saved.items;
    size_t victim = saved[1].position == kept ? 2 : 1;
    for (size_t i = 2; i + 1 < checkpoints->saved.count; i++)
        if (saved[i].position != kept &&
            saved[i + 1].position - saved[i - 1].position <
                saved[victim + 1].position - saved[victim - 1].position)
            victim = i;
    store_image_free(&saved[victim].image);
    for (checkpoints->saved.count--; victim < checkpoints->saved.count; victim++)
        saved[victim] = saved[victim + 1];
}

/* A checkpoint lasts for the same share of the trace as it takes of the budget. */
static uint64_t spacing_after(const Checkpoints *checkpoints, const Checkpoint *checkpoint,
                              uint64_t trace_length)
{
    const uint64_t affordable = checkpoints->budget / checkpoint->image.bytes;
    const uint64_t count = min_u64(max_u64(affordable, FEWEST + 1), MOST);
    return max_u64(checkpoints->least_spacing, divide_up(trace_length, count));
}

void checkpoints_save_if_due(Checkpoints *checkpoints, const Machine *machine,
                             uint64_t trace_length)
{
    const uint64_t position = machine_position(machine);
    const Checkpoint *before = checkpoints_before(checkpoints, position);
    if (position < before->position + spacing_after(checkpoints, before, trace_length))
        return;
    save(checkpoints, machine);
    while (over_budget(checkpoints))
        drop_least_useful(checkpoints, NEVER);
}

void checkpoints_save_after_long_walks(Checkpoints *checkpoints, const Machine *machine)
{
    const Checkpoint *before = checkpoints_before(checkpoints, machine_position(machine));
    if (steps_of(machine) - before->steps < LONG_WALK)
        return;
    save(checkpoints, machine);
    while (over_budget(checkpoints) || checkpoints->saved.count > MOST + 1)
        drop_least_useful(checkpoints, machine_position(machine));
}

const Checkpoint *checkpoints_before(const Checkpoints *checkpoints, uint64_t position)
{
    const Checkpoint *checkpoint = &checkpoints->saved.items[checkpoints->saved.count - 1];
    while (checkpoint->position > position)
        checkpoint--;
    return checkpoint;
}

void checkpoints_drop_after(Checkpoints *checkpoints, uint64_t position)
{
    while (checkpoints->saved.items[checkpoints->saved.count - 1].position > position)
        store_image_free(&checkpoints->saved.items[--checkpoints->saved.count].image);
}
