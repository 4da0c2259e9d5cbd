/* What the binary buddy system does differently: a block is only ever cut in half, and only those
 * two halves, the buddies, can merge again. */
#ifndef HEAPSCOPE_ALLOC_BUDDY_H
#define HEAPSCOPE_ALLOC_BUDDY_H

#include "blocks.h"

/* The buddy of `block` if it is free and in one piece, else NOTHING. */
Block buddy_if_free(const Heap *heap, Block block);

/* Halves a block that is on no list until it just fits. The upper halves go on their lists. */
Block buddy_halve(Heap *heap, Block block, uint64_t need);

/* Merges a free block that is on no list with its buddy, and the result with its own, and so on. */
Block buddy_coalesce(Heap *heap, Block block);

#endif
