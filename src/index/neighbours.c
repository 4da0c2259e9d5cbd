#include "heapscope/index/neighbours.h"

#include "heapscope/alloc/tags.h"

bool neighbours_are_needed(const Settings *settings)
{
    const bool looks_left = settings->coalesce == COALESCE_IMMEDIATE ||
                            settings->coalesce == COALESCE_LISTED ||
                            settings->realloc == REALLOC_BOTH;
    return settings->coalesce == COALESCE_DEFERRED ||
           (looks_left && !settings_are_on_paper(settings) && settings->footer == FOOTER_NONE &&
            settings->list != LIST_BUDDY);
}

void neighbours_init(Neighbours *neighbours, const Heap *heap, TreeNodes *storage, Store *store)
{
    *neighbours = (Neighbours){.heap = heap};
    map_init(&neighbours->starts, store_add_pool(store));
    tree_init(&neighbours->meetings, storage, SORT_BY_KEY);
}

Address neighbours_free_ending_at(const Neighbours *neighbours, Address address)
{
    Address start = NO_BLOCK;
    map_get(&neighbours->starts, address, &start);
    return start;
}

static bool free_block_starts_at(const Neighbours *neighbours, Address boundary)
{
    return boundary < heap_blocks_end(neighbours->heap) &&
           block_at(neighbours->heap, boundary).state == BLOCK_FREE;
}

static void note_meeting(Neighbours *neighbours, Address address)
{
    if (!tree_seek(&neighbours->meetings, &neighbours->finger, address, 0))
        tree_insert(&neighbours->meetings, &neighbours->finger, (Entry){.key = address});
}

void neighbours_follow(Neighbours *neighbours, const Event *event)
{
    const Block block = event->block;
    if (event->kind == EVENT_LEAVE) {
        map_take(&neighbours->starts, block_end(block), NULL);
        return;
    }
    map_put(&neighbours->starts, block_end(block), block.address);
    if (event->kind != EVENT_ENTER || neighbours->heap->settings.coalesce != COALESCE_DEFERRED)
        return;
    if (neighbours_free_ending_at(neighbours, block.address) != NO_BLOCK)
        note_meeting(neighbours, block.address);
    if (free_block_starts_at(neighbours, block_end(block)))
        note_meeting(neighbours, block_end(block));
}

Address neighbours_next_free_pair(Neighbours *neighbours, Address address)
{
    for (const Entry *first; (first = tree_first(&neighbours->meetings, &neighbours->finger, 0));) {
        const Address meeting = first->key, left = neighbours_free_ending_at(neighbours, meeting);
        tree_remove(&neighbours->meetings, &neighbours->finger);
        if (left != NO_BLOCK && left >= address && free_block_starts_at(neighbours, meeting))
            return left;
    }
    return NO_BLOCK;
}
