/* A program that makes a trace's requests: a heap, its index, and what each name points to. It only
 * runs forward. replay.h adds going back. */
#ifndef HEAPSCOPE_TIMELINE_MACHINE_H
#define HEAPSCOPE_TIMELINE_MACHINE_H

#include "heapscope/alloc/check.h"
#include "heapscope/alloc/crash.h"
#include "heapscope/index/index.h"
#include "heapscope/index/stats.h"
#include "heapscope/student/student.h"
#include "heapscope/student/student_heap.h"
#include "heapscope/timeline/outcome.h"
#include "heapscope/trace/trace.h"

enum { FILLER_BYTE = 'A' }; /* what a write without text writes */

typedef struct Machine {
    Store *store; /* holds this struct and all that it points to */
    Heap heap;    /* with a student's allocator, only its settings are set */
    Index index;
    bool is_students;
    StudentHeap student;
    uint64_t store_limit; /* pauses that allocator after this many stores; usually ALL_STORES */
    Pool *pointers;       /* by NameId */
    Pool *sharers;        /* the live pointers that are `is_shared`, with their payloads */
    size_t sharer_count;
    Map written;  /* by payload: how far into the payload the user has written */
    Pool *owners; /* by NameId, while the block table is owed: the request that made the block */
    bool defers_block_table;
    RequestTotals totals;
    uint64_t peak_position;
    Outcome last;
    Crash crash; /* a program that has crashed runs no more requests */
} Machine;

/* A trace with `write`, `free!` or `compact` in it needs the block table. */
Machine *machine_new(const Trace *trace, const Settings *settings, IndexOptions options);
void machine_free(Machine *machine);

/* A machine that will have a block table, but runs about twice as fast until it is asked for. It
 * settles by itself before a leak or a heap bug, which only the block table can keep track of. */
Machine *machine_new_deferring_table(const Trace *trace, const Settings *settings);
void machine_build_block_table(Machine *machine);

/* `run` must have reached position 0, and later each position that the machine is run to. */
Machine *machine_new_student(const Trace *trace, const Settings *settings, const Student *student,
                             const AllocatorRun *run);

/* Runs the requests from the machine's position up to `position`. */
void machine_run(Machine *machine, const Trace *trace, uint64_t position);

static inline uint64_t machine_position(const Machine *machine)
{
    return machine->totals.requests;
}

/* Whether a write or a double free may have damaged the heap. */
static inline bool machine_is_suspect(const Machine *machine)
{
    return machine->index.may_be_damaged;
}

static inline bool machine_has_crashed(const Machine *machine)
{
    return machine->crash.kind != CRASH_NONE && machine->crash.kind != CRASH_PAUSED;
}

Pointer machine_pointer(const Machine *machine, NameId name);
/* The payload that a live pointer points into. */
Address machine_payload_of(const Machine *machine, NameId name);

/* Whether a copy of the pointer that malloc returned, or one derived from it, is still live. */
bool machine_has_copy(const Machine *machine, Address payload);

const BlockTable *machine_block_table(const Machine *machine);
const Memory *machine_memory(const Machine *machine);
Stats machine_stats(const Machine *machine);

/* How far into a live payload the user has written. */
uint64_t machine_written(const Machine *machine, Address payload);

/* The name that a block's owner gave it, or NULL_NAME. */
NameId owner_name(const Trace *trace, uint32_t owner);

/* Checks the heap, and that every live pointer still owns its block. Needs the block table. */
void machine_check(const Machine *machine, const Trace *trace, Problems *problems);

#endif
