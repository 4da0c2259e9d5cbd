#include "heapscope/timeline/story.h"

#include <string.h>

#include "heapscope/alloc/tags.h"

enum { MOST_KEPT = 4096, MISSES_TOLD_SINGLY = 4 };

/* Makes room in a full array of MOST_KEPT items. How a story starts and ends matters most, so the
 * third quarter goes. Returns the new count. */
static size_t thin_out(void *items, size_t item_size)
{
    const size_t quarter = MOST_KEPT / 4 * item_size;
    memcpy((char *)items + 2 * quarter, (char *)items + 3 * quarter, quarter);
    return MOST_KEPT / 4 * 3;
}

static void add_moment(Story *story, const Event *event)
{
    if (story->moments.count == MOST_KEPT) {
        story->moments.count = thin_out(story->moments.items, sizeof(Moment));
        story->left_out += MOST_KEPT - story->moments.count;
    }
    ARRAY_PUSH(story->moments, (Moment){.event = *event, .number = story->events});
}

static void add_write(Story *story, Block written)
{
    if (story->writes.count == MOST_KEPT)
        story->writes.count = thin_out(story->writes.items, sizeof(Span));
    ARRAY_PUSH(story->writes, (Span){written.address, written.size});
}

/* The first few misses in a row are moments of their own. The rest share one. */
static void add_miss(Story *story, const Event *probe)
{
    if (story->misses_in_a_row++ <= MISSES_TOLD_SINGLY)
        add_moment(story, probe);
    Moment *moment = &story->moments.items[story->moments.count - 1];
    moment->event = *probe;
    moment->number = story->events;
    if (probe->block.state != BLOCK_FREE && !heap_has_links(story->heap))
        moment->passed.used++;
    else if (probe->block.size < story->need)
        moment->passed.too_small++;
    else
        moment->passed.no_better++;
}

static void witness(void *context, const Event *event)
{
    Story *story = context;
    story->events++;
    if (event->kind == EVENT_NEED)
        story->need = event->block.size;
    if (event->kind == EVENT_STORE) {
        add_write(story, event->block);
    } else if (event->kind == EVENT_PROBE && !event->value) {
        add_miss(story, event);
    } else {
        add_moment(story, event);
        story->misses_in_a_row = 0;
    }
    if (story->events == story->pause_after)
        heap_crash(story->heap, CRASH_PAUSED, 0);
}

void story_clear(Story *story)
{
    story->moments.count = story->writes.count = 0;
    story->events = story->left_out = story->need = story->misses_in_a_row = 0;
}

void story_begin(Story *story, Heap *heap, uint64_t pause_after)
{
    story_clear(story);
    story->heap = heap;
    story->pause_after = pause_after;
    heap->witness = (Listener){witness, story};
}

void story_end(Story *story)
{
    story->heap->witness = (Listener){0};
    story->heap = NULL;
}

void story_free(Story *story)
{
    ARRAY_FREE(story->moments);
    ARRAY_FREE(story->writes);
}

const Event *story_last(const Story *story, EventKind kind)
{
    for (size_t i = story->moments.count; i-- > 0;)
        if (story->moments.items[i].event.kind == kind)
            return &story->moments.items[i].event;
    return NULL;
}

bool story_wrote(const Story *story, Address address, uint64_t size)
{
    for (size_t i = 0; i < story->writes.count; i++) {
        const Span span = story->writes.items[i];
        if (span.address < address + size && address < span.address + span.size)
            return true;
    }
    return false;
}
