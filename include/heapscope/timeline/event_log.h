/* The events of one request, kept so that it can be told. */
#ifndef HEAPSCOPE_TIMELINE_EVENT_LOG_H
#define HEAPSCOPE_TIMELINE_EVENT_LOG_H

#include "heapscope/alloc/heap.h"
#include "heapscope/base/array.h"
#include "heapscope/timeline/outcome.h"

/* Blocks that a search passed over, by reason. */
typedef struct {
    uint64_t used, too_small, no_better;
} Passed;

typedef struct {
    Event event;
    uint64_t number; /* of the event within the request, from 1 */
    Passed passed;   /* for a probe: itself, and any more that were folded into it */
} LoggedEvent;

/* A zeroed EventLog is empty. It stays small however long the request ran. */
typedef struct {
    ARRAY(LoggedEvent) entries;
    ARRAY(Span) writes;
    uint64_t events, left_out;

    Heap *heap;
    uint64_t need, pause_after, misses_in_a_row;
} EventLog;

/* Forgets the old event log, and traces `heap` until event_log_end. Pauses the request (see
 * crash.h) after event number `pause_after`, which may be NEVER. */
void event_log_begin(EventLog *log, Heap *heap, uint64_t pause_after);
void event_log_end(EventLog *log);
void event_log_clear(EventLog *log);
void event_log_free(EventLog *log);

/* The last moment of a kind, or NULL. */
const Event *event_log_last(const EventLog *log, EventKind kind);

static inline uint64_t passed_total(Passed passed)
{
    return passed.used + passed.too_small + passed.no_better;
}

#endif
