/* A program's pointers, and what a request did to them, whatever the allocator. */
#ifndef HEAPSCOPE_TIMELINE_OUTCOME_H
#define HEAPSCOPE_TIMELINE_OUTCOME_H

#include <stdbool.h>

#include "heapscope/memory/block.h"

/* As a position, or as the number of a step within a request. */
#define NEVER UINT64_MAX

typedef enum { POINTER_UNSET, POINTER_NULL, POINTER_LIVE, POINTER_DANGLING } PointerState;

typedef struct {
    Address address;    /* if live or dangling, a payload or near one; else NULL_POINTER */
    uint64_t size : 61; /* what was asked for, for the whole payload */
    bool is_shared : 1; /* it is, or has been, one of several pointers into its block */
    PointerState state : 2;
} Pointer;

/* What became of a request. */
typedef struct {
    Pointer passed;   /* the pointer that it took, or overwrote, as that was before */
    int64_t inset;    /* how far into the payload that pointed. `passed` is moved back by this. */
    Address returned; /* by malloc, calloc or realloc */
    uint64_t moved;   /* bytes, by compact */
    bool failed, grew;
    bool leaked; /* the pointer that it assigned was the last to another block */
} Outcome;

#endif
