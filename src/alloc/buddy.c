#include "buddy.h"

#include "coalesce.h"
#include "lists.h"

Block buddy_if_free(const Heap *heap, Block block)
{
    const Address address = buddy_of(heap, block);
    if (address >= heap_blocks_end(heap))
        return NOTHING;
    /* If the buddy has been split, this is the header of its first piece, which is smaller. */
    const Block buddy = block_at(heap, address);
    const bool mergeable = buddy.state == BLOCK_FREE && buddy.size == block.size;
    EXPLAIN(heap, EVENT_BUDDY, .block = block, .other = buddy, .value = mergeable);
    return mergeable ? buddy : NOTHING;
}

Block buddy_halve(Heap *heap, Block block, uint64_t need)
{
    while (block.size / 2 >= need)
        list_insert(heap, block_split(heap, &block, block.size / 2, block.state, BLOCK_FREE));
    return block;
}

Block buddy_coalesce(Heap *heap, Block block)
{
    if (heap->settings.coalesce == COALESCE_RIGHT) {
        const Block buddy =
            buddy_of(heap, block) > block.address ? buddy_if_free(heap, block) : NOTHING;
        return exists(buddy) ? absorb(heap, block, buddy) : block;
    }
    uint64_t steps = 0;
    for (Block buddy; exists(buddy = buddy_if_free(heap, block));) {
        heap_watch_walk(heap, ++steps, buddy.address);
        block = absorb(heap, block, buddy);
    }
    return block;
}
