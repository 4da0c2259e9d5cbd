/* One free list, for reading at any rank. */
#include "heapscope/scene/source.h"

void listing_collect_free_blocks(Listing *listing)
{
    const BlockTable *table = listing->scene->table;
    for (Block block = block_table_next_free(table, 0, 1); block.size;
         block = block_table_next_free(table, block_end(block), 1))
        ARRAY_PUSH(listing->walked, block);
}

Listing listing_open(const Scene *scene, unsigned list)
{
    Listing listing = {.scene = scene, .list = list};
    scene->source->open_list(&listing);
    return listing;
}

Listing listing_open_for(const Scene *scene, Block free_block)
{
    return listing_open(scene, scene->source->list_of(scene, free_block));
}

void listing_close(Listing *listing)
{
    ARRAY_FREE(listing->walked);
}

Block listing_at(const Listing *listing, uint64_t rank)
{
    return listing->was_walked ? listing->walked.items[rank]
                               : listing->scene->source->list_at(listing, rank);
}

uint64_t listing_rank_of(const Listing *listing, Address address)
{
    const Scene *scene = listing->scene;
    for (size_t rank = 0; rank < listing->walked.count; rank++)
        if (listing->walked.items[rank].address == address)
            return rank;
    const Block block = scene_block_at(scene, address).block;
    if (listing->was_walked || block.state != BLOCK_FREE ||
        scene->source->list_of(scene, block) != listing->list)
        return NO_RANK;
    return scene->source->list_rank_of(listing, block);
}
