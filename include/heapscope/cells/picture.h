/* The picture of a heap, or of two alike: the figure if it fits and is wanted, or else the map. */
#ifndef HEAPSCOPE_CELLS_PICTURE_H
#define HEAPSCOPE_CELLS_PICTURE_H

#include "heapscope/cells/figure.h"
#include "heapscope/cells/map.h"

typedef struct {
    const Scenes *scenes;
    MapPlan map;
    Figure figures[2]; /* if the map's `is_figure` is set */
} Picture;

/* What each heap gets. */
typedef struct {
    int width;
    int figure_height, map_height; /* at most */
    bool is_screen;                /* then lines left over are wasted, so blocks may be tall */
} PictureRoom;

Picture picture_plan(const Scenes *scenes, MapView *view, PictureRoom room);
void picture_free(Picture *picture);

/* `side` is 0, or 1 for the rival. */
int picture_height(const Picture *picture, size_t side);
Legend picture_draw(Pane pane, const Picture *picture, size_t side);

/* "Heap  544 B · 4 B a cell", and what is out of sight. */
void picture_add_caption(Text *text, const Picture *picture, size_t side, const char *rival_name);
void picture_add_hidden(Text *text, const Picture *picture, size_t side);

#endif
