/* What the files that lay out a figure share. A block takes one of these forms:
 *
 *   roomy     0x0018 a→0x0020            0x0048
 *             │      │   48 B   │·│      │      │      │      │ 64 B  │      │
 *             │ 48/1 │    a     │·│ 48/1 │ 64/0 │ next │ prev │ free  │ 64/0 │
 *             │      │ asked 24 │·│      │      │      │      │ was b │      │
 *
 *   tight     the same, without the margins, and with links only where they fit
 *
 *   narrow    the same, with the heap's ends as mere strips, and "asked 24" only where it fits
 *
 *   stacked   │48/1  │64/0  │
 *             │  a   │was b │
 *             │··48/1│  64/0│
 */
#ifndef HEAPSCOPE_CELLS_FIGURE_PARTS_H
#define HEAPSCOPE_CELLS_FIGURE_PARTS_H

#include "block_look.h"
#include "heapscope/cells/figure.h"

enum { LINK_CHANNELS = 3 }; /* columns at the right, in which arrows get from row to row */

typedef enum { FORM_ROOMY, FORM_TIGHT, FORM_NARROW, FORM_STACKED } Form;

typedef struct {
    Form form;
    int band; /* the lines that a block takes */
    enum {
        CAPTIONS_ALL,
        CAPTIONS_SOME,
        CAPTIONS_NONE
    } captions; /* a line of addresses above each row */
    bool has_arrows;
} Shape;

/* A tag or a link. */
typedef struct {
    bool exists, is_damaged;
    Label value, note;
} Field;

/* A block, or the bytes at one end of the heap that are in none. */
typedef struct {
    OwnedBlock owned; /* of size 0 at an end */
    bool is_filler;   /* an end or a wall, whose size is of no interest */
    bool is_damaged;
    BlockWords words;
    Label address, pointer, former; /* "0x0018", "a→0x0020", "was a" */
    Field header, footer, links[2];
    Address next_written; /* where its next link leads, if the last request wrote that */
    int next_link;        /* which of `links` that is */
    uint64_t payload, padding;

    Label place, brief_place; /* on its list: "≤32 head", "≤32#1" */
    bool has_arrow_in, has_arrow_out;

    uint64_t drawn_size; /* less than its size, if it is very large */
    int least_width, row;
    bool is_shortened;
    Box box;
} Slot;

typedef struct {
    size_t from, to;       /* slots */
    int lanes[2], channel; /* under `from` and under `to`, from 1; and at the right, from 0 */
} Link;

/* A figure in the making. */
typedef struct {
    const Scene *scene;
    Shape shape;
    ARRAY(Slot) slots;
    ARRAY(Link) links;
    bool has_places, may_have_links;
    bool has_stray_link; /* one that leads to no block, and so can't be drawn */
    uint64_t typical_size;
    int rows, row_width;
} Draft;

/* figure_read.c */
Draft draft_of(const Scene *scene);
void draft_free(Draft *draft);

/* figure_block.c */
int slot_least_width(const Slot *slot, Shape shape);
int slot_arrow_out_x(const Slot *slot, Shape shape);
void slot_add_marks(Figure *figure, const Draft *draft, const Slot *slot);

/* figure_links.c. The first is false if the arrows would be too tangled to follow. */
bool links_route(Draft *draft);
int links_lanes_under(const Draft *draft, int row);
void links_add_arrows(Figure *figure, const Draft *draft);

#endif
