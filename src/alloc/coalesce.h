#ifndef HEAPSCOPE_ALLOC_COALESCE_H
#define HEAPSCOPE_ALLOC_COALESCE_H

#include "blocks.h"

/* Merges a newly free block, which is on no list, with the neighbours that `coalesce` allows. Puts
 * the result on its list and returns it. */
Block coalesce_and_list(Heap *heap, Block block);

/* Deferred coalescing: merges all that can be merged, from the lowest address up. Returns the first
 * merged block of at least `need` bytes, or NOTHING. */
Block coalesce_everything(Heap *heap, uint64_t need);

/* Takes a free neighbour off its list and merges it with `block`. */
Block absorb(Heap *heap, Block block, Block neighbour);

#endif
