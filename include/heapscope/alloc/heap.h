/* One allocator, shaped by its settings. Start reading at src/alloc/malloc.c.
 *
 * Pointers are addresses in the heap's own Memory, counted from 0.
 *
 * Like any real allocator, this one trusts its tags and links and its caller. Run it through
 * heap_guard (crash.h) once they may be wrong. */
#ifndef HEAPSCOPE_ALLOC_HEAP_H
#define HEAPSCOPE_ALLOC_HEAP_H

#include "heapscope/alloc/counts.h"
#include "heapscope/alloc/events.h"
#include "heapscope/base/map.h"
#include "heapscope/design/layout.h"

/* What a textbook keeps in global variables. All three are blocks, or NO_BLOCK. */
typedef struct {
    Address head; /* unused with heads=inside */
    Address tail;
    Address rover; /* where next fit starts; NO_BLOCK for the head of the list */
} ListVariables;

typedef struct {
    Settings settings;
    Layout layout;
    Memory memory; /* its `end` is the break: the first address that is not part of the heap */

    ListVariables lists[MAX_LISTS];
    Map table;         /* the tags and links that are not in the heap: see table.h */
    bool was_stated;   /* its first blocks were given, and so free ones may lie side by side */
    bool last_is_free; /* the epilogue's left-is-used bit, when there is no epilogue */
    uint64_t row_need, row_length; /* the current row of mallocs of one size */
    HeapCounts counts;

    Listener observer;          /* hears every change */
    Listener tracer;            /* hears changes, reasons and details; slows the allocator down */
    const Shortcuts *shortcuts; /* NULL to walk; called with the observer's context */
    struct Escape *escape;      /* see crash.h */
} Heap;

/* Makes a heap with no blocks, in pools from `store`. Set the observer next, if there is to be one,
 * and then start the heap, which gives it its first free space. */
void heap_init(Heap *heap, const Settings *settings, Store *store);
void heap_start(Heap *heap);

/* Starts it with these blocks instead, of which only the sizes and states count. They must be ones
 * that it could have made itself. */
void heap_start_with(Heap *heap, const Block *blocks, size_t count);

/* Returns an aligned payload of at least `size` bytes, or NULL_POINTER. A failure is counted, and
 * leaves every live block as it was. Costs one search, and whatever the list's order asks. */
Address heap_malloc(Heap *heap, uint64_t size);

/* The same, with the payload cleared. */
Address heap_calloc(Heap *heap, uint64_t size);

/* Takes a live payload, or NULL_POINTER. Constant time with footers and an unsorted list. */
void heap_free(Heap *heap, Address payload);

/* What realloc has to preserve. A real allocator copies the whole payload. This one counts those
 * bytes, but copies only as far as the user has written, so that untouched gigabytes stay free. */
typedef struct {
    uint64_t size, written;
} Contents;

/* Returns the payload's new address. NULL_POINTER means that `size` was 0 and the block was freed,
 * or else that the request failed and the block is untouched. */
Address heap_realloc(Heap *heap, Address payload, Contents contents, uint64_t size);

/* Slides the used blocks down, so that the free space is one block. `warn` hears of each before it
 * moves. Returns the bytes of payload space that moved. Not for the buddy system. */
uint64_t heap_compact(Heap *heap, void (*warn)(void *context, Block block, Address to),
                      void *context);

/* Where the blocks end: at the epilogue, if there is one. */
static inline Address heap_blocks_end(const Heap *heap)
{
    return heap->memory.end - heap->layout.epilogue;
}

#endif
