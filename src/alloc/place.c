#include "place.h"

#include "buddy.h"
#include "coalesce.h"
#include "lists.h"

static bool worth_splitting(const Heap *heap, Block block, uint64_t need)
{
    return block.size - need >= heap->layout.min_block &&
           need * 100 <= block.size * heap->settings.split_below;
}

/* Uses a block that is not worth splitting, and is on no list. */
static Block use_unsplit(Heap *heap, Block block, uint64_t need)
{
    EXPLAIN(heap, EVENT_WHOLE, .block = block, .value = need);
    if (heap->settings.slack == SLACK_LOSE && block.size > need)
        block_split(heap, &block, need, BLOCK_USED, BLOCK_LOST); /* the bug: nobody owns the rest */
    else if (block.state != BLOCK_USED)
        block = block_mark(heap, block, BLOCK_USED);
    return block;
}

/* Whether a remainder of `size` bytes would be in order in the place that `block` has. */
static bool can_inherit_place(const Heap *heap, Block block, uint64_t size)
{
    const bool sorted_by_size = heap_has_links(heap) && heap->settings.order == ORDER_SIZE;
    return !sorted_by_size &&
           layout_list_of(&heap->layout, size) == layout_list_of(&heap->layout, block.size);
}

Block place_in(Heap *heap, Block block, uint64_t need)
{
    if (heap->settings.list == LIST_BUDDY) {
        list_remove(heap, block);
        return block_mark(heap, buddy_halve(heap, block, need), BLOCK_USED);
    }
    if (!worth_splitting(heap, block, need)) {
        list_remove(heap, block);
        return use_unsplit(heap, block, need);
    }
    const Block whole = block;
    if (can_inherit_place(heap, whole, whole.size - need)) {
        list_replace(heap, whole, block_split(heap, &block, need, BLOCK_USED, BLOCK_FREE));
    } else {
        list_remove(heap, whole);
        list_insert(heap, block_split(heap, &block, need, BLOCK_USED, BLOCK_FREE));
    }
    return block;
}

Block trim_to(Heap *heap, Block block, uint64_t need)
{
    if (heap->settings.list == LIST_BUDDY)
        return buddy_halve(heap, block, need);
    if (!worth_splitting(heap, block, need))
        return use_unsplit(heap, block, need);
    coalesce_and_list(heap, block_split(heap, &block, need, BLOCK_USED, BLOCK_FREE));
    return block;
}
