/* The free lists, indexed in trees: what a search would find, and after how many probes. */
#ifndef HEAPSCOPE_INDEX_LIST_INDEX_H
#define HEAPSCOPE_INDEX_LIST_INDEX_H

#include "heapscope/alloc/heap.h"
#include "heapscope/index/block_table.h"

/* A tree for each list, whose keys rise along the list: address, size, or for lifo and fifo a
 * ticket drawn on entering. The value is the block's address, and the weight its size. */
typedef struct {
    Tree tree;
    Cursor finger;
} IndexedList;

typedef struct {
    const Heap *heap;
    BlockTable
        *block_table; /* an implicit list is the heap itself, so the block table is its index */
    IndexedList lists[MAX_LISTS];
    bool has_lists; /* searches of an implicit list need none, but a view of its free blocks does */
    Map tickets;    /* by where the block ends, which a split does not change */
    uint64_t last_ticket;
    bool has_by_size;
    IndexedList by_size; /* for best fit. Key: size; value: the block's key on its list */
} ListIndex;

void list_index_init(ListIndex *list_index, const Heap *heap, BlockTable *block_table,
                     TreeNodes *storage, Store *store);
void list_index_follow(ListIndex *list_index, const Event *event);

/* Before `has_lists` is set on an implicit list, each of its free blocks has to be given to this.
 */
void list_index_add_implicit(ListIndex *list_index, Block block);

/* See Shortcuts. */
SearchResult list_index_search(ListIndex *list_index, unsigned number, uint64_t need);
ListPlace list_index_sorted_place(ListIndex *list_index, unsigned number, Block block);

/* These need `has_lists`. A rank is the number of blocks before one on its list. */
uint64_t list_index_largest(const ListIndex *list_index);
uint64_t list_index_rank_of(const ListIndex *list_index, Block block);
Block list_index_block_at(const ListIndex *list_index, unsigned list, uint64_t rank);

#endif
