/* The heap checker: every invariant of the allocator, verified from the bytes. */
#ifndef HEAPSCOPE_ALLOC_CHECK_H
#define HEAPSCOPE_ALLOC_CHECK_H

#include "heapscope/alloc/heap.h"
#include "heapscope/base/array.h"

typedef enum {
    PROBLEM_SENTINEL,      /* `word` holds `found`, not `expected` */
    PROBLEM_HEADER,        /* the same */
    PROBLEM_FOOTER,        /* the same */
    PROBLEM_PREV_LINK,     /* the same */
    PROBLEM_SIZE,          /* the header, `found`, gives a size that no block can have */
    PROBLEM_UNMERGED,      /* the block should have merged with the one at `found` */
    PROBLEM_WILD_LINK,     /* `word` holds `found`, which leads to no free block */
    PROBLEM_LOOP,          /* `word` holds `found`, which leads to a block that is listed already */
    PROBLEM_WRONG_CLASS,   /* the block is on list `found`, not `expected` */
    PROBLEM_OUT_OF_ORDER,  /* the block should come before the one at `found` */
    PROBLEM_UNLISTED,      /* a free block that no list leads to */
    PROBLEM_TAIL,          /* list `found` does not end where the allocator thinks */
    PROBLEM_ROVER,         /* the rover of list `found` is not on that list */
    PROBLEM_POINTER_FREED, /* the live pointer with name `found` no longer owns its block */
} ProblemKind;

typedef struct {
    ProblemKind kind;
    Address block; /* NO_BLOCK if it is about none */
    Address word;  /* likewise */
    uint64_t found, expected;
} Problem;

typedef ARRAY(Problem) Problems;

/* One bad header hides every block after it. Someone who knows what the allocator last wrote at an
 * address can name the bad header exactly, and guide the checker past it. */
typedef struct {
    Block (*block_at)(const void *context, Address address);
    const void *context;
} CheckGuide;

/* Adds what is wrong to `problems`. Safe on any bytes; takes time in proportion to the number of
 * blocks. `guide` may be NULL. */
void heap_check(const Heap *heap, const CheckGuide *guide, Problems *problems);

#endif
