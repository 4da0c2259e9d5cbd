/* Turning a block that is large enough into a used block of the right size. */
#ifndef HEAPSCOPE_ALLOC_PLACE_H
#define HEAPSCOPE_ALLOC_PLACE_H

#include "blocks.h"

/* For malloc: `block` is free and on its list. */
Block place_in(Heap *heap, Block block, uint64_t need);

/* For realloc: `block` is in use, and what it has beyond `need` is freed. */
Block trim_to(Heap *heap, Block block, uint64_t need);

#endif
