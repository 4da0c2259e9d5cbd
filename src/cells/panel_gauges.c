/* The statistics that matter most, as many as there are lines for. */
#include "heapscope/cells/panels.h"
#include "heapscope/words/report.h"

enum { NAME_COLUMNS = 12 };

static void draw_ratio(Pane pane, int y, const char *name, double ratio, Style style)
{
    const int x = pane_printf(pane, 1, y, STYLE_PLAIN, "%-11s" IN_BOLD "%7s ", name,
                              number_percent(ratio).text);
    pane_bar(pane, x, y, pane.width - x - 1, ratio, style);
}

static void draw_one(Pane pane, const Scene *scene)
{
    const Stats *stats = &scene->stats;
    const HeapCounts *counts = &stats->counts;
    draw_ratio(pane, 0, "utilization", stats->utilization, STYLE_COOL);
    draw_ratio(pane, 1, "internal", stats->internal_fragmentation, STYLE_WARM);
    draw_ratio(pane, 2, "external", stats->external_fragmentation, STYLE_WARM);
    pane_printf(pane, 1, 3, STYLE_PLAIN, "free %s, %s %s", number_bytes(stats->free_bytes).text,
                pane.width > 32 || stats->free_bytes < 10000 ? "largest" : "max",
                number_bytes(stats->largest_free).text);
    const int x = pane_printf(pane, 1, 4, STYLE_PLAIN, "probes %s, in all %s",
                              number_brief(scene->probes).text, number_brief(counts->probes).text);
    if (counts->failed)
        pane_printf(pane, x + 1, 4, STYLE_ALERT, "%s failed", number_brief(counts->failed).text);
    pane_printf(pane, 1, 5, STYLE_PLAIN, "blocks %s used, %s free",
                number_brief(stats->used_blocks).text, number_brief(stats->free_blocks).text);
    pane_printf(pane, 1, 6, STYLE_PLAIN, "payload %s, peak %s", number_bytes(stats->payload).text,
                number_bytes(stats->peak_payload).text);
    pane_printf(pane, 1, 7, STYLE_PLAIN, "overhead %s, padding %s",
                number_bytes(stats->overhead).text, number_bytes(stats->padding).text);
    pane_printf(pane, 1, 8, STYLE_PLAIN, "splits %s, merges %s, growths %s",
                number_brief(counts->splits).text, number_brief(counts->merges).text,
                number_brief(counts->growths).text);
}

static void draw_two(Pane pane, const Scene *scenes)
{
    static const char *const rows[][2] = {
        {"utilization", "utilization"},
        {"internal", "internal_fragmentation"},
        {"external", "external_fragmentation"},
        {"probes", "probes"},
        {"footprint", "footprint"},
        {"largest", "largest_free"},
        {"free blocks", "free_blocks"},
        {"copied", "bytes_copied"},
        {"failed", "failed"},
    };
    const int column = (pane.width - NAME_COLUMNS - 1) / 2;
    const int first_row = pane.height > 5;
    if (first_row)
        pane_printf(pane, NAME_COLUMNS, 0, STYLE_BOLD, "%*s%*s", column, "A", column, "B");
    for (int i = 0; i < (int)COUNT_OF(rows); i++) {
        const Statistic *statistic = statistic_find(rows[i][1]);
        pane_text(pane, 1, first_row + i, STYLE_PLAIN, rows[i][0]);
        for (int side = 0; side < 2; side++) {
            const Stats *stats = &scenes[side].stats;
            const bool drops_unit = statistic->kind == STATISTIC_BYTES && column < 10;
            const Label value = drops_unit ? number_brief(statistic_integer(statistic, stats))
                                           : statistic_brief(statistic, stats);
            pane_text(pane, NAME_COLUMNS + (side + 1) * column - markup_width(value.text),
                      first_row + i, STYLE_BOLD, value.text);
        }
    }
}

void gauges_draw(Pane pane, const Scene *scenes, size_t count)
{
    if (count == 1)
        draw_one(pane, scenes);
    else
        draw_two(pane, scenes);
}
