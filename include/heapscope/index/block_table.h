/* Every block in address order, as the allocator last wrote it: "what lies in this range?" It does
 * not read the heap, so it still tells the truth after a tag has been overwritten. */
#ifndef HEAPSCOPE_INDEX_BLOCK_TABLE_H
#define HEAPSCOPE_INDEX_BLOCK_TABLE_H

#include "heapscope/alloc/events.h"
#include "heapscope/index/tree.h"

typedef struct BlockTable {
    Tree tree; /* key: address; value: state and owner; weight: the size of a free block, else 0 */
    Cursor finger;
    Address start, end;
    uint32_t next_owner; /* given to the blocks that are marked used from now on */
} BlockTable;

void block_table_init(BlockTable *block_table, TreeNodes *storage, Address start);

void block_table_follow(BlockTable *block_table, const Event *event);

/* Puts a block over whatever is there. For a damaged heap, whose events may name blocks that
 * overlap or do not exist. */
void block_table_overwrite(BlockTable *block_table, Block block);

/* Gives the used block that starts at `address` to `next_owner`. */
void block_table_reassign(BlockTable *block_table, Address address);

/* The block that `address` lies in. */
OwnedBlock block_table_find(const BlockTable *block_table, Address address);

/* The block that has `rank` blocks before it. There must be one. */
Block block_table_nth(const BlockTable *block_table, uint64_t rank);

/* The first free block of at least `size` bytes that starts at `address` or later. */
Block block_table_next_free(const BlockTable *block_table, Address address, uint64_t size);

/* How many of the bytes before `address` are free. */
uint64_t block_table_free_before(const BlockTable *block_table, Address address);

/* Visits blocks in order, in constant time each:
 *
 *     BlockWalk walk = block_walk_from(block_table, address);
 *     for (OwnedBlock owned; block_walk_next(&walk, &owned);)
 *
 * The first is the block that `address` lies in, or the lowest. */
typedef struct {
    const BlockTable *block_table;
    Cursor cursor;
    const Entry *next;
} BlockWalk;

BlockWalk block_walk_from(const BlockTable *block_table, Address address);
bool block_walk_next(BlockWalk *walk, OwnedBlock *owned);

#endif
