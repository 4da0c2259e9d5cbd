/* A student's heap at one position: its bytes, its blocks and what is wrong with them, all worked
 * out from the journal. Everything that changes is in this struct or in pools of its Store, so it
 * goes back in time as a built-in heap does. Addresses count from the heap's start. */
#ifndef HEAPSCOPE_STUDENT_STUDENT_HEAP_H
#define HEAPSCOPE_STUDENT_STUDENT_HEAP_H

#include "heapscope/index/index.h"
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

enum { MOST_EARLIER_BLOCKS = 12 };

/* Enough of the heap before the last request to tell what that changed. */
typedef struct {
    uint64_t size;
    OwnedBlock blocks[MOST_EARLIER_BLOCKS]; /* the first of those that it touched */
    size_t block_count;
} EarlierHeap;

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
    uint64_t words_read, words_written; /* by the requests, and not by init */
    bool has_printed;
    HeapCounts counts;
    bool grew;            /* in the last request */
    bool is_paused;       /* in the middle of it, where the blocks may lag behind the bytes */
    uint64_t stores_done; /* if so */
    EarlierHeap earlier;

    Roots heads;
    uint64_t list_balance; /* see list_rules.c */
    uint64_t list_work;    /* blocks visited to explain changes in it */
    bool walk_broke;       /* since when the blocks are partly a guess, and nothing is warned of */

    Pool *findings; /* the first warning of each kind, in order, and then any error */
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

/* The block that `address` lay in before the last request, if that touched it; else size 0. */
OwnedBlock student_earlier_block(const StudentHeap *heap, Address address);

Stats student_heap_stats(const StudentHeap *heap);

/* False if only payloads are known, as they also are once the walk has broken. */
bool student_heap_has_blocks(const StudentHeap *heap);

/* The findings up to this position. An endless loop's names the cycle, if a list has one. */
size_t student_finding_count(const StudentHeap *heap);
const Finding *student_finding(const StudentHeap *heap, size_t index);

/* The first warning that the last request raised, or else the error that ended it, or NULL. */
const Finding *student_new_finding(const StudentHeap *heap);

#endif
