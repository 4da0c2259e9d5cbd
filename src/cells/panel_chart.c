/* The whole trace at a glance: payload inside heap size, and external fragmentation under them. */
#include "heapscope/base/arith.h"
#include "heapscope/cells/panels.h"

enum { AXIS_COLUMNS = 10 };

static const uint32_t EIGHTHS[] = {' ', U'▁', U'▂', U'▃', U'▄', U'▅', U'▆', U'▇', U'█'};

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

/* A solid bar of `inner`, in front of a shaded one of `outer`. Both are ratios of the pane's
 * height. */
static void draw_column(Pane pane, int x, double inner, double outer, Style style)
{
    const int solid = (int)(inner * pane.height * 8 + 0.5),
              shaded = (int)(outer * pane.height * 8 + 0.5);
    for (int level = 0; level < pane.height; level++) {
        const int filled = clamp_int(solid - 8 * level, 0, 8);
        const bool is_shaded = shaded - 8 * level >= 4;
        if (filled)
            pane_put(pane, x, pane.height - 1 - level, EIGHTHS[filled],
                     is_shaded && style == STYLE_COOL ? STYLE_CHART_PAYLOAD : style);
        else if (shaded - 8 * level >= 8)
            pane_put(pane, x, pane.height - 1 - level, U'░', STYLE_CHART_HEAP);
        else
            pane_put(pane, x, pane.height - 1 - level, EIGHTHS[max_int(shaded - 8 * level, 0)],
                     STYLE_DIM);
    }
}

static void draw_axis(Pane line, const Scene *scene, int marked)
{
    pane_fill(line, U'─', STYLE_FRAME);
    const Label end = number_grouped(scene->trace->requests.count);
    pane_text(line, 0, 0, STYLE_DIM, "0 ");
    pane_printf(line, line.width - markup_width(end.text) - 1, 0, STYLE_DIM, " %s", end.text);
    const Label now = number_grouped(scene->stats.requests);
    const int width = markup_width(now.text);
    if (marked + width + 12 < line.width)
        pane_printf(line, marked, 0, STYLE_WARM, "▲ %s ", now.text);
    else
        pane_printf(line, marked - width - 2, 0, STYLE_WARM, " %s ▲", now.text);
}

void chart_draw(Pane pane, const Scene *scene)
{

    const int width = pane.width - AXIS_COLUMNS - 1,
              lower_height = max_int((pane.height - 1) / 4, 1);
    const Pane upper = pane_part(pane, AXIS_COLUMNS, 0, width, pane.height - 1 - lower_height);
    const Pane lower = pane_part(pane, AXIS_COLUMNS, upper.height + 1, width, lower_height);
    const uint64_t top = scene->samples[scene->sample_count - 1].footprint;
    const uint64_t positions = scene->trace->requests.count + 1;
    const int marked =
        (int)((2 * scene->stats.requests + 1) * (uint64_t)max_int(width, 0) / (2 * positions));

    size_t next = 0;
    Sample column;
    for (int x = 0; x < width && sample_column(scene, x, width, &next, &column); x++) {
        draw_column(upper, x, ratio_of(column.payload, top), ratio_of(column.footprint, top),
                    x == marked ? STYLE_WARM : STYLE_COOL);
        draw_column(lower, x, column.external_fragmentation, 0,
                    x == marked ? STYLE_WARM : STYLE_LINK);
    }
    pane_printf(pane, 0, 0, STYLE_DIM, "%9s", number_bytes(top).text);
    pane_text(pane, pane_text(pane, 0, max_int(upper.height - 2, 1), STYLE_CHART_HEAP, "░"),
              max_int(upper.height - 2, 1), STYLE_DIM, " heap");
    pane_text(pane, 0, upper.height - 1, STYLE_COOL, "█ payload");
    pane_text(pane, 1, pane.height - 1, STYLE_LINK, "external");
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
            pane_printf(pane, 1, y, STYLE_PLAIN, "%s%5s " IN_BOLD "%5s ", takes_rest ? ">" : "≤",
                        number_size((UINT64_C(1) << power % 64) >> takes_rest).text,
                        number_brief(by_power[power]).text);
        pane_bar(pane, x, y, pane.width - x - 1, ratio_of(by_power[power], most), STYLE_COOL);
    }
}
