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

static Block split_off_remainder(Heap *heap, Block block, uint64_t need, Block *taken)
{
    if (heap->settings.take == TAKE_HIGH) {
        *taken = block_split(heap, &block, block.size - need, BLOCK_FREE, BLOCK_USED);
        return block;
    }
    *taken = block;
    return block_split(heap, taken, need, BLOCK_USED, BLOCK_FREE);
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
    Block taken;
    if (list_place_suits(heap, block, block.size - need)) {
        list_replace(heap, block, split_off_remainder(heap, block, need, &taken));
    } else {
        list_remove(heap, block);
        list_insert(heap, split_off_remainder(heap, block, need, &taken));
    }
    return taken;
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
