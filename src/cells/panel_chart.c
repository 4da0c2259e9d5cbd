/* The whole trace at a glance: payload inside heap size, and external fragmentation under them. */
#include "heapscope/base/arith.h"
#include "heapscope/cells/panels.h"

enum { AXIS_COLUMNS = 10 };

/* The highest of each measure over the positions that column `x` covers, so that no peak falls
 * between two columns. False if the trace has not been run that far. */
static bool sample_column(const Scene *scene, int x, int width, size_t *next, Sample *column)
{
    const uint64_t positions = scene->trace->requests.count + 1;
    const uint64_t first = positions * (uint64_t)x / (uint64_t)width;
    const uint64_t end = max_u64(positions * (uint64_t)(x + 1) / (uint64_t)width, first + 1);
    const Sample *samples = scene->samples;
    while (*next + 1 < scene->sample_count && samples[*next + 1].position <= first)
        ++*next;
    *column = samples[*next];
    for (size_t i = *next + 1; i < scene->sample_count && samples[i].position < end; i++) {
        column->payload = max_u64(column->payload, samples[i].payload);
        column->footprint = max_u64(column->footprint, samples[i].footprint);
        if (samples[i].external_fragmentation > column->external_fragmentation)
            column->external_fragmentation = samples[i].external_fragmentation;
    }
    return first <= samples[scene->sample_count - 1].position;
}

/* Anything above zero shows. */
static void draw_bar(Pane pane, int x, double ratio, Style style)
{
    const int eighths = max_int((int)(ratio * pane.height * 8 + 0.5), ratio > 0);
    for (int level = 0; level < pane.height && 8 * level < eighths; level++)
        pane_put(pane, x, pane.height - 1 - level, bar_of_eighths(eighths - 8 * level), style);
}

/* The line that a ratio of the pane's height lies in, or -1 above the top. */
static int line_of(Pane pane, double ratio)
{
    return ratio > 1 ? -1 : max_int(pane.height - 1 - (int)(ratio * pane.height - 0.01), 0);
}

/* One column of a line that goes in steps. */
static void draw_step(Pane pane, int x, int from, int to)
{
    for (int y = min_int(from, to); y <= max_int(from, to); y++)
        pane_put(pane, x, y,
                 from == to  ? U'─'
                 : y == from ? (to < from ? U'┘' : U'┐')
                 : y == to   ? (to < from ? U'┌' : U'└')
                             : U'│',
                 STYLE_PLAIN);
}

/* An end's number gives way to the position's. */
static void draw_axis(Pane line, const Scene *scene, int marked)
{
    pane_fill(line, U'─', STYLE_FRAME);
    const Label end = label_format(" %s", number_grouped(scene->trace->requests.count).text),
                now = number_grouped(scene->stats.requests);
    const int width = markup_width(now.text) + 3, end_x = line.width - markup_width(end.text);
    const bool is_after = marked + width <= line.width;
    const int x = is_after ? marked : marked - width + 1;
    if (x > 2 && scene->stats.requests > 0)
        pane_text(line, 0, 0, STYLE_DIM, "0 ");
    if (x + width < end_x && scene->stats.requests < scene->trace->requests.count)
        pane_text(line, end_x, 0, STYLE_DIM, end.text);
    pane_printf(line, x, 0, STYLE_WARM, is_after ? "▲ %s " : " %s ▲", now.text);
}

/* The largest heap, unless that would flatten the payload: then the heap is left above the top. */
static uint64_t top_of(const Scenes *scenes)
{
    uint64_t heap = 0, payload = 0;
    for (const Scene *scene = scenes->each; scene < scenes->each + scenes->count; scene++) {
        for (size_t i = 0; i < scene->sample_count; i++) {
            heap = max_u64(heap, scene->samples[i].footprint);
            payload = max_u64(payload, scene->samples[i].payload);
        }
    }
    return payload > 0 && heap / 8 > payload ? payload : max_u64(heap, payload);
}

static void draw_keys(Pane pane, const Scene *scene, int upper_height, uint64_t top)
{
    const bool is_heap_above = scene->samples[scene->sample_count - 1].footprint > top;
    pane_printf(pane, 0, 0, STYLE_DIM, "%9s", scene_bytes(scene, top).text);
    pane_text(pane, 0, max_int(upper_height - 2, 1), STYLE_PLAIN,
              is_heap_above ? "↑ heap" : "─ heap");
    pane_text(pane, 0, upper_height - 1, STYLE_COOL, "█ payload");
    pane_text(pane, 1, pane.height - 1, STYLE_LINK, "external");
}

void chart_draw(Pane pane, const Scenes *scenes, size_t side)
{
    enum { WIDEST_BAR = 8 };
    const Scene *scene = &scenes->each[side];
    const uint64_t top = top_of(scenes), positions = scene->trace->requests.count + 1;
    /* A short trace gets a bar of its own for each position, and all of one width. */
    const int room = max_int(pane.width - AXIS_COLUMNS - 1, 1);
    const int bar = clamp_int((int)((uint64_t)room / positions), 1, WIDEST_BAR);
    const int width = bar > 2 ? bar * (int)positions : room, gap = bar > 2;
    const int lower_height = max_int((pane.height - 1) / 4, 1);
    const Pane upper = pane_part(pane, AXIS_COLUMNS, 0, width, pane.height - 1 - lower_height);
    const Pane lower = pane_part(pane, AXIS_COLUMNS, upper.height + 1, width, lower_height);
    const int marked = (int)((2 * scene->stats.requests + 1) * (uint64_t)width / (2 * positions)) -
                       (gap && bar % 2 == 0);

    size_t next = 0;
    Sample column;
    int before = line_of(upper, ratio_of(scene->samples[0].footprint, top));
    for (int x = 0; x < width && sample_column(scene, x, width, &next, &column); x++) {
        /* The line keeps above the bar, which would hide it. */
        const int bar_top =
            column.payload ? line_of(upper, ratio_of(column.payload, top)) : upper.height;
        const int heap =
            min_int(line_of(upper, ratio_of(column.footprint, top)), max_int(bar_top - 1, 0));
        const bool is_now = gap ? x / bar == marked / bar : x == marked;
        draw_step(upper, x - gap, before, heap); /* between two bars, if they are apart */
        draw_step(upper, x, gap ? heap : before, heap);
        before = heap;
        if (gap && x % bar == bar - 1)
            continue;
        draw_bar(upper, x, ratio_of(column.payload, top), is_now ? STYLE_WARM : STYLE_COOL);
        draw_bar(lower, x, column.external_fragmentation, is_now ? STYLE_WARM : STYLE_LINK);
    }
    draw_keys(pane, scene, upper.height, top);
    draw_axis(pane_part(pane, AXIS_COLUMNS, upper.height, width, 1), scene, marked);
}

void histogram_draw(Pane pane, const Scene *scene)
{
    uint64_t by_power[65] = {0}; /* blocks larger than 2^(n-1), up to 2^n */
    unsigned lowest = 63, highest = 0;
    scene_count_free_sizes(scene, by_power);
    for (unsigned power = 0; power < COUNT_OF(by_power); power++) {
        if (by_power[power] == 0)
            continue;
        lowest = (unsigned)min_u64(lowest, power);
        highest = (unsigned)max_u64(highest, power);
    }
    if (highest < lowest || pane.height == 0) {
        pane_text(pane, 1, 0, STYLE_DIM, "no free blocks");
        return;
    }
    /* Small blocks are the many, so they get a line each, and the last line takes all the rest. */
    const unsigned last = (unsigned)min_u64(highest, lowest + (unsigned)pane.height - 1);
    uint64_t most = 0;
    for (unsigned power = lowest; power <= highest; power++) {
        by_power[last] += power > last ? by_power[power] : 0;
        most = max_u64(most, by_power[power < last ? power : last]);
    }
    for (unsigned power = lowest; power <= last; power++) {
        const bool takes_rest = power == last && last < highest;
        const int y = (int)(power - lowest);
        const int x =
            pane_printf(pane, 1, y, STYLE_PLAIN, "%s%8s " IN_BOLD "%5s ", takes_rest ? ">" : "≤",
                        scene_bytes(scene, (UINT64_C(1) << power % 64) >> takes_rest).text,
                        number_brief(by_power[power]).text);
        pane_bar(pane, x, y, pane.width - x - 1, ratio_of(by_power[power], most), STYLE_COOL);
    }
}
