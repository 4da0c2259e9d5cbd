/* All the views on one screen, arranged to suit its size. */
#ifndef HEAPSCOPE_CELLS_DASHBOARD_H
#define HEAPSCOPE_CELLS_DASHBOARD_H

#include "heapscope/cells/map.h"
#include "heapscope/cells/panels.h"

/* What the user is looking at, apart from the timeline itself. */
typedef struct {
    Address selected; /* in the selected block, or NO_BLOCK */
    MapView map;
    ListScroll lists;
    int64_t requests_scroll;
    bool lists_have_keys; /* the arrow keys follow the free list, not the addresses */
} ViewState;

/* Where things were drawn, frames included. A view that was left out has no grid. */
typedef struct {
    Pane map, lists, rival_lists, gauges, requests, source, chart, histogram;
} Dashboard;

/* `title` names what is open, as markup. `rival_name` is used only if there is a rival. */
Dashboard dashboard_draw(Pane pane, const Timeline *timeline, ViewState *view, const char *title,
                         const char *rival_name);

#endif
