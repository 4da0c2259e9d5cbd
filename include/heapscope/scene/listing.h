/* One free list in list order, for reading at any rank. It comes from the index where that can be
 * trusted, and else from following the links as they really are. */
#ifndef HEAPSCOPE_SCENE_LISTING_H
#define HEAPSCOPE_SCENE_LISTING_H

#include "heapscope/scene/scene.h"

#define NO_RANK UINT64_MAX

typedef enum { ENDS_IN_NULL, ENDS_IN_LOOP, ENDS_WILD } ListEnding;

typedef struct {
    const Scene *scene;
    uint64_t count;
    unsigned list;
    ListEnding ending;
    Address last_link; /* the block that a loop or a wild link leads to */
    bool was_walked;
    ARRAY(Block) walked;
} Listing;

/* An implicit list is read as its free blocks, in address order. */
Listing listing_open(const Scene *scene, unsigned list);
void listing_close(Listing *listing);

/* `rank` is below `count`. */
Block listing_at(const Listing *listing, uint64_t rank);

/* Of the block at `address`, or NO_RANK if that is not on this list. */
uint64_t listing_rank_of(const Listing *listing, Address address);

/* The list that a free block belongs on. */
Listing listing_open_for(const Scene *scene, Block block);

/* "≤64", ">4K" */
Label listing_class_name(const Heap *heap, unsigned list);

/* "NULL", "loop to 0x0048", "wild 0x41414141" */
Label listing_ending(const Listing *listing);

#endif
