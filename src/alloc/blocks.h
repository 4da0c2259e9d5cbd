/* The four things that can happen to blocks, and how a block finds its neighbours. Nothing here
 * touches the free lists. */
#ifndef HEAPSCOPE_ALLOC_BLOCKS_H
#define HEAPSCOPE_ALLOC_BLOCKS_H

#include "support/report.h"

#define NOTHING ((Block){.address = NO_BLOCK})

static inline bool exists(Block block)
{
    return block.address != NO_BLOCK;
}

void blocks_write_sentinels(Heap *heap);

/* Moves the end of the heap and returns the new space as a free block. */
Block block_append(Heap *heap, uint64_t size);

Block block_mark(Heap *heap, Block block, BlockState state);

/* Cuts `block` in two. It becomes the low part, in `state`; the high part is returned. */
Block block_split(Heap *heap, Block *block, uint64_t size, BlockState state, BlockState rest_state);

/* Joins two neighbours. The result is free only if both were. */
Block block_merge(Heap *heap, Block low, Block high);

/* The neighbour if it is free, else NOTHING. */
Block free_block_left_of(const Heap *heap, Block block);
Block free_block_right_of(const Heap *heap, Block block);

#endif
