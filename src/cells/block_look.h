/* What a block says and how it stands out, the same in the figure and on the map to scale. */
#ifndef HEAPSCOPE_CELLS_BLOCK_LOOK_H
#define HEAPSCOPE_CELLS_BLOCK_LOOK_H

#include "heapscope/cells/legend.h"
#include "heapscope/scene/naming.h"

typedef struct {
    Label name;  /* "a", "free" */
    Label size;  /* of the whole block */
    Label asked; /* "asked 24", unless that is the whole block */
    Label both;  /* "24 of 48 B", or else the size */
} BlockWords;

bool block_has_name(const Scene *scene, OwnedBlock owned);
BlockWords block_words(const Scene *scene, OwnedBlock owned);

typedef struct {
    Style tone;
    uint32_t opening, closing, dot;
    Legend legend, dot_legend;
    bool stands_out;
} Emphasis;

Emphasis block_emphasis(const Scene *scene, OwnedBlock owned);

/* Whether the C library took it for its own use. */
bool block_is_from_library(const Scene *scene, OwnedBlock owned);

/* How a part other than a tag is filled. */
typedef struct {
    uint32_t character;
    Style style;
    Legend legend;
} Fill;

Fill block_fill(const Scene *scene, OwnedBlock owned, Style tone, PartKind kind);

/* The first of the wordings that is not empty and fits, or else an empty one. */
Label first_fitting(int width, const Label *wordings, size_t count);

#define FIRST_FITTING(width, ...)                                                                  \
    first_fitting(width, (const Label[]){__VA_ARGS__}, COUNT_OF(((const Label[]){__VA_ARGS__})))

/* With an ellipsis in place of what does not fit. */
Label label_cut(Label label, int width);

#endif
