/* The smaller views. Each is a file of its own. */
#ifndef HEAPSCOPE_CELLS_PANELS_H
#define HEAPSCOPE_CELLS_PANELS_H

#include "heapscope/cells/grid.h"
#include "heapscope/scene/naming.h"
#include "heapscope/timeline/timeline.h"

/* A zeroed one is at the top. */
typedef struct {
    uint64_t first_line;
    Address followed; /* the panel scrolls to a new focus, and then leaves the user alone */
} ListScroll;

/* Says in `hidden` how many lines did not fit. */
void lists_draw(Pane pane, const Scene *scene, ListScroll *scroll, Text *hidden);

/* `count` is 1, or 2 for two designs side by side. It writes its own titles on `frame`. */
void gauges_draw(Pane frame, const Scene *scenes, size_t count);

/* `scroll` is in requests, from the position. */
void requests_draw(Pane pane, const Timeline *timeline, const Scene *scene, int64_t scroll);

/* The last two are for a scene whose source is available. */
bool source_is_available(const Scene *scene);
void source_draw(Pane pane, const Scene *scene);
void source_add_title(Text *text, const Scene *scene);

/* Payload, heap size and fragmentation over the whole trace. Both sides get one scale. */
void chart_draw(Pane pane, const Scenes *scenes, size_t side);

/* How many free blocks there are of each size. */
void histogram_draw(Pane pane, const Scene *scene);

#endif
