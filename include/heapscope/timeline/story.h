/* The events of one request, kept so that it can be told. */
#ifndef HEAPSCOPE_TIMELINE_STORY_H
#define HEAPSCOPE_TIMELINE_STORY_H

#include "heapscope/alloc/heap.h"
#include "heapscope/base/array.h"

#define NEVER UINT64_MAX

/* Blocks that a search passed over, by reason. */
typedef struct {
    uint64_t used, too_small, no_better;
} Passed;

typedef struct {
    Event event;
    uint64_t number; /* of the event within the request, from 1 */
    Passed passed;   /* for a probe: itself, and any more that were folded into it */
} Moment;

typedef struct {
    Address address;
    uint64_t size;
} Span;

/* A zeroed Story is empty. It stays small however long the request ran. */
typedef struct {
    ARRAY(Moment) moments;
    ARRAY(Span) writes;
    uint64_t events, left_out;

    Heap *heap;
    uint64_t need, pause_after, misses_in_a_row;
} Story;

/* Forgets the old story, and witnesses `heap` until story_end. Pauses the request (see crash.h)
 * after event number `pause_after`, which may be NEVER. */
void story_begin(Story *story, Heap *heap, uint64_t pause_after);
void story_end(Story *story);
void story_clear(Story *story);
void story_free(Story *story);

/* The last moment of a kind, or NULL. */
const Event *story_last(const Story *story, EventKind kind);
bool story_wrote(const Story *story, Address address, uint64_t size);

static inline uint64_t passed_total(Passed passed)
{
    return passed.used + passed.too_small + passed.no_better;
}

#endif
