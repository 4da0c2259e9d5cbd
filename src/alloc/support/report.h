/* How the allocator sends its events, and writes its words. */
#ifndef HEAPSCOPE_ALLOC_SUPPORT_REPORT_H
#define HEAPSCOPE_ALLOC_SUPPORT_REPORT_H

#include "heapscope/alloc/tags.h"

/* Tells the tracer, if there is one, why. A macro, so that the event is not even built otherwise.
 */
#define EXPLAIN(heap, ...)                                                                         \
    (RARELY((heap)->tracer.notify)                                                                 \
         ? (heap)->tracer.notify((heap)->tracer.context, &(Event){.kind = __VA_ARGS__})            \
         : (void)0)

/* Tells everyone what changed. */
#define REPORT(heap, ...) report_change(heap, &(Event){.kind = __VA_ARGS__})

static inline void report_change(const Heap *heap, const Event *event)
{
    if (heap->observer.notify)
        heap->observer.notify(heap->observer.context, event);
    if (RARELY(heap->tracer.notify))
        heap->tracer.notify(heap->tracer.context, event);
}

void heap_store_slowly(Heap *heap, Address address, unsigned width, uint64_t word);

static inline void heap_store(Heap *heap, Address address, unsigned width, uint64_t word)
{
    if (RARELY(address >= heap->memory.quick_end || heap->tracer.notify))
        heap_store_slowly(heap, address, width, word);
    else
        put_word(pool_edit(heap->memory.flat, (size_t)address, width), width, word);
}

#endif
