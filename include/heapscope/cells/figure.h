/* A small heap as a textbook would draw it: each block whole, with its name and its tags' values,
 * and not to scale. It is laid out once, in columns and lines, for the screen and for SVG. */
#ifndef HEAPSCOPE_CELLS_FIGURE_H
#define HEAPSCOPE_CELLS_FIGURE_H

#include "heapscope/cells/legend.h"
#include "heapscope/scene/naming.h"

enum { MOST_FIGURE_BLOCKS = 400, MOST_CORNERS = 6 };

typedef struct {
    int x, y;
} Spot;

typedef struct {
    int x, y, width, height;
} Box;

typedef enum {
    MARK_FIELD,   /* a box that is filled with `character` */
    MARK_WORDS,   /* from the left of its box */
    MARK_CENTRED, /* words in the middle of it */
    MARK_CUT,     /* where a block has been shortened */
    MARK_OUTLINE, /* round a whole block, and the last of its marks */
} MarkKind;

typedef struct {
    MarkKind kind;
    Box box;
    Style style;
    uint32_t character;
    Label words;   /* they fit the box */
    Address block; /* that words or an outline belong to, or NO_BLOCK */
} Mark;

/* A next link. It starts and ends in the line under a row, and points up. */
typedef struct {
    Spot corners[MOST_CORNERS];
    int count;
} Arrow;

typedef struct {
    int height;
    ARRAY(Mark) marks; /* later ones lie on top */
    ARRAY(Arrow) arrows;
    Legend legend;
} Figure;

/* What each heap gets. */
typedef struct {
    int width, height;
    int tallest_block; /* in lines */
    bool is_complete;  /* no footer or address may be left out to save room */
} FigureRoom;

/* Lays out `count` heaps, 1 or 2, in the same way. False, with nothing to free, if their blocks do
 * not fit. */
bool figures_plan(Figure *figures, const Scene *scenes, size_t count, FigureRoom room);
void figure_free(Figure *figure);

void figure_draw(Pane pane, const Figure *figure);

#endif
