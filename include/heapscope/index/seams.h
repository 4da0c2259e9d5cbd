/* Which free blocks touch what: left neighbours without footers, and work for a deferred sweep. */
#ifndef HEAPSCOPE_INDEX_SEAMS_H
#define HEAPSCOPE_INDEX_SEAMS_H

#include "heapscope/alloc/heap.h"
#include "heapscope/index/tree.h"

typedef struct {
    const Heap *heap;
    Map starts; /* where each free block starts, by where it ends */
    /* Addresses where two free blocks have met since the last sweep. They may have parted since. */
    Tree meetings;
    Cursor finger;
} Seams;

/* Whether a heap with these settings ever asks the two questions below. */
bool seams_are_needed(const Settings *settings);

void seams_init(Seams *seams, const Heap *heap, Forest *forest, Store *store);
void seams_follow(Seams *seams, const Event *event);

/* See Shortcuts. */
Address seams_free_ending_at(const Seams *seams, Address address);
Address seams_next_free_pair(Seams *seams, Address address);

#endif
