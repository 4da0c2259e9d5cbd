/* Choosing the map's scale and shape, and which part of the heap to show. */
#include "heapscope/cells/map.h"

enum { LEAST_EXTENT = 544, LEAST_TYPICAL = 32 };

/* Tall rows are easier to read, as long as they leave blocks wide enough to be labelled. */
static const struct {
    int band, gap;
    uint64_t cells_in_a_block;
} SHAPES[] = {{2, 1, 8}, {1, 1, 6}, {1, 0, 0}};

Address map_extent(const Scene *scene)
{
    const Block last = scene_block_at(scene, scene->blocks_end - 1).block;
    if (last.size == 0 || last.state != BLOCK_FREE)
        return scene->stats.heap_size;
    /* In steps, so that the scale does not creep with every request. */
    const Address touched = max_u64(last.address, scene->highest_payload_end);
    const Address extent = max_u64(
        align_up(touched + touched / 6 + 1, power_of_two_up(touched / 8 + 1)), LEAST_EXTENT);
    return scene->stats.heap_size / 3 > extent ? extent : scene->stats.heap_size;
}

/* The median size of a sample of the blocks. A mean would let one huge block hide all the small
 * ones. Most heaps end in a large free block, which is typical of nothing, so the last is left out.
 */
static uint64_t typical_block(const Scene *scene)
{
    enum { SAMPLE = 31 };
    const uint64_t blocks = minus_or_zero(scene->block_count, 1);
    const size_t count = (size_t)min_u64(blocks, SAMPLE);
    uint64_t sorted[SAMPLE] = {0};
    for (size_t i = 0; i < count; i++) {
        const uint64_t size = scene_nth_block(scene, blocks * i / count).size;
        size_t place = i;
        for (; place > 0 && sorted[place - 1] > size; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = size;
    }
    return max_u64(max_u64(sorted[count / 2], LEAST_TYPICAL), scene->traits.min_block);
}

static int rows_in(int height, size_t shape)
{
    return (height + SHAPES[shape].gap) / (SHAPES[shape].band + SHAPES[shape].gap);
}

/* Up to the size of a word it is a power of two, so that all words are drawn alike. Beyond that it
 * goes in finer steps, so that the map fills its pane. */
static uint64_t scale_to_fit(const MapPlan *plan, int rows)
{
    const uint64_t least =
        max_u64(divide_up(plan->extent, (uint64_t)plan->cells * (uint64_t)max_int(rows, 1)), 1);
    return least <= 8 ? power_of_two_up(least)
                      : align_up(least, max_u64(power_of_two_down(least) / 16, 2));
}

/* Takes the tallest shape that suits `scale`, or, for 0, that suits the scale at which it fits. */
static void choose_shape(MapPlan *plan, uint64_t scale, uint64_t typical, int height)
{
    enum { ROWS_TO_SCROLL_IN = 5 };
    size_t shape = 0;
    for (;; shape++) {
        const int rows = rows_in(height, shape);
        const uint64_t fitting = scale_to_fit(plan, rows);
        plan->scale = scale ? scale : fitting;
        const bool enough_rows =
            rows >= 2 &&
            (plan->scale >= fitting || rows >= ROWS_TO_SCROLL_IN || SHAPES[shape].band == 1);
        if (shape + 1 == COUNT_OF(SHAPES) ||
            (enough_rows && typical / plan->scale >= SHAPES[shape].cells_in_a_block))
            break;
    }
    plan->band = SHAPES[shape].band;
    plan->gap = SHAPES[shape].gap;
    plan->rows = (int)min_u64((uint64_t)max_int(rows_in(height, shape), 1),
                              divide_up(plan->extent, map_row_bytes(plan)));
}

static void scroll_to(MapPlan *plan, MapView *view, Address focus)
{
    const uint64_t row_bytes = map_row_bytes(plan), rows = (uint64_t)plan->rows;
    uint64_t top_row = view->top / row_bytes;
    const uint64_t focus_row = focus / row_bytes;
    if (focus != view->followed && focus != NO_BLOCK &&
        (focus_row < top_row || focus_row >= top_row + rows))
        top_row = minus_or_zero(focus_row, rows / 2);
    view->followed = focus;
    view->top = plan->top = min_u64(top_row, divide_up(plan->extent, row_bytes) - rows) * row_bytes;
}

MapPlan map_plan(MapView *view, const Scene *scenes, size_t count, int width, int height)
{
    MapPlan plan = {.extent = 1};
    for (size_t i = 0; i < count; i++) {
        plan.extent = max_u64(plan.extent, map_extent(&scenes[i]));
        plan.gutter =
            max_int(plan.gutter, markup_width(scene_address(&scenes[i], plan.extent).text) + 2);
    }
    const int room = width - plan.gutter - 1;
    plan.cells = max_int(room - room % 4, 4);

    const uint64_t typical = typical_block(scenes);
    choose_shape(&plan, 0, typical, height);
    plan.fit_scale = plan.scale;
    if (view->scale)
        choose_shape(&plan, view->scale, typical, height);
    scroll_to(&plan, view, scene_focus(scenes));
    return view->last = plan;
}

void map_show_to_scale(MapView *view, bool is_to_scale)
{
    view->is_to_scale = is_to_scale;
    map_set_scale(view, 0);
}

void map_set_scale(MapView *view, uint64_t scale)
{
    view->scale = scale;
    view->followed = NO_BLOCK;
}

void map_zoom(MapView *view, int steps)
{
    const uint64_t now = view->scale ? view->scale : max_u64(view->last.fit_scale, 1);
    const uint64_t scale =
        steps > 0 ? power_of_two_down(max_u64(now * 3 / 2 >> steps, 1)) : now << -steps;
    map_set_scale(view, scale < view->last.fit_scale ? scale : 0);
}

void map_scroll(MapView *view, int rows)
{
    const uint64_t distance = map_row_bytes(&view->last) * (uint64_t)abs(rows);
    view->top = rows > 0 ? view->top + distance : minus_or_zero(view->top, distance);
}

void map_add_hidden(Text *text, const Scene *scene, const MapPlan *plan)
{
    const uint64_t below = minus_or_zero(scene->stats.heap_size, map_bottom(plan));
    if (plan->top)
        text_addf(text, "↑ %s above%s", scene_bytes(scene, plan->top).text, below ? "  " : "");
    if (below && map_bottom(plan) >= plan->extent)
        text_addf(text, "≈ %s folded", scene_bytes(scene, below).text);
    else if (below)
        text_addf(text, "↓ %s below", scene_bytes(scene, below).text);
}
