/* Which free blocks touch what: left neighbours without footers, and work for a deferred sweep. */
#ifndef HEAPSCOPE_INDEX_NEIGHBOURS_H
#define HEAPSCOPE_INDEX_NEIGHBOURS_H

#include "heapscope/alloc/heap.h"
#include "heapscope/index/tree.h"

typedef struct {
    const Heap *heap;
    Map starts; /* where each free block starts, by where it ends */
    /* Addresses where two free blocks have met since the last sweep. They may have parted since. */
    Tree meetings;
    Cursor finger;
} Neighbours;

/* Whether a heap with these settings ever asks the two questions below. */
bool neighbours_are_needed(const Settings *settings);

void neighbours_init(Neighbours *neighbours, const Heap *heap, TreeNodes *storage, Store *store);
void neighbours_follow(Neighbours *neighbours, const Event *event);

/* See Shortcuts. */
Address neighbours_free_ending_at(const Neighbours *neighbours, Address address);
Address neighbours_next_free_pair(Neighbours *neighbours, Address address);

#endif
