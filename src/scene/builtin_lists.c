/* A built-in free list comes from the index where that can be trusted, and else from following the
 * links as they really are. */
#include "heapscope/scene/builtin.h"

static void follow_links(Listing *listing)
{
    const Heap *heap = builtin_heap(listing->scene);
    Pool pool = {0};
    Map seen;
    map_init(&seen, &pool);
    for (Address at = list_head(heap, listing->list); at != NO_BLOCK;
         at = follow_link(heap, at, LINK_NEXT)) {
        const bool is_wild = !heap_contains(
            heap, at, heap->layout.is_outside ? 1 : heap->layout.links_at + heap->layout.link);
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

Label builtin_class_name(const Heap *heap, unsigned list)
{
    const uint64_t smallest = layout_smallest_in(&heap->layout, &heap->settings, list);
    const uint64_t largest = heap->layout.largest_in[list];
    if (largest == UNBOUNDED)
        return label_format(">%s", number_size(smallest - 1).text);
    return label_format("%s%s", heap->settings.list == LIST_BUDDY ? "" : "≤",
                        number_size(largest).text);
}

static const ListIndex *index_of(const Listing *listing)
{
    return &listing->scene->replay->machine->index.list_index;
}

void builtin_open_list(Listing *listing)
{
    const Scene *scene = listing->scene;
    const Heap *heap = builtin_heap(scene);
    listing->name = builtin_class_name(heap, listing->list);
    listing->smallest = layout_smallest_in(&heap->layout, &heap->settings, listing->list);
    listing->largest = heap->layout.largest_in[listing->list];
    listing->rover = heap->lists[listing->list].rover;
    listing->was_walked = !scene->replay->machine->index.has_list_index || scene->is_paused;
    if (listing->was_walked && heap_has_links(heap))
        follow_links(listing);
    else if (listing->was_walked)
        listing_collect_free_blocks(listing);
    listing->count = listing->was_walked ? listing->walked.count
                                         : index_of(listing)->lists[listing->list].tree.all.count;
}

Block builtin_list_at(const Listing *listing, uint64_t rank)
{
    return list_index_block_at(index_of(listing), listing->list, rank);
}

uint64_t builtin_list_rank_of(const Listing *listing, Block free_block)
{
    return list_index_rank_of(index_of(listing), free_block);
}
