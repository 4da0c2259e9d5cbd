/* The free lists, mirrored in trees: what a search would find, and after how many probes. */
#ifndef HEAPSCOPE_INDEX_MIRROR_H
#define HEAPSCOPE_INDEX_MIRROR_H

#include "heapscope/alloc/heap.h"
#include "heapscope/index/atlas.h"

/* A tree for each list, whose keys rise along the list: address, size, or for lifo and fifo a
 * ticket drawn on entering. The value is the block's address, and the weight its size. */
typedef struct {
    Tree tree;
    Cursor finger;
} MirroredList;

typedef struct {
    const Heap *heap;
    Atlas *atlas; /* an implicit list is the heap itself, so the atlas is its mirror */
    MirroredList lists[MAX_LISTS];
    bool has_lists; /* searches of an implicit list need none, but a view of its free blocks does */
    Map tickets;    /* by where the block ends, which a split does not change */
    uint64_t last_ticket;
    bool has_by_size;
    MirroredList by_size; /* for best fit. Key: size; value: the block's key on its list */
} Mirror;

void mirror_init(Mirror *mirror, const Heap *heap, Atlas *atlas, Forest *forest, Store *store);
void mirror_follow(Mirror *mirror, const Event *event);

/* Before `has_lists` is set on an implicit list, each of its free blocks has to be given to this.
 */
void mirror_list_implicit(Mirror *mirror, Block block);

/* See Shortcuts. */
SearchResult mirror_search(Mirror *mirror, unsigned number, uint64_t need);
ListPlace mirror_sorted_place(Mirror *mirror, unsigned number, Block block);

/* These need `has_lists`. A rank is the number of blocks before one on its list. */
uint64_t mirror_largest(const Mirror *mirror);
uint64_t mirror_rank_of(const Mirror *mirror, Block block);
Block mirror_block_at(const Mirror *mirror, unsigned list, uint64_t rank);

#endif
