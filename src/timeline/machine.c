#include "heapscope/timeline/machine.h"

#include "heapscope/alloc/tags.h"
#include "heapscope/base/must.h"
#include "lookahead.h"
#include "machine_parts.h"

Machine *machine_new_bare(void)
{
    Machine *machine = must_alloc(1, sizeof *machine);
    machine->store = must_alloc(1, sizeof *machine->store);
    store_init(machine->store, machine, sizeof *machine);
    machine->pointers = store_add_pool(machine->store);
    machine->owners = store_add_pool(machine->store);
    map_init(&machine->written, store_add_pool(machine->store));
    machine->sharers = store_add_pool(machine->store);
    machine->last = (Outcome){.passed.address = NULL_POINTER, .returned = NULL_POINTER};
    return machine;
}

Machine *machine_new(const Trace *trace, const Settings *settings, IndexOptions options)
{
    Machine *machine = machine_new_bare();
    options.block_table |= trace->start.blocks.count > 0;
    const Settings roomy = start_settings(&trace->start, settings);
    index_init(&machine->index, &machine->heap, &roomy, options, machine->store);
    machine->heap.settings = *settings;
    start_heap(machine, &trace->start);
    return machine;
}

Machine *machine_new_deferring_table(const Trace *trace, const Settings *settings)
{
    Machine *machine = machine_new(trace, settings, (IndexOptions){0});
    machine->defers_block_table =
        trace->start.blocks.count == 0 && !index_leaves_lists_alone(settings);
    return machine;
}

OUT_OF_LINE void machine_build_block_table(Machine *machine)
{
    if (!machine->defers_block_table)
        return;
    BlockTable *block_table = &machine->index.block_table;
    const uint32_t running = block_table->next_owner, *owners = pool_read(machine->owners, 0);
    /* An implicit list is searched in its block table, so that one has been kept up all along. */
    const bool has_owners = machine->index.has_block_table;
    index_add_block_table(&machine->index);
    for (NameId name = 0; !has_owners && name < machine->owners->size / sizeof *owners; name++) {
        const Pointer pointer = machine_pointer(machine, name);
        block_table->next_owner = owners[name];
        if (pointer.state == POINTER_LIVE)
            block_table_reassign(block_table, block_of(&machine->heap, pointer.address));
    }
    block_table->next_owner = running;
    machine->defers_block_table = false;
}

void machine_free(Machine *machine)
{
    if (!machine)
        return;
    store_free(machine->store);
    free(machine->store);
    free(machine);
}

typedef struct {
    Machine *machine;
    const Trace *trace;
    uint64_t position;
} Job;

/* The loop and its bookkeeping are compiled into one function. */
INLINE_CALLEES static void run_job(void *context)
{
    const Job *job = context;
    Machine *machine = job->machine;
    const HeapCounts *counts = &machine->heap.counts;
    while (machine_position(machine) < job->position) {
        const uint64_t number = machine->totals.requests++;
        const uint64_t failed = counts->failed, growths = counts->growths;
        if (number + LOOKAHEAD < job->position)
            look_ahead(machine, &job->trace->requests.items[number]);
        machine->index.block_table.next_owner = (uint32_t)number;
        machine_do(machine, job->trace, job->trace->requests.items[number]);
        machine->last.failed = counts->failed != failed;
        machine->last.grew = counts->growths != growths;
    }
}

void machine_run(Machine *machine, const Trace *trace, uint64_t position)
{
    Job job = {machine, trace, position};
    while (machine->is_students && machine->crash.kind == CRASH_NONE &&
           machine_position(machine) < position)
        machine_follow_student(machine, trace, trace->requests.items[machine->totals.requests++]);
    if (machine->crash.kind == CRASH_NONE && !machine->is_students)
        machine->crash = heap_guard(&machine->heap, run_job, &job);
}

Stats machine_stats(const Machine *machine)
{
    return machine->is_students ? student_heap_stats(&machine->student)
                                : stats_of(&machine->index, &machine->totals);
}

const BlockTable *machine_block_table(const Machine *machine)
{
    return machine->is_students ? &machine->student.block_table : &machine->index.block_table;
}

const Memory *machine_memory(const Machine *machine)
{
    return machine->is_students ? &machine->student.memory : &machine->heap.memory;
}
