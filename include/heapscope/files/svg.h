/* A heap as a vector figure, for slides, pages and print. */
#ifndef HEAPSCOPE_FILES_SVG_H
#define HEAPSCOPE_FILES_SVG_H

#include "heapscope/scene/naming.h"

/* A zeroed one gives a file with nothing but the heap. The strings may hold anything. */
typedef struct {
    const char *title;      /* of the trace. With one, the figure gets a heading. */
    const char *rival_name; /* of the second heap, if there is one */
    const char *caption;    /* markup for under the heading, or NULL */
    bool has_legend;
    bool is_to_scale; /* the map, however few the blocks */
    bool is_embedded; /* a bare <svg> that takes the width of its place in a page */
    bool is_narrow;   /* less than half as wide and with more rows, to be read on a phone */
} SvgOptions;

/* `count` is 1, or 2 for a heap and its rival. The first line opens the <svg> and the last closes
 * it. Each line between is a whole element, which refers to no other. */
void svg_add_figure(Text *text, const Scene *scenes, size_t count, SvgOptions options);

#endif
