/* Choosing a figure's shape, and giving each block its row and its width. A block is never split
 * between rows. Widths follow sizes, as far as the words in small blocks allow. */
#include <stdlib.h>

#include "figure_parts.h"

enum { LARGE = 4 }; /* times the typical size: no block is drawn larger than twice this */

/* The first that fits is taken. Every link is drawn, or none is. */
/* clang-format off */
static const Shape SHAPES[] = {
    {FORM_ROOMY,   7, CAPTIONS_ALL,  true},
    {FORM_ROOMY,   5, CAPTIONS_ALL,  true},
    {FORM_ROOMY,   3, CAPTIONS_ALL,  true},
    {FORM_TIGHT,   5, CAPTIONS_ALL,  true},
    {FORM_TIGHT,   3, CAPTIONS_ALL,  true},
    {FORM_NARROW,  3, CAPTIONS_ALL,  true},
    {FORM_STACKED, 3, CAPTIONS_ALL,  true},
    {FORM_STACKED, 3, CAPTIONS_SOME, true},
    {FORM_NARROW,  2, CAPTIONS_ALL,  true},
    {FORM_STACKED, 2, CAPTIONS_SOME, true},
    {FORM_ROOMY,   3, CAPTIONS_ALL,  false},
    {FORM_TIGHT,   3, CAPTIONS_ALL,  false},
    {FORM_NARROW,  3, CAPTIONS_ALL,  false},
    {FORM_STACKED, 3, CAPTIONS_ALL,  false},
    {FORM_NARROW,  2, CAPTIONS_ALL,  false},
    {FORM_STACKED, 2, CAPTIONS_ALL,  false},
    {FORM_STACKED, 2, CAPTIONS_SOME, false},
    {FORM_STACKED, 2, CAPTIONS_NONE, false},
};
/* clang-format on */

#define FOR_EACH_SLOT(slot, draft)                                                                 \
    for (size_t index = 0; index < (draft)->slots.count; index++)                                  \
        for (Slot * (slot) = &(draft)->slots.items[index]; slot; (slot) = NULL)

static bool is_free_tail(const Draft *draft, const Slot *slot)
{
    const Block block = slot->owned.block;
    return block.size && block.state == BLOCK_FREE && block_end(block) == draft->scene->blocks_end;
}

static int compare_sizes(const void *a, const void *b)
{
    const uint64_t *left = a, *right = b;
    return (*left > *right) - (*left < *right);
}

/* The median. Most heaps end in a large free block, which is typical of nothing, and nor is the
 * buffer that printf takes. */
static uint64_t typical_size(const Draft *draft)
{
    uint64_t sizes[MOST_FIGURE_BLOCKS];
    size_t count = 0;
    FOR_EACH_SLOT(slot, draft)
    if (!slot->is_filler && !is_free_tail(draft, slot) &&
        !block_is_from_library(draft->scene, slot->owned) && count < COUNT_OF(sizes))
        sizes[count++] = slot->owned.block.size;
    qsort(sizes, count, sizeof *sizes, compare_sizes);
    return count ? sizes[(count - 1) / 2] : max_u64(draft->scene->stats.heap_size, 1);
}

static void limit_sizes(Draft *draft)
{
    uint64_t largest = draft->typical_size = typical_size(draft);
    FOR_EACH_SLOT(slot, draft)
    {
        const uint64_t size = slot->is_filler ? 0 : slot->owned.block.size;
        const uint64_t limit =
            is_free_tail(draft, slot) ? largest + largest / 2 : LARGE * draft->typical_size;
        slot->drawn_size = size > 2 * limit ? limit : size;
        largest = max_u64(largest, slot->drawn_size);
    }
}

static int columns_for(const Draft *draft, uint64_t size, double scale)
{
    const double columns = (double)size * scale;
    return columns < draft->row_width ? (int)columns : draft->row_width;
}

/* `scale` is in columns to a byte. An end of the heap stays beside its block. Returns the rows. */
static int break_into_rows(Draft *draft, double scale)
{
    const size_t count = draft->slots.count;
    int row = 0, x = 0;
    for (size_t i = 0; i < count; i++) {
        Slot *slot = &draft->slots.items[i];
        const int end = i + 2 == count && slot[1].is_filler ? slot[1].least_width : 0;
        const int start = i == 1 && slot[-1].is_filler ? x : 0;
        slot->box.width = max_int(
            min_int(columns_for(draft, slot->drawn_size, scale), draft->row_width - start - end),
            slot->least_width);
        if (x > 0 && x + slot->box.width + end > draft->row_width) {
            row++;
            x = 0;
        }
        slot->row = row;
        x += slot->box.width;
    }
    return draft->rows = row + 1;
}

/* The largest that needs no more rows than the words do. It goes in steps, and leaves room for a
 * few more blocks at first, so that most requests move nothing but their own block. */
static double choose_scale(Draft *draft)
{
    const double step = 0.875;
    const int rows = break_into_rows(draft, 0);
    double scale = 64;
    while (scale * (double)draft->typical_size > draft->row_width / (rows == 1 ? 4.0 : 2.0))
        scale *= step;
    while (break_into_rows(draft, scale) > rows)
        scale *= step;
    return scale;
}

/* Shortened blocks take what a row has left. Then all share the rest, unless that would make them
 * look larger than their like in other rows. */
static void fill_row(const Draft *draft, Slot *first, Slot *end, double scale)
{
    const bool is_last_of_many = first->row > 0 && first->row + 1 == draft->rows;
    int spare = draft->row_width, stretchable = 0;
    for (const Slot *slot = first; slot < end; slot++)
        spare -= slot->box.width;
    for (Slot *slot = end; slot-- > first;) {
        if (slot->is_filler)
            continue;
        const int whole = columns_for(draft, slot->owned.block.size, scale);
        const int most = is_last_of_many ? draft->row_width / 2 : draft->row_width;
        const int extra = clamp_int(min_int(whole, most) - slot->box.width, 0, spare);
        slot->box.width += extra;
        spare -= extra;
        stretchable += slot->box.width;
        slot->is_shortened = slot->drawn_size < slot->owned.block.size &&
                             (slot->box.width < whole || whole == draft->row_width ||
                              slot->box.width == slot->least_width);
    }
    if (draft->rows > 1 && spare > draft->row_width / 6)
        spare = 0;
    for (int x = 0; first < end; x += first++->box.width) {
        const int width = first->is_filler ? 0 : first->box.width;
        const int extra = stretchable ? spare * width / stretchable : 0;
        first->box.x = x;
        first->box.width += extra;
        spare -= extra;
        stretchable -= width;
    }
}

static void fill_rows(Draft *draft, double scale)
{
    break_into_rows(draft, scale);
    for (size_t first = 0, end = 0; first < draft->slots.count; first = end) {
        Slot *slots = draft->slots.items;
        while (end < draft->slots.count && slots[end].row == slots[first].row)
            end++;
        fill_row(draft, slots + first, slots + end, scale);
    }
}

/* With `gap` lines between rows. Returns the height. */
static int stack_rows(Draft *draft, int gap)
{
    const Shape shape = draft->shape;
    int bottom = -gap, top = 0, row = -1;
    FOR_EACH_SLOT(slot, draft)
    {
        if (slot->row != row) {
            row = slot->row;
            top = bottom + gap + (shape.captions != CAPTIONS_NONE);
            bottom = top + shape.band + draft->has_places + links_lanes_under(draft, row);
        }
        slot->box.y = top;
        slot->box.height = shape.band;
    }
    return bottom;
}

/* False if a block would be wider than a row. */
static bool take_shape(Draft *draft, Shape shape, int width)
{
    int widest = 0;
    draft->shape = shape;
    draft->row_width = width;
    FOR_EACH_SLOT(slot, draft)
    {
        slot->least_width = slot_least_width(slot, shape);
        widest = max_int(widest, slot->least_width);
    }
    if (shape.has_arrows && draft->may_have_links && break_into_rows(draft, 0) > 1)
        draft->row_width -= 1 + LINK_CHANNELS;
    return widest <= draft->row_width;
}

/* Rows need a line between them, and tall blocks are for few rows. Margins are not worth a row that
 * holds only the free end of the heap, nor a third row for arrows to find their way round. */
static bool suits_rows(const Draft *draft)
{
    const Shape shape = draft->shape;
    if (draft->rows == 1)
        return true;
    if (shape.captions == CAPTIONS_NONE || shape.band > (draft->rows == 2 ? 5 : 3))
        return false;
    const Slot *last_row = &draft->slots.items[draft->slots.count - 1];
    while (last_row[-1].row == last_row->row)
        last_row--;
    return shape.form != FORM_ROOMY ||
           (draft->rows == 2 ? !is_free_tail(draft, last_row)
                             : !shape.has_arrows || !draft->may_have_links);
}

static bool is_allowed(Shape shape, FigureRoom room)
{
    return shape.band <= room.tallest_block &&
           (!room.is_complete || (shape.band >= 3 && shape.captions == CAPTIONS_ALL));
}

static bool try_shape(Draft *drafts, size_t count, Shape shape, int width, int height)
{
    double scale = 0;
    for (size_t i = 0; i < count; i++) {
        if (!take_shape(&drafts[i], shape, width) ||
            break_into_rows(&drafts[i], 0) * shape.band > height)
            return false;
        const double own = choose_scale(&drafts[i]);
        scale = i == 0 || own < scale ? own : scale;
    }
    for (Draft *draft = drafts; draft < drafts + count; draft++) {
        fill_rows(draft, scale);
        if (!suits_rows(draft) || (shape.has_arrows && !links_route(draft)) ||
            stack_rows(draft, 0) > height)
            return false;
    }
    return true;
}

static Figure finish(Draft *draft, int height)
{
    Figure figure = {.height = stack_rows(draft, 1)};
    if (figure.height > height)
        figure.height = stack_rows(draft, 0);
    FOR_EACH_SLOT(slot, draft)
    slot_add_marks(&figure, draft, slot);
    links_add_arrows(&figure, draft);
    return figure;
}

bool figures_plan(Figure *figures, const Scene *scenes, size_t count, FigureRoom room)
{
    enum { FEWEST_CELLS_IN_A_BLOCK = 8 };
    const int most =
        min_int(room.width * room.height / FEWEST_CELLS_IN_A_BLOCK, MOST_FIGURE_BLOCKS);
    for (size_t i = 0; i < count; i++)
        if (scenes[i].block_count == 0 || scenes[i].block_count > (uint64_t)max_int(most, 0))
            return false;
    Draft drafts[2] = {{0}};
    for (size_t i = 0; i < count; i++) {
        drafts[i] = draft_of(&scenes[i]);
        limit_sizes(&drafts[i]);
    }
    bool fits = false;
    for (size_t shape = 0; shape < COUNT_OF(SHAPES) && !fits; shape++)
        fits = is_allowed(SHAPES[shape], room) &&
               try_shape(drafts, count, SHAPES[shape], room.width, room.height);
    for (size_t i = 0; i < count; i++) {
        if (fits)
            figures[i] = finish(&drafts[i], room.height);
        draft_free(&drafts[i]);
    }
    return fits;
}

void figure_free(Figure *figure)
{
    ARRAY_FREE(figure->marks);
    ARRAY_FREE(figure->arrows);
}
