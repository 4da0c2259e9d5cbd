/* Follows a heap's events, so as to answer without walking what the allocator and the views would
 * otherwise have to walk for. Only the parts that are asked for are kept up. */
#ifndef HEAPSCOPE_INDEX_INDEX_H
#define HEAPSCOPE_INDEX_INDEX_H

#include "heapscope/index/block_table.h"
#include "heapscope/index/list_index.h"
#include "heapscope/index/neighbours.h"
#include "heapscope/index/stats.h"

/* Blocks and their bytes, by BlockState. */
typedef struct {
    uint64_t blocks[3], bytes[3];
} BlockCounts;

typedef struct {
    bool walk;        /* the allocator does its own walking */
    bool block_table; /* someone will look at single blocks and lists, not only at statistics */
} IndexOptions;

typedef struct {
    Heap *heap;
    bool has_block_table, has_list_index, has_neighbours;
    bool may_be_damaged; /* the heap may be damaged */
    BlockCounts block_counts;
    TreeNodes storage;
    BlockTable block_table;
    ListIndex list_index;
    Neighbours neighbours;
} Index;

/* Whether the lists of a design change in ways that the index does not follow, so that the
 * allocator has to walk them. */
bool index_leaves_lists_alone(const Settings *settings);

/* Sets up `heap` too, which is then to be started. Neither may move afterwards. */
void index_init(Index *index, Heap *heap, const Settings *settings, IndexOptions options,
                Store *store);

/* Adds what IndexOptions.block table would have kept up, from a walk of the heap, which must be
 * sound. The used blocks that it finds have no owners yet. Not for an index that leaves searches to
 * walk.
 */
void index_add_block_table(Index *index);

/* From now on the bytes may disagree with the events, so the allocator has to walk for itself.
 * Needs the block table, which is the only part that goes on. */
void index_expect_damage(Index *index);

/* Constant time, unless the index has nothing but its counts of blocks. */
uint64_t index_largest_free(const Index *index);

Stats stats_of(const Index *index, const RequestTotals *totals);

#endif
