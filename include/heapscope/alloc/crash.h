/* What happens to a real program when its allocator follows damaged tags or links. */
#ifndef HEAPSCOPE_ALLOC_CRASH_H
#define HEAPSCOPE_ALLOC_CRASH_H

#include "heapscope/alloc/heap.h"
#include "heapscope/memory/crash.h"

/* Runs `work`. If the allocator crashes in it, returns at once with the heap as that left it. */
Crash heap_guard(Heap *heap, void (*work)(void *context), void *context);

/* Leaves the work that heap_guard runs. Outside of heap_guard it does nothing, so the checker and
 * the views can read a damaged heap with the allocator's own functions: wild reads give 0. */
void heap_crash(const Heap *heap, CrashKind kind, Address address);

/* A walk reads something other than zeros at every step. One with more steps than there are written
 * bytes and entries in the table has been somewhere twice, and will never end. */
static inline uint64_t heap_longest_walk(const Heap *heap)
{
    return memory_in_use(&heap->memory) + heap->table.count;
}

static inline void heap_watch_walk(const Heap *heap, uint64_t steps, Address at)
{
    if (RARELY(steps > heap_longest_walk(heap)))
        heap_crash(heap, CRASH_ENDLESS_WALK, at);
}

#endif
