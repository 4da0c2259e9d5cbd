/* The free lists: doubly linked through the free blocks themselves, one list per size class. With
 * an implicit list there are no links, and these only send their events. */
#ifndef HEAPSCOPE_ALLOC_LISTS_H
#define HEAPSCOPE_ALLOC_LISTS_H

#include "blocks.h"

/* Puts a free block where `order` says. */
void list_insert(Heap *heap, Block block);
void list_remove(Heap *heap, Block block);

/* Gives `heir` the place, and the rover, of `old`, which is of the same class. */
void list_replace(Heap *heap, Block old, Block heir);

/* Whether a block of `size` bytes would be in order in the place that `block` has. */
bool list_place_suits(const Heap *heap, Block block, uint64_t size);

#endif
