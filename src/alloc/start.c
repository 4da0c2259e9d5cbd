/* Setting up a heap. */
#include "blocks.h"
#include "grow.h"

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
