#include "heapscope/timeline/event_log.h"

#include <string.h>

#include "heapscope/alloc/tags.h"

enum { MOST_KEPT = 4096, MISSES_TOLD_SINGLY = 4 };

/* Makes room in a full array of MOST_KEPT items. How a event log starts and ends matters most, so
 * the third quarter goes. Returns the new count. */
static size_t thin_out(void *items, size_t item_size)
{
    const size_t quarter = MOST_KEPT / 4 * item_size;
    memcpy((char *)items + 2 * quarter, (char *)items + 3 * quarter, quarter);
    return MOST_KEPT / 4 * 3;
}

static void add_event(EventLog *log, const Event *event)
{
    if (log->entries.count == MOST_KEPT) {
        log->entries.count = thin_out(log->entries.items, sizeof(LoggedEvent));
        log->left_out += MOST_KEPT - log->entries.count;
    }
    ARRAY_PUSH(log->entries, (LoggedEvent){.event = *event, .number = log->events});
}

static void add_write(EventLog *log, Block written)
{
    if (log->writes.count == MOST_KEPT)
        log->writes.count = thin_out(log->writes.items, sizeof(Span));
    ARRAY_PUSH(log->writes, (Span){written.address, written.size});
}

/* The first few misses in a row are moments of their own. The rest share one. */
static void add_miss(EventLog *log, const Event *probe)
{
    if (log->misses_in_a_row++ <= MISSES_TOLD_SINGLY)
        add_event(log, probe);
    LoggedEvent *logged = &log->entries.items[log->entries.count - 1];
    logged->event = *probe;
    logged->number = log->events;
    if (probe->block.state != BLOCK_FREE && !heap_has_links(log->heap))
        logged->passed.used++;
    else if (probe->block.size < log->need)
        logged->passed.too_small++;
    else
        logged->passed.no_better++;
}

static void tracer(void *context, const Event *event)
{
    EventLog *log = context;
    log->events++;
    if (event->kind == EVENT_NEED)
        log->need = event->block.size;
    if (event->kind == EVENT_STORE) {
        add_write(log, event->block);
    } else if (event->kind == EVENT_PROBE && !event->value) {
        add_miss(log, event);
    } else {
        add_event(log, event);
        log->misses_in_a_row = 0;
    }
    if (log->events == log->pause_after)
        heap_crash(log->heap, CRASH_PAUSED, 0);
}

void event_log_clear(EventLog *log)
{
    log->entries.count = log->writes.count = 0;
    log->events = log->left_out = log->need = log->misses_in_a_row = 0;
}

void event_log_begin(EventLog *log, Heap *heap, uint64_t pause_after)
{
    event_log_clear(log);
    log->heap = heap;
    log->pause_after = pause_after;
    heap->tracer = (Listener){tracer, log};
}

void event_log_end(EventLog *log)
{
    log->heap->tracer = (Listener){0};
    log->heap = NULL;
}

void event_log_free(EventLog *log)
{
    ARRAY_FREE(log->entries);
    ARRAY_FREE(log->writes);
}

const Event *event_log_last(const EventLog *log, EventKind kind)
{
    for (size_t i = log->entries.count; i-- > 0;)
        if (log->entries.items[i].event.kind == kind)
            return &log->entries.items[i].event;
    return NULL;
}
