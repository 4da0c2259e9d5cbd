#include "heapscope/scene/listing.h"

#include "heapscope/alloc/tags.h"

static void follow_links(Listing *listing)
{
    const Heap *heap = listing->scene->heap;
    Pool pool = {0};
    Map seen;
    map_init(&seen, &pool);
    for (Address at = list_head(heap, listing->list); at != NO_BLOCK;
         at = follow_link(heap, at, LINK_NEXT)) {
        const bool is_wild = !heap_contains(heap, at, heap->layout.links_at + heap->layout.link);
        if (is_wild || map_get(&seen, at, NULL)) {
            listing->ending = is_wild ? ENDS_WILD : ENDS_IN_LOOP;
            listing->last_link = at;
            break;
        }
        map_put(&seen, at, 0);
        ARRAY_PUSH(listing->walked, block_at(heap, at));
    }
    pool_free(&pool);
}

static void collect_free_blocks(Listing *listing)
{
    const BlockTable *block_table = listing->scene->block_table;
    for (Block block = block_table_next_free(block_table, 0, 1); block.size;
         block = block_table_next_free(block_table, block_end(block), 1))
        ARRAY_PUSH(listing->walked, block);
}

Listing listing_open(const Scene *scene, unsigned list)
{
    Listing listing = {.scene = scene, .list = list};
    listing.was_walked = machine_is_suspect(scene->machine) || scene_is_paused(scene);
    if (listing.was_walked && heap_has_links(scene->heap))
        follow_links(&listing);
    else if (listing.was_walked)
        collect_free_blocks(&listing);
    listing.count = listing.was_walked
                        ? listing.walked.count
                        : scene->machine->index.list_index.lists[list].tree.all.count;
    return listing;
}

Listing listing_open_for(const Scene *scene, Block block)
{
    return listing_open(scene, layout_list_of(&scene->heap->layout, block.size));
}

void listing_close(Listing *listing)
{
    ARRAY_FREE(listing->walked);
}

Block listing_at(const Listing *listing, uint64_t rank)
{
    if (listing->was_walked)
        return listing->walked.items[rank];
    return list_index_block_at(&listing->scene->machine->index.list_index, listing->list, rank);
}

uint64_t listing_rank_of(const Listing *listing, Address address)
{
    const Scene *scene = listing->scene;
    for (size_t rank = 0; rank < listing->walked.count; rank++)
        if (listing->walked.items[rank].address == address)
            return rank;
    const Block block = block_table_find(scene->block_table, address).block;
    if (listing->was_walked || block.state != BLOCK_FREE ||
        layout_list_of(&scene->heap->layout, block.size) != listing->list)
        return NO_RANK;
    return list_index_rank_of(&scene->machine->index.list_index, block);
}

Label listing_class_name(const Heap *heap, unsigned list)
{
    const uint64_t smallest = layout_smallest_in(&heap->layout, &heap->settings, list);
    const uint64_t largest = heap->layout.largest_in[list];
    if (largest == UNBOUNDED)
        return label_format(">%s", number_size(smallest - 1).text);
    return label_format("%s%s", heap->settings.list == LIST_BUDDY ? "" : "≤",
                        number_size(largest).text);
}

Label listing_ending(const Listing *listing)
{
    if (listing->ending == ENDS_IN_NULL)
        return (Label){"NULL"};
    if (listing->ending == ENDS_IN_LOOP)
        return label_format("loop to %s", number_address(listing->last_link).text);
    return label_format("wild %s",
                        number_address(link_to(listing->scene->heap, listing->last_link)).text);
}
