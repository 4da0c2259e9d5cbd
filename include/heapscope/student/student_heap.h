/* A student's heap at one position: its bytes, its blocks and what is wrong with them, all worked
 * out from the journal. Everything that changes is in this struct or in pools of its Store, so it
 * goes back in time as a built-in heap does. Addresses count from the heap's start. */
#ifndef HEAPSCOPE_STUDENT_STUDENT_HEAP_H
#define HEAPSCOPE_STUDENT_STUDENT_HEAP_H

#include "heapscope/index/stats.h"
#include "heapscope/student/block_format.h"
#include "heapscope/student/run.h"

#define ALL_STORES UINT64_MAX

/* What a heap is worked out from. All of it must outlive the heap. */
typedef struct {
    const Allocator *allocator;
    const BlockFormat *format;
    const AllocatorRun *run;
    const Trace *trace;
} StudentInputs;

/* Must not move once initialised. */
typedef struct {
    StudentInputs inputs;
    Memory memory, globals;
    uint64_t size;

    /* A used block's owner is the request that made its payload; it has none if the allocator only
     * marks it used. Bytes that no known block covers are BLOCK_LOST. */
    TreeNodes storage;
    BlockTable block_table;
    BlockCounts block_counts;

    RequestTotals totals; /* `requests` is the position */
    uint64_t peak_position;
    uint64_t words_read, words_written;
    HeapCounts counts;
    bool grew;      /* in the last request */
    bool is_paused; /* in the middle of a request: the bytes are ahead of the blocks */

    Roots heads;
    uint64_t list_balance; /* see student_lists.c */
    uint64_t list_work;    /* blocks visited to explain a change in it */
    bool was_damaged;      /* some rule has been broken */

    Pool *warnings; /* the first Finding of each kind, in order */
} StudentHeap;

/* Takes 10 pools from `store`, whose root must hold `heap`, and applies init: the run must have
 * reached position 0. */
void student_heap_init(StudentHeap *heap, StudentInputs inputs, Store *store);

/* Applies the next request, which the run must have reached, and checks what it touched. With
 * fewer `stores` than the allocator made in it, the heap is left paused after that many, and can
 * only be restored. A request that ended in an error leaves the heap as the error found it. */
void student_heap_step(StudentHeap *heap, uint64_t stores);

/* The allocator's own stores in a request, which counts from 1; 0 is init. */
uint64_t student_store_count(const Journal *journal, uint64_t request);

Stats student_heap_stats(const StudentHeap *heap);

/* The warnings up to this position. */
size_t student_warning_count(const StudentHeap *heap);
const Finding *student_warning(const StudentHeap *heap, size_t index);

/* The first warning that the last request raised, or else the error that ended it, or NULL. */
const Finding *student_new_finding(const StudentHeap *heap);

/* Follows `run` to the end of its trace or to its error, adding the warnings to `warnings`. Fails
 * as run_reach does. */
bool student_examine(const Allocator *allocator, const BlockFormat *format, AllocatorRun *run,
                     const Trace *trace, Findings *warnings, Stats *stats, const Progress *progress,
                     Error *error);

#endif
