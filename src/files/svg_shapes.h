/* The simplest shapes of SVG, for the files that draw a heap with them. Styles are attributes,
 * since slide programs ignore CSS, and the colours are the screen's. */
#ifndef HEAPSCOPE_FILES_SVG_SHAPES_H
#define HEAPSCOPE_FILES_SVG_SHAPES_H

#include "heapscope/cells/figure.h"

enum { COLUMN = 10, LINE = 24, TYPE_SIZE = 17 }; /* in the units of the drawing */

typedef struct {
    Text *text;
    int top;     /* of the part that is being drawn */
    int columns; /* across the drawing */
} Svg;

/* "#005fd7" */
Label svg_ink(Style style);
Label svg_paper(Style style);

/* These two take units, not columns and lines. `words` may be any string. */
void svg_add_rect(const Svg *svg, Box box, const char *attributes);
void svg_add_text(const Svg *svg, Spot baseline, const char *attributes, const char *words);

/* svg_figure.c */
void svg_add_marks(const Svg *svg, const Figure *figure);

/* svg_map.c. It returns the lines that it took, and adds to `legend`. */
int svg_add_map(const Svg *svg, const Scene *scene, Address extent, Legend *legend);

#endif
