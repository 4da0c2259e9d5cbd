/* Every block in address order, as the allocator last wrote it: "what lies in this range?" It does
 * not read the heap, so it still tells the truth after a tag has been overwritten. */
#ifndef HEAPSCOPE_INDEX_ATLAS_H
#define HEAPSCOPE_INDEX_ATLAS_H

#include "heapscope/alloc/events.h"
#include "heapscope/index/tree.h"

#define NO_OWNER UINT32_MAX

typedef struct {
    Tree tree; /* key: address; value: state and owner; weight: the size of a free block, else 0 */
    Cursor finger;
    Address start, end;
    uint32_t next_owner; /* given to the blocks that are marked used from now on */
} Atlas;

typedef struct {
    Block block;    /* size 0 for none */
    uint32_t owner; /* of a used block: the number of the request that made it, from 0 */
} Plot;

void atlas_init(Atlas *atlas, Forest *forest, Address start);

void atlas_follow(Atlas *atlas, const Event *event);

/* Puts a block over whatever is there. For a damaged heap, whose events may name blocks that
 * overlap or do not exist. */
void atlas_paint(Atlas *atlas, Block block);

/* Gives the used block that starts at `address` to `next_owner`. */
void atlas_reassign(Atlas *atlas, Address address);

/* The block that `address` lies in. */
Plot atlas_find(const Atlas *atlas, Address address);

/* The block that has `rank` blocks before it. There must be one. */
Block atlas_nth(const Atlas *atlas, uint64_t rank);

/* The first free block of at least `size` bytes that starts at `address` or later. */
Block atlas_next_free(const Atlas *atlas, Address address, uint64_t size);

/* How many of the bytes before `address` are free. */
uint64_t atlas_free_before(const Atlas *atlas, Address address);

/* Visits blocks in order, in constant time each:
 *
 *     AtlasTour tour = atlas_tour(atlas, address);
 *     for (Plot plot; atlas_visit(&tour, &plot);)
 *
 * The first is the block that `address` lies in, or the lowest. */
typedef struct {
    const Atlas *atlas;
    Cursor cursor;
    const Entry *next;
} AtlasTour;

AtlasTour atlas_tour(const Atlas *atlas, Address address);
bool atlas_visit(AtlasTour *tour, Plot *plot);

#endif
