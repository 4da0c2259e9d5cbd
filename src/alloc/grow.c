#include "grow.h"

#include "coalesce.h"
#include "heapscope/base/arith.h"
#include "lists.h"
#include "place.h"
#include "support/speed.h"

static uint64_t room_left(const Heap *heap)
{
    const uint64_t room = minus_or_zero(heap->layout.limit, heap->memory.end);
    return heap->layout.is_outside ? room : align_down(room, heap->settings.align);
}

static bool can_grow_by(const Heap *heap, uint64_t size)
{
    if (heap->settings.grow != GROW_FIXED && size <= room_left(heap))
        return true;
    EXPLAIN(heap, EVENT_NO_ROOM, .value = size);
    return false;
}

/* Buddies come only in powers of two, so a fixed heap is filled with ever smaller ones. */
static void start_with_buddies(Heap *heap, uint64_t size)
{
    do {
        const Block block = block_append(heap, power_of_two_down(size));
        list_insert(heap, block);
        size -= block.size;
    } while (heap->settings.grow == GROW_FIXED && size >= heap->layout.min_block);
}

void grow_at_start(Heap *heap)
{
    const bool buddies = heap->settings.list == LIST_BUDDY;
    const uint64_t chunk = max_u64(heap->layout.chunk, heap->layout.min_block);
    uint64_t size = 0;
    if (heap->settings.grow == GROW_FIXED)
        size = room_left(heap);
    else if (heap->settings.grow == GROW_CHUNK)
        size = min_u64(buddies ? power_of_two_up(chunk) : chunk, room_left(heap));

    if (size < heap->layout.min_block)
        return;
    if (buddies)
        start_with_buddies(heap, size);
    else
        list_insert(heap, block_append(heap, size));
}

static Block extend_by(Heap *heap, uint64_t size)
{
    heap->counts.growths++;
    return block_append(heap, size);
}

Block grow_by(Heap *heap, uint64_t size, uint64_t need)
{
    if (!can_grow_by(heap, size))
        return NOTHING;
    if (heap->settings.grow == GROW_EXACT)
        return block_mark(heap, extend_by(heap, size), BLOCK_USED);
    /* New space is freed like any block, so it merges with a free block at the old end. */
    return place_in(heap, coalesce_and_list(heap, extend_by(heap, size)), need);
}

/* Each doubling adds the buddy of the whole heap so far. */
static Block double_until_it_fits(Heap *heap, uint64_t need)
{
    const Address first = heap->layout.first_block;
    const uint64_t size = heap_blocks_end(heap) - first;
    if (size == 0)
        return grow_by(heap, need, need);

    /* A heap that is one free block merges with its new half, and so needs one doubling less. */
    const Block lowest = block_at(heap, first);
    const bool merges = lowest.state == BLOCK_FREE && lowest.size == size &&
                        (heap->settings.coalesce == COALESCE_IMMEDIATE ||
                         heap->settings.coalesce == COALESCE_LISTED);
    const uint64_t goal = max_u64(2 * size, merges ? need : 2 * need);
    if (!can_grow_by(heap, goal - size))
        return NOTHING;
    Block block;
    do
        block = coalesce_and_list(heap, extend_by(heap, heap_blocks_end(heap) - first));
    while (heap_blocks_end(heap) - first < goal);
    return place_in(heap, block, need);
}

Block grow_for(Heap *heap, uint64_t need)
{
    if (heap->settings.list == LIST_BUDDY)
        return double_until_it_fits(heap, need);
    const uint64_t chunk = heap->layout.chunk;
    if (heap->settings.grow == GROW_DOUBLE)
        return grow_by(heap, divide_up(2 * need, chunk) * chunk, need);
    return grow_by(heap, heap->settings.grow == GROW_EXACT ? need : max_u64(need, chunk), need);
}
