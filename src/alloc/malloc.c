/* malloc and free. Each step of them has a file of its own:
 *
 *   search.c    which free block to take         blocks.c  headers and footers
 *   place.c     whether to split it              lists.c   links
 *   grow.c      what to do if there is none      buddy.c   the buddy system
 *   coalesce.c  merging free neighbours          realloc.c resizing
 */
#include "heapscope/alloc/heap.h"

#include "coalesce.h"
#include "grow.h"
#include "place.h"
#include "search.h"

void heap_init(Heap *heap, const Settings *settings, Store *store)
{
    *heap = (Heap){.settings = *settings};
    layout_init(&heap->layout, settings);
    memory_init(&heap->memory, store);
    map_init(&heap->lost, store_add_pool(store));
    for (unsigned list = 0; list < MAX_LISTS; list++)
        heap->lists[list] = (ListVariables){NO_BLOCK, NO_BLOCK, NO_BLOCK};
    memory_extend(&heap->memory, heap->layout.first_block + heap->layout.epilogue);
    if (settings->sentinels)
        blocks_write_sentinels(heap);
}

void heap_start(Heap *heap)
{
    grow_at_start(heap);
}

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

OUT_OF_LINE INLINE_CALLEES Address heap_malloc(Heap *heap, uint64_t size)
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

OUT_OF_LINE INLINE_CALLEES void heap_free(Heap *heap, Address payload)
{
    if (payload == NULL_POINTER)
        return;
    /* free is not told the size. The header just before the payload knows it. */
    const Block block = block_at(heap, block_of(heap, payload));
    coalesce_and_list(heap, block_mark(heap, block, BLOCK_FREE));
}
