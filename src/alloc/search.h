#ifndef HEAPSCOPE_ALLOC_SEARCH_H
#define HEAPSCOPE_ALLOC_SEARCH_H

#include "blocks.h"

/* The free block that the fit policy takes for `need` bytes, or NOTHING. It stays on its list. */
Block search_for(Heap *heap, uint64_t need);

#endif
