#include "coalesce.h"

#include "buddy.h"
#include "lists.h"
#include "support/speed.h"

Block absorb(Heap *heap, Block block, Block neighbour)
{
    list_remove(heap, neighbour);
    return block_end(block) == neighbour.address ? block_merge(heap, block, neighbour)
                                                 : block_merge(heap, neighbour, block);
}

/* The textbook's four cases are these two questions. */
static Block merge_with_neighbours(Heap *heap, Block block)
{
    const bool both_sides = heap->settings.coalesce != COALESCE_RIGHT;
    const Block left = both_sides ? free_block_left_of(heap, block) : NOTHING;
    const Block right = free_block_right_of(heap, block);
    EXPLAIN(heap, EVENT_NEIGHBOURS, .block = left, .other = right, .value = block.address);
    if (exists(right))
        block = absorb(heap, block, right);
    if (exists(left))
        block = absorb(heap, block, left);
    return block;
}

/* Merges a block with the one that follows it both on its list and in memory. */
static Block merge_with_follower(Heap *heap, Block block, Block follower)
{
    const bool keeps_its_place = list_place_suits(heap, block, block.size + follower.size);
    if (!keeps_its_place)
        list_remove(heap, block);
    const Block merged = absorb(heap, block, follower);
    if (keeps_its_place)
        list_replace(heap, block, merged);
    else
        list_insert(heap, merged);
    return merged;
}

/* One pass along the list that `freed` has joined. Returns the block that it ends up in. */
static Block merge_along_list(Heap *heap, Block freed)
{
    Address at = list_head(heap, layout_list_of(&heap->layout, freed.size));
    for (uint64_t steps = 0; at != NO_BLOCK; steps++) {
        heap_watch_walk(heap, steps, at);
        const Block block = block_at(heap, at);
        at = follow_link(heap, at, LINK_NEXT);
        if (at != block_end(block))
            continue;
        const Block follower = block_at(heap, at);
        at = list_place_suits(heap, block, block.size + follower.size)
                 ? block.address
                 : follow_link(heap, at, LINK_NEXT);
        const Block merged = merge_with_follower(heap, block, follower);
        if (freed.address - merged.address < merged.size)
            freed = merged;
    }
    return freed;
}

Block coalesce_and_list(Heap *heap, Block block)
{
    const Coalesce when = heap->settings.coalesce;
    const bool is_buddy = heap->settings.list == LIST_BUDDY;
    if (when == COALESCE_LISTED && heap_has_links(heap) && !is_buddy) {
        list_insert(heap, block);
        return merge_along_list(heap, block);
    }
    if (when != COALESCE_DEFERRED && when != COALESCE_NONE)
        block = is_buddy ? buddy_coalesce(heap, block) : merge_with_neighbours(heap, block);
    list_insert(heap, block);
    return block;
}

static Address walk_to_free_pair(const Heap *heap, Address at)
{
    for (uint64_t steps = 0; at != heap_blocks_end(heap); steps++) {
        const Block block = block_at(heap, at);
        if (block.state == BLOCK_FREE && exists(free_block_right_of(heap, block)))
            return at;
        heap_watch_walk(heap, steps, at);
        at = block_end(block);
    }
    return NO_BLOCK;
}

static Address next_free_pair(const Heap *heap, Address from)
{
    return heap->shortcuts ? heap->shortcuts->next_free_pair(heap->observer.context, from)
                           : walk_to_free_pair(heap, from);
}

static Block absorb_run_to_right(Heap *heap, Block block)
{
    uint64_t steps = 0;
    for (Block right; exists(right = free_block_right_of(heap, block));) {
        heap_watch_walk(heap, ++steps, right.address);
        block = absorb(heap, block, right);
    }
    return block;
}

Block coalesce_everything(Heap *heap, uint64_t need)
{
    EXPLAIN(heap, EVENT_SWEEP);
    const bool buddies_only = heap->settings.list == LIST_BUDDY;
    Block found = NOTHING;
    Address at = heap->layout.first_block;
    for (uint64_t steps = 0; (at = next_free_pair(heap, at)) != NO_BLOCK; steps++) {
        heap_watch_walk(heap, steps, at);
        Block block = block_at(heap, at);
        if (!buddies_only || exists(buddy_if_free(heap, block))) {
            list_remove(heap, block);
            block = buddies_only ? buddy_coalesce(heap, block) : absorb_run_to_right(heap, block);
            list_insert(heap, block);
            /* Buddies merge leftward too, and may swallow the block that was found before. */
            if (block.size >= need && block.address <= found.address)
                found = block;
        }
        at = block_end(block);
    }
    return found;
}
