/* Setting up a heap. */
#include "blocks.h"
#include "grow.h"
#include "lists.h"

void heap_init(Heap *heap, const Settings *settings, Store *store)
{
    *heap = (Heap){.settings = *settings};
    layout_init(&heap->layout, settings);
    memory_init(&heap->memory, store);
    map_init(&heap->table, store_add_pool(store));
    for (unsigned list = 0; list < MAX_LISTS; list++)
        heap->lists[list] = (ListVariables){NO_BLOCK, NO_BLOCK, NO_BLOCK};
    memory_extend(&heap->memory, heap->layout.first_block + heap->layout.epilogue);
    if (heap->layout.epilogue)
        blocks_write_sentinels(heap);
}

void heap_start(Heap *heap)
{
    grow_at_start(heap);
}

void heap_start_with(Heap *heap, const Block *blocks, size_t count)
{
    heap->was_stated = true;
    for (size_t i = 0; i < count; i++) {
        const Block block = block_append(heap, blocks[i].size);
        if (blocks[i].state == BLOCK_USED)
            block_mark(heap, block, BLOCK_USED);
    }
    /* The lists start in address order, so those that grow at the front are filled backwards. */
    const bool backwards = heap->settings.order == ORDER_LIFO;
    Address at = backwards ? heap_blocks_end(heap) : heap->layout.first_block;
    for (size_t i = 0; i < count; i++) {
        Block block = blocks[backwards ? count - 1 - i : i];
        block.address = backwards ? at - block.size : at;
        at = backwards ? block.address : block_end(block);
        if (block.state == BLOCK_FREE)
            list_insert(heap, block);
    }
    heap->counts = (HeapCounts){0};
}
