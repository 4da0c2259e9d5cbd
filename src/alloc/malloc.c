/* malloc: size the block, search for one, and place the request in it. Each step has a file:
 *
 *   search.c    which free block to take         free.c     giving a block back
 *   place.c     whether to split it              coalesce.c merging free neighbours
 *   grow.c      what to do if there is none      realloc.c  resizing
 *
 * They stand on blocks.c (headers and footers) and lists.c (links). support/ is what heapscope
 * needs in order to watch, and no part of an allocator. */
#include "heapscope/alloc/heap.h"

#include "coalesce.h"
#include "grow.h"
#include "place.h"
#include "search.h"
#include "support/speed.h"

/* A long row of mallocs of one size has probably used up all that fits. */
static bool search_looks_hopeless(Heap *heap, uint64_t need)
{
    heap->row_length = need == heap->row_need ? heap->row_length + 1 : 1;
    heap->row_need = need;
    return heap->settings.repeat && heap->row_length > heap->settings.repeat &&
           heap->settings.list != LIST_BUDDY;
}

static Block allocate(Heap *heap, uint64_t need)
{
    if (search_looks_hopeless(heap, need)) {
        EXPLAIN(heap, EVENT_REPEAT, .value = heap->row_length);
        const Block fresh = grow_by(heap, need, need);
        if (exists(fresh))
            return fresh;
    }
    Block block = search_for(heap, need);
    if (!exists(block) && heap->settings.coalesce == COALESCE_DEFERRED)
        block = coalesce_everything(heap, need);
    return exists(block) ? place_in(heap, block, need) : grow_for(heap, need);
}

Address heap_malloc(Heap *heap, uint64_t size)
{
    if (size == 0 && heap->settings.zero == ZERO_NULL)
        return NULL_POINTER;
    const uint64_t need = layout_need(&heap->layout, &heap->settings, size);
    EXPLAIN(heap, EVENT_NEED, .block.size = need, .value = size);
    const Block block = allocate(heap, need);
    if (!exists(block)) {
        heap->counts.failed++;
        return NULL_POINTER;
    }
    return payload_of(heap, block.address);
}

Address heap_calloc(Heap *heap, uint64_t size)
{
    const Address payload = heap_malloc(heap, size);
    if (payload == NULL_POINTER)
        return NULL_POINTER;
    if (!heap_contains(heap, payload, size)) {
        heap_crash(heap, CRASH_WILD_WRITE, heap->memory.end);
        return NULL_POINTER;
    }
    memory_clear(&heap->memory, payload, size);
    EXPLAIN(heap, EVENT_STORE, .block = {.address = payload, .size = size});
    return payload;
}
