/* What the marks in a picture mean. Whatever draws notes the keys that it used, so that a legend
 * has those and no others. */
#ifndef HEAPSCOPE_CELLS_LEGEND_H
#define HEAPSCOPE_CELLS_LEGEND_H

#include "heapscope/cells/grid.h"

/* In order of importance, since the last may not fit. */
typedef enum {
    LEGEND_DAMAGED,
    LEGEND_TAG_VALUE,
    LEGEND_HEADER,
    LEGEND_FOOTER,
    LEGEND_PAYLOAD,
    LEGEND_USED,
    LEGEND_SHARE,
    LEGEND_TAGS_AND_PADDING,
    LEGEND_PADDING,
    LEGEND_FREE,
    LEGEND_HOLE,
    LEGEND_LOST,
    LEGEND_UNKNOWN,
    LEGEND_SHORTENED,
    LEGEND_SELECTED,
    LEGEND_SELECTED_DOT,
    LEGEND_CHANGED,
    LEGEND_CHANGED_DOT,
    LEGEND_LEFT_BIT,
    LEGEND_ARROW,
    LEGEND_PLACE,
    LEGEND_WALL,
    LEGEND_SENTINEL,
    LEGEND_OVERHEAD,
    LEGEND_COUNT,
} LegendKey;

typedef struct {
    Style style;
    const char *sample, *meaning;
} LegendEntry;

extern const LegendEntry LEGEND_ENTRIES[LEGEND_COUNT];

typedef uint32_t Legend; /* a bit for each key */

static inline Legend legend_of(LegendKey key)
{
    return UINT32_C(1) << key;
}

/* As many of its entries as fit in `width` columns, as markup. */
void legend_add(Text *text, Legend legend, int width);

#endif
