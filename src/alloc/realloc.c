/* realloc: stay in place if the settings and the neighbours allow it, else move. */
#include "heapscope/alloc/heap.h"

#include "buddy.h"
#include "coalesce.h"
#include "heapscope/base/arith.h"
#include "place.h"
#include "support/speed.h"

static void copy_payload(Heap *heap, Address to, Address from, Contents contents)
{
    if (!heap_contains(heap, to, contents.size) || !heap_contains(heap, from, contents.size)) {
        heap_crash(heap, CRASH_WILD_WRITE, heap->memory.end);
        return;
    }
    if (contents.written) {
        memory_move(&heap->memory, to, from, contents.written);
        EXPLAIN(heap, EVENT_STORE, .block = {.address = to, .size = contents.written});
    }
    heap->counts.bytes_copied += contents.size;
    EXPLAIN(heap, EVENT_COPY, .block.address = block_of(heap, to),
            .other.address = block_of(heap, from), .value = contents.size);
}

/* The free block that `span` may take in next on its way to `need` bytes, or NOTHING. The whole run
 * to the right is always taken. The run to the left is taken only if that was too little. */
static Block next_to_gather(const Heap *heap, Block span, Block block, uint64_t need)
{
    const Realloc reach = heap->settings.realloc;
    if (reach == REALLOC_FIT)
        return NOTHING;
    if (heap->settings.list == LIST_BUDDY) {
        const bool allowed = reach == REALLOC_BOTH || buddy_of(heap, span) > span.address;
        return allowed && span.size < need ? buddy_if_free(heap, span) : NOTHING;
    }
    const bool turned_left = span.address != block.address;
    const Block right = turned_left ? NOTHING : free_block_right_of(heap, span);
    if (exists(right) || reach != REALLOC_BOTH)
        return right;
    return turned_left || span.size < need ? free_block_left_of(heap, span) : NOTHING;
}

/* All that `block` could cover. Changes nothing. */
static Block measure_reach(const Heap *heap, Block block, uint64_t need)
{
    Block span = block;
    uint64_t steps = 0;
    for (Block next; exists(next = next_to_gather(heap, span, block, need));) {
        heap_watch_walk(heap, ++steps, next.address);
        span.address = min_u64(span.address, next.address);
        span.size += next.size;
    }
    return span;
}

static Block gather(Heap *heap, Block block, uint64_t need)
{
    Block span = block;
    uint64_t steps = 0;
    for (Block next; exists(next = next_to_gather(heap, span, block, need));) {
        heap_watch_walk(heap, ++steps, next.address);
        span = absorb(heap, span, next);
    }
    return span;
}

/* Returns the new payload, or NULL_POINTER, with nothing touched, if the block has to move. */
static Address resize_in_place(Heap *heap, Address payload, Contents contents, uint64_t size)
{
    const uint64_t need = layout_need(&heap->layout, &heap->settings, size);
    EXPLAIN(heap, EVENT_NEED, .block.size = need, .value = size);
    const Block block = block_at(heap, block_of(heap, payload));
    const bool stays_as_it_is = block.size >= need && !heap->settings.trim;
    const Block reach = stays_as_it_is ? block : measure_reach(heap, block, need);
    EXPLAIN(heap, EVENT_GATHER, .block = block, .other = reach, .value = need);
    if (stays_as_it_is)
        return payload;
    if (reach.size < need)
        return NULL_POINTER;

    const Block span = gather(heap, block, need);
    const Address moved = payload_of(heap, span.address);
    /* The payload slides down before the split, whose new tags may land where it was. */
    if (moved != payload)
        copy_payload(heap, moved, payload, contents);
    trim_to(heap, span, need);
    return moved;
}

Address heap_realloc(Heap *heap, Address payload, Contents contents, uint64_t size)
{
    if (payload == NULL_POINTER)
        return heap_malloc(heap, size);
    if (size == 0) {
        heap_free(heap, payload);
        return NULL_POINTER;
    }
    contents.size = min_u64(contents.size, size);
    contents.written = min_u64(contents.written, contents.size);
    if (heap->settings.realloc != REALLOC_MOVE) {
        const Address resized = resize_in_place(heap, payload, contents, size);
        if (resized != NULL_POINTER)
            return resized;
    }
    /* The old block is freed last, so a failure loses nothing. */
    const Address moved = heap_malloc(heap, size);
    if (moved != NULL_POINTER) {
        copy_payload(heap, moved, payload, contents);
        heap_free(heap, payload);
    }
    return moved;
}
