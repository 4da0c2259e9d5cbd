#include "blocks.h"

static void store_tag(Heap *heap, Address address, uint64_t tag)
{
    heap_store(heap, address, heap->layout.tag, tag);
}

static bool is_past_last_header(const Heap *heap, Address address)
{
    return address == heap->memory.end && !heap->layout.epilogue;
}

/* With footer=free or left-bit=on: the bit in which the header at `address` describes its left
 * neighbour. */
static uint64_t left_used_bit(const Heap *heap, Address address)
{
    if (!heap->layout.has_left_bits)
        return 0;
    if (is_past_last_header(heap, address))
        return heap->last_is_free ? 0 : TAG_LEFT_USED;
    return tag_at(heap, address) & TAG_LEFT_USED;
}

/* Keeps that bit true in the tags to the right of `block`. */
static void tell_right_neighbour(Heap *heap, Block block)
{
    const Address right = block_end(block);
    Block lost;
    if (!heap->layout.has_left_bits || table_block_at(heap, right, &lost))
        return;
    if (is_past_last_header(heap, right)) {
        heap->last_is_free = block.state == BLOCK_FREE;
    } else if (left_used_bit(heap, right) != left_bit_for(heap, block)) {
        const uint64_t tag = tag_at(heap, right) ^ TAG_LEFT_USED;
        store_tag(heap, right, tag);
        if (heap->layout.has_footer_left_bits && right != heap_blocks_end(heap) &&
            has_footer(heap, block_at(heap, right)))
            store_tag(heap, footer_of(heap, block_at(heap, right)), tag);
    }
}

static void write_tags(Heap *heap, Block block, uint64_t left_bit)
{
    if (block.state == BLOCK_LOST || heap->layout.is_outside) {
        table_put_block(heap, block);
        return;
    }
    store_tag(heap, block.address, tag_of(heap, block) | left_bit);
    if (has_footer(heap, block))
        store_tag(heap, footer_of(heap, block), footer_tag_of(heap, block, left_bit));
}

/* Gives a block that starts where one started before its new size and state. */
static void rewrite_tags(Heap *heap, Block block)
{
    write_tags(heap, block, left_used_bit(heap, block.address));
    tell_right_neighbour(heap, block);
}

/* The prologue and the epilogue pose as used blocks, so nothing ever merges with them. */
void blocks_write_sentinels(Heap *heap)
{
    const Layout *layout = &heap->layout;
    const Block prologue = {layout->first_block - layout->prologue, layout->prologue, BLOCK_USED};
    store_tag(heap, prologue.address, tag_of(heap, prologue));
    if (layout->footer)
        store_tag(heap, footer_of(heap, prologue), tag_of(heap, prologue));
    store_tag(heap, heap_blocks_end(heap), TAG_USED | left_bit_for(heap, prologue));
}

Block block_append(Heap *heap, uint64_t size)
{
    /* The old epilogue becomes the new block's header. */
    const Block block = {heap_blocks_end(heap), size, BLOCK_FREE};
    const uint64_t left_bit = left_used_bit(heap, block.address);
    memory_extend(&heap->memory, heap->memory.end + size);
    write_tags(heap, block, left_bit);
    if (heap->layout.epilogue)
        store_tag(heap, block_end(block), TAG_USED);
    heap->last_is_free = true;
    REPORT(heap, EVENT_GROW, .block = block);
    return block;
}

Block block_mark(Heap *heap, Block block, BlockState state)
{
    block.state = state;
    rewrite_tags(heap, block);
    REPORT(heap, EVENT_MARK, .block = block);
    return block;
}

Block block_split(Heap *heap, Block *block, uint64_t size, BlockState state, BlockState rest_state)
{
    const Block whole = *block;
    const Block rest = {whole.address + size, whole.size - size, rest_state};
    *block = (Block){whole.address, size, state};
    write_tags(heap, *block, left_used_bit(heap, block->address));
    write_tags(heap, rest, left_bit_for(heap, *block));
    tell_right_neighbour(heap, rest);
    heap->counts.splits += rest_state != BLOCK_LOST;
    REPORT(heap, EVENT_SPLIT, .block = *block, .other = rest, .value = whole.state);
    return rest;
}

Block block_merge(Heap *heap, Block low, Block high)
{
    const bool both_free = low.state == BLOCK_FREE && high.state == BLOCK_FREE;
    const Block merged = {low.address, low.size + high.size, both_free ? BLOCK_FREE : BLOCK_USED};
    /* The tags between the two stay behind, as dead bytes inside the merged block. */
    rewrite_tags(heap, merged);
    if (!heap_has_links(heap) && heap->lists[0].rover == high.address)
        heap->lists[0].rover = merged.address;
    heap->counts.merges++;
    REPORT(heap, EVENT_MERGE, .block = merged, .other = high, .value = low.state);
    return merged;
}

static Block if_free(Block block)
{
    return block.state == BLOCK_FREE ? block : NOTHING;
}

Block free_block_right_of(const Heap *heap, Block block)
{
    if (is_past_last_header(heap, block_end(block)))
        return NOTHING;
    return if_free(block_at(heap, block_end(block)));
}

/* Headers lead only to the right, so the way to a left neighbour starts at the first block. */
static Block walk_to_left_of(const Heap *heap, Block block)
{
    EXPLAIN(heap, EVENT_WALK_LEFT, .block = block);
    if (heap->shortcuts) {
        const Address left = heap->shortcuts->free_ending_at(heap->observer.context, block.address);
        return left == NO_BLOCK ? NOTHING : (Block){left, block.address - left, BLOCK_FREE};
    }
    Block left = block_at(heap, heap->layout.first_block);
    for (uint64_t steps = 0; block_end(left) != block.address; steps++) {
        heap_watch_walk(heap, steps, left.address);
        left = block_at(heap, block_end(left));
    }
    return if_free(left);
}

Block free_block_left_of(const Heap *heap, Block block)
{
    const bool is_first = block.address == heap->layout.first_block;
    if (heap->layout.footers == FOOTER_NONE && !heap->layout.is_outside)
        return is_first ? NOTHING : walk_to_left_of(heap, block);
    Block left;
    if (table_block_before(heap, block.address, &left))
        return if_free(left);
    if ((is_first && !heap->layout.prologue) || left_used_bit(heap, block.address))
        return NOTHING;

    /* This is what boundary tags are for: the word before our header tells where the neighbour
     * starts. */
    const uint64_t footer = tag_at(heap, block.address - heap->layout.footer);
    const uint64_t size = size_told_by(heap, footer);
    return if_free((Block){block.address - size, size, tag_state(footer)});
}
