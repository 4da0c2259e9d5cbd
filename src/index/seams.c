#include "heapscope/index/seams.h"

#include "heapscope/alloc/tags.h"

bool seams_are_needed(const Settings *settings)
{
    const bool looks_left =
        settings->coalesce == COALESCE_IMMEDIATE || settings->realloc == REALLOC_BOTH;
    return settings->coalesce == COALESCE_DEFERRED ||
           (looks_left && settings->footer == FOOTER_NONE && settings->list != LIST_BUDDY);
}

void seams_init(Seams *seams, const Heap *heap, Forest *forest, Store *store)
{
    *seams = (Seams){.heap = heap};
    map_init(&seams->starts, store_add_pool(store));
    tree_init(&seams->meetings, forest, SORT_BY_KEY);
}

Address seams_free_ending_at(const Seams *seams, Address address)
{
    Address start = NO_BLOCK;
    map_get(&seams->starts, address, &start);
    return start;
}

static bool free_block_starts_at(const Seams *seams, Address boundary)
{
    return boundary < heap_blocks_end(seams->heap) &&
           block_at(seams->heap, boundary).state == BLOCK_FREE;
}

static void note_meeting(Seams *seams, Address address)
{
    if (!tree_seek(&seams->meetings, &seams->finger, address, 0))
        tree_insert(&seams->meetings, &seams->finger, (Entry){.key = address});
}

void seams_follow(Seams *seams, const Event *event)
{
    const Block block = event->block;
    if (event->kind == EVENT_LEAVE) {
        map_take(&seams->starts, block_end(block), NULL);
        return;
    }
    map_put(&seams->starts, block_end(block), block.address);
    if (event->kind != EVENT_ENTER || seams->heap->settings.coalesce != COALESCE_DEFERRED)
        return;
    if (seams_free_ending_at(seams, block.address) != NO_BLOCK)
        note_meeting(seams, block.address);
    if (free_block_starts_at(seams, block_end(block)))
        note_meeting(seams, block_end(block));
}

Address seams_next_free_pair(Seams *seams, Address address)
{
    for (const Entry *first; (first = tree_first(&seams->meetings, &seams->finger, 0));) {
        const Address meeting = first->key, left = seams_free_ending_at(seams, meeting);
        tree_remove(&seams->meetings, &seams->finger);
        if (left != NO_BLOCK && left >= address && free_block_starts_at(seams, meeting))
            return left;
    }
    return NO_BLOCK;
}
