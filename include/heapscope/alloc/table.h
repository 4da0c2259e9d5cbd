/* Tags and links that are kept outside the heap: all of them with metadata=outside, and else only
 * those of lost pieces, which may be too small to describe themselves. */
#ifndef HEAPSCOPE_ALLOC_TABLE_H
#define HEAPSCOPE_ALLOC_TABLE_H

#include "heapscope/alloc/heap.h"

/* A block is known by its first byte and by its last, as it would be by header and footer. */
typedef enum {
    TABLE_NEXT = LINK_NEXT,
    TABLE_PREV = LINK_PREV,
    TABLE_FIRST_BYTE,
    TABLE_LAST_BYTE
} TableColumn;

void table_put_block(Heap *heap, Block block);
void table_put_link(Heap *heap, Address block, Link link, Address target);

bool table_find_block(const Heap *heap, TableColumn column, Address byte, Block *block);
Address table_link(const Heap *heap, Address block, Link link);

/* Whether the table has a block that starts, or ends, at `address`. Most heaps have no table. */
static inline bool table_block_at(const Heap *heap, Address address, Block *block)
{
    return RARELY(heap->table.count) && table_find_block(heap, TABLE_FIRST_BYTE, address, block);
}

static inline bool table_block_before(const Heap *heap, Address address, Block *block)
{
    return RARELY(heap->table.count) && table_find_block(heap, TABLE_LAST_BYTE, address - 1, block);
}

#endif
