/* Getting more memory, as a real allocator does with sbrk. */
#ifndef HEAPSCOPE_ALLOC_GROW_H
#define HEAPSCOPE_ALLOC_GROW_H

#include "blocks.h"

/* Gives a new heap the free space that it starts with, if any. */
void grow_at_start(Heap *heap);

/* Both return a used block for the request, or NOTHING if the heap cannot grow enough. The first
 * grows as the settings say; the second by `size`. */
Block grow_for(Heap *heap, uint64_t need);
Block grow_by(Heap *heap, uint64_t size, uint64_t need);

#endif
