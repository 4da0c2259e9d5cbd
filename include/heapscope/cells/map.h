/* The heap drawn to scale, in rows. Drawing costs the cells shown, not the blocks. */
#ifndef HEAPSCOPE_CELLS_MAP_H
#define HEAPSCOPE_CELLS_MAP_H

#include "heapscope/cells/legend.h"
#include "heapscope/scene/naming.h"

typedef struct {
    uint64_t scale;     /* bytes in a cell */
    uint64_t fit_scale; /* the one at which everything shows */
    int gutter, cells;  /* columns: the address, then the blocks */
    int band, gap;      /* lines in a row, and between two */
    int rows;
    Address top, extent; /* the first address shown, and the end of what is worth showing */
    bool is_figure;      /* the figure was drawn in its place */
} MapPlan;

/* What the user has chosen. A zeroed one shows the whole heap, as a figure if that fits. */
typedef struct {
    bool is_to_scale; /* even where a figure would fit */
    uint64_t scale;   /* 0 to fit */
    Address top;
    Address followed; /* the map scrolls to a new focus, and then leaves the user alone */
    MapPlan last;     /* as last planned */
} MapView;

/* Plans for `count` heaps, to be drawn at one scale in panes of this size, and scrolls `view`. */
MapPlan map_plan(MapView *view, const Scene *scenes, size_t count, int width, int height);

static inline uint64_t map_row_bytes(const MapPlan *plan)
{
    return plan->scale * (uint64_t)plan->cells;
}
static inline Address map_bottom(const MapPlan *plan)
{
    return plan->top + map_row_bytes(plan) * (uint64_t)plan->rows;
}

/* Positive steps zoom in, by a factor of two each. Both start from the last plan. */
void map_zoom(MapView *view, int steps);
void map_scroll(MapView *view, int rows);
void map_set_scale(MapView *view, uint64_t scale);

/* Either way, the whole heap comes into view. */
void map_show_to_scale(MapView *view, bool is_to_scale);

/* The end of what is worth showing of a heap: short of its real end if a huge tail is untouched. */
Address map_extent(const Scene *scene);

Legend map_draw(Pane pane, const Scene *scene, const MapPlan *plan);

/* How much is out of sight. */
void map_add_hidden(Text *text, const Scene *scene, const MapPlan *plan);

#endif
