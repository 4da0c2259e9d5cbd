/* What the files that draw the map share. */
#ifndef HEAPSCOPE_CELLS_MAP_PARTS_H
#define HEAPSCOPE_CELLS_MAP_PARTS_H

#include "heapscope/cells/map.h"

typedef struct {
    Pane pane;
    const Scene *scene;
    const MapPlan *plan;
} Canvas;

/* A cell's place on the pane: its column, and the first line of its row. */
typedef struct {
    int x, y;
} Spot;

static inline bool canvas_shows(const Canvas *canvas, Address address)
{
    return address >= canvas->plan->top && address < map_bottom(canvas->plan);
}

/* Cells are numbered from 0 at the top left, and run on from row to row. */
static inline Spot spot_of_cell(const Canvas *canvas, int cell)
{
    const MapPlan *plan = canvas->plan;
    return (Spot){plan->gutter + cell % plan->cells, cell / plan->cells * (plan->band + plan->gap)};
}

/* The cell that `address` lies in. */
static inline Spot spot_of(const Canvas *canvas, Address address)
{
    return spot_of_cell(canvas, (int)((address - canvas->plan->top) / canvas->plan->scale));
}

/* Whether the heap is small enough, and shown large enough, for its links to be drawn. */
bool map_shows_links(const Scene *scene, const MapPlan *plan);
void map_draw_links(const Canvas *canvas);

/* Writes a block's name and size on the cells from `first` up to `end`, as far as they fit. */
void map_draw_label(const Canvas *canvas, OwnedBlock owned, Style tone, int first, int end);

#endif
