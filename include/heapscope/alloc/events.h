/* What the allocator tells the world. It draws nothing and keeps no statistics about its blocks:
 * the index and the views learn everything from these events. */
#ifndef HEAPSCOPE_ALLOC_EVENTS_H
#define HEAPSCOPE_ALLOC_EVENTS_H

#include "heapscope/memory/block.h"
#include "heapscope/memory/memory.h"

/* Each is sent after the bytes have changed. */
typedef enum {
    /* Changes to the blocks. */
    EVENT_GROW,  /* `block` is new, at the end of the heap */
    EVENT_MARK,  /* `block` went from free to used, or back */
    EVENT_SPLIT, /* one block became `block` and `other`; `value` is the state it had */
    EVENT_MERGE, /* `block` is new; `other` was its high part; `value` is the state of the low part
                  */

    /* Changes to the set of blocks that a search can find. An implicit list sends them too. */
    EVENT_ENTER,   /* `block` entered `list`, passing `value` blocks */
    EVENT_LEAVE,   /* `block` left `list` */
    EVENT_REPLACE, /* `block` took the place of `other` on `list` */

    /* Reasons and details, sent only to a tracer. */
    EVENT_NEED,       /* a request for `value` bytes needs a block of `block.size` */
    EVENT_SEARCH,     /* the search of `list` starts at `block` */
    EVENT_PROBE,      /* `block` was looked at; `value` is 1 if it is the best so far */
    EVENT_FOUND,      /* the search ended with `block`, or none, after `value` probes */
    EVENT_REPEAT,     /* no search: this is malloc number `value` in a row of one size */
    EVENT_WHOLE,      /* `block` is not split, although only `value` bytes are needed */
    EVENT_NEIGHBOURS, /* the block at `value` will merge with `block` (left) and `other` (right) */
    EVENT_BUDDY,      /* `other` is the buddy of `block`; `value` is 1 if they can merge */
    EVENT_WALK_LEFT,  /* with no footer to read, the left neighbour of `block` is walked to */
    EVENT_SWEEP,      /* deferred coalescing starts */
    EVENT_SORT,       /* all of `list` is about to be sorted by size */
    EVENT_SLIDE,      /* compaction has moved `block` down from `other` */
    EVENT_NO_ROOM,    /* the heap cannot grow by `value` bytes */
    EVENT_GATHER,     /* realloc of `block` can reach `other`, and needs `value` bytes */
    EVENT_COPY,       /* `value` bytes of payload went from `other` to `block` */
    EVENT_LINK,       /* link number `value` (a Link) of `block` now leads to `other` */
    EVENT_STORE,      /* `block.size` bytes were written at `block.address` */
} EventKind;

static inline bool changes_blocks(EventKind kind)
{
    return kind <= EVENT_MERGE;
}
static inline bool changes_lists(EventKind kind)
{
    return kind >= EVENT_ENTER && kind <= EVENT_REPLACE;
}

typedef enum { LINK_NEXT, LINK_PREV, LINK_HEAD } Link;

typedef struct {
    EventKind kind;
    unsigned list;
    Block block, other;
    uint64_t value;
} Event;

typedef struct {
    void (*notify)(void *context, const Event *event); /* NULL if nobody listens */
    void *context;
} Listener;

typedef struct {
    Block block; /* size 0 if nothing fits */
    uint64_t probes;
} SearchResult;

typedef struct {
    Address after; /* NO_BLOCK for the front of the list */
    uint64_t passed;
} ListPlace;

/* The allocator has four walks. Each can be replaced by a shortcut that gives the very same answer,
 * and the same count of steps, without taking them. */
typedef struct {
    SearchResult (*search)(void *context, unsigned list, uint64_t need);
    ListPlace (*sorted_place)(void *context, unsigned list, Block block);
    /* The free block that ends at `address`, or NO_BLOCK. */
    Address (*free_ending_at)(void *context, Address address);
    /* The first free block from `address` on that has a free right neighbour, or NO_BLOCK. Pairs
     * that an earlier sweep has looked at may be left out. */
    Address (*next_free_pair)(void *context, Address address);
} Shortcuts;

#endif
