/* What the files that write SVG share: the figure's measures, colours and simplest shapes. */
#ifndef HEAPSCOPE_FILES_SVG_FIGURE_H
#define HEAPSCOPE_FILES_SVG_FIGURE_H

#include <stdio.h>

#include "heapscope/scene/scene.h"

enum {
    WIDTH = 1280,
    LEFT = 120,
    ROW_WIDTH = 1100,
    CORNER = 6,
    LANES = 5,
    TOP = 120,
    MOST_ROWS = 8,
    MOST_BLOCKS = 400,
    MOST_ARROWS = 24,
    SHADED_ROWS = 16,
    SHADED_CELLS = 160,
};

#define INK "#1d2733"
#define FAINT "#66707c"
#define TAG "#16325c"
#define PAYLOAD "#2f6fd0"
#define PADDING "#c5dbfa"
#define FREE "#f1f2f4"
#define FREE_TAG "#7c8794"
#define LINK "#00806e"
#define LINK_FIELD "#a9e0d6"
#define SENTINEL "#c9ccd1"
#define CHANGED "#f08c00"
#define ALERT "#d6204a"

typedef struct {
    FILE *stream;
    const Scene *scene;
    Address extent;
    uint64_t row_bytes;
    int rows, band, pitch;
    bool is_shaded, has_arrows;
} Figure;

typedef struct {
    double x, y, width;
} Box;

/* `words` may be any string. */
void figure_text(const Figure *figure, double x, double y, const char *attributes,
                 const char *words);
void figure_box(const Figure *figure, Box box, int height, const char *attributes);

/* The part of a range that lies in the row of its start. */
Box figure_box_of(const Figure *figure, Address start, Address end);

/* Draws a range of addresses, row by row, and returns the widest of its boxes. */
Box figure_range(const Figure *figure, Address start, Address end, const char *attributes);

/* `arrows` counts those drawn so far. */
void figure_links(const Figure *figure, unsigned list, int *arrows);

#endif
