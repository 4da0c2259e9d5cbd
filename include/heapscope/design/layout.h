/* The sizes and places that follow from the settings.
 *
 *   the heap     | list heads | padding | prologue | block | block | ... | epilogue |
 *   a used block | header | payload              | padding | footer |
 *   a free block | header | next | prev |                  | footer |
 */
#ifndef HEAPSCOPE_DESIGN_LAYOUT_H
#define HEAPSCOPE_DESIGN_LAYOUT_H

#include "heapscope/design/settings.h"
#include "heapscope/memory/memory.h"

enum {

    LARGEST_TABLED_SIZE = 4096, /* up to here, a size's list is looked up, not searched for */
};

#define UNBOUNDED UINT64_MAX

typedef struct {
    bool is_outside;    /* tags and links are in a table, and take no room */
    unsigned header;    /* bytes before the payload */
    unsigned tag;       /* bytes in the word that a header starts with, and in a footer */
    unsigned footer;    /* `tag`, or 0 if no block has one */
    unsigned used_tags; /* header and footer of a used block */
    Footer footers;     /* which blocks have one */
    unsigned untold[2]; /* bytes of a free and of a used block that its tags do not count */
    bool has_left_bits; /* in headers; with left-bit=on in footers too */
    bool has_footer_left_bits;
    unsigned link;
    unsigned links_at;                  /* where `next` is in a free block; `prev` follows it */
    unsigned prologue, epilogue, heads; /* bytes; 0 if there are none */
    uint64_t min_block, chunk, limit;
    Address first_block;
    unsigned list_count; /* an implicit list counts as one */
    uint64_t largest_in[MAX_LISTS];
    uint8_t list_of_small[LARGEST_TABLED_SIZE + 1];
} Layout;

void layout_init(Layout *layout, const Settings *settings);

/* The settings as they really apply: min-block and heap-size, and what a heap on paper lacks. */
Settings layout_effective_settings(const Settings *settings);

/* A phrase for each value that was asked for and does not apply as it is. */
void layout_list_adjustments(const Settings *settings, Words *phrases);

/* The size of the block that a request for `size` bytes needs. Never overflows: a request beyond
 * all reason needs more than any heap holds. */
uint64_t layout_need(const Layout *layout, const Settings *settings, uint64_t size);

/* The range of block sizes on a list. The largest may be UNBOUNDED. */
uint64_t layout_smallest_in(const Layout *layout, const Settings *settings, unsigned list);

static inline unsigned layout_list_of(const Layout *layout, uint64_t size)
{
    if (size <= LARGEST_TABLED_SIZE)
        return layout->list_of_small[size];
    unsigned list = layout->list_of_small[LARGEST_TABLED_SIZE];
    while (size > layout->largest_in[list] && list + 1 < layout->list_count)
        list++;
    return list;
}

#endif
