/* Where the heap's bytes go, and the statistics that matter most, as many as there are lines for.
 */
#include "heapscope/cells/panels.h"
#include "heapscope/words/report.h"

enum { MOST_SHARES = 6 };

typedef struct {
    const char *name, *sample;
    Style style;
    uint64_t bytes;
} Share;

/* Returns how many there are. They add up to the heap, unless that is damaged. */
static size_t find_shares(const Scene *scene, Share shares[MOST_SHARES])
{
    const bool paper = scene->traits.is_on_paper;
    const struct {
        const char *statistic;
        bool shows_zero;
        Share share;
    } all[] = {
        {"payload", true, {paper ? "used" : "payload", "█", style_of(TONE_USED, INK_FILL), 0}},
        {"overhead",
         !paper,
         {paper ? "overhead" : "tags", "=", style_of(TONE_USED, INK_HEADER), 0}},
        {"padding", !paper, {"padding", "·", style_of(TONE_USED, INK_PADDING), 0}},
        {"free_bytes", true, {paper ? "holes" : "free", "░", style_of(TONE_FREE, INK_FILL), 0}},
        {"lost", false, {"lost", "×", STYLE_ALERT, 0}},
    };
    size_t count = 0;
    uint64_t unknown = scene->stats.heap_size;
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        const Statistic *statistic = statistic_find(all[i].statistic);
        Share share = all[i].share;
        share.bytes = statistic_integer(statistic, &scene->stats);
        if (!scene_knows(scene, statistic) || !(share.bytes || all[i].shows_zero))
            continue;
        shares[count++] = share;
        unknown = minus_or_zero(unknown, share.bytes);
    }
    if (unknown && scene->damage.count == 0 && !scene->is_paused)
        shares[count++] = (Share){"unknown", "?", STYLE_SENTINEL, unknown};
    return count;
}

static void draw_bar(Pane line, const Scene *scene)
{
    Share shares[MOST_SHARES];
    const size_t count = find_shares(scene, shares);
    uint64_t total = 0, so_far = 0;
    for (size_t i = 0; i < count; i++)
        total += shares[i].bytes;
    int x = 0;
    for (size_t i = 0; i < count; i++) {
        so_far += shares[i].bytes;
        for (; x < (int)(ratio_of(so_far, total) * line.width + 0.5); x++)
            pane_text(line, x, 0, shares[i].style, shares[i].sample);
    }
}

/* A name at the left of a column, and its value at the right. */
static void draw_pair(Pane line, const char *name, const char *value, Style style)
{
    const int width = markup_width(value);
    pane_text(pane_part(line, 0, 0, line.width - width - 1, 1), 0, 0, STYLE_PLAIN, name);
    pane_text(line, max_int(line.width - width, 0), 0, style, value);
}

/* The pane has two columns, which are filled line by line. */
static Pane place_of(Pane pane, int place)
{
    const int gap = pane.width > 40 ? 3 : 2, left = max_int((pane.width - gap + 1) / 2, 17);
    return place % 2 ? pane_part(pane, left + gap, place / 2, pane.width, 1)
                     : pane_part(pane, 0, place / 2, left, 1);
}

static int draw_shares(Pane pane, const Scene *scene)
{
    Share shares[MOST_SHARES];
    const int count = (int)find_shares(scene, shares);
    bool bytes_fit = true;
    for (int i = 0; i < count; i++)
        bytes_fit &= markup_width(shares[i].name) + 3 +
                         markup_width(scene_bytes(scene, shares[i].bytes).text) <=
                     place_of(pane, i % 2).width;
    for (int i = 0; i < count; i++) {
        const Pane line = place_of(pane, i);
        const Label bytes = scene_bytes(scene, shares[i].bytes),
                    percent = number_percent(ratio_of(shares[i].bytes, scene->stats.heap_size));
        const Label value = line.width >= 25 ? label_format("%s %6s", bytes.text, percent.text)
                            : bytes_fit      ? bytes
                                             : percent;
        pane_text(line, 0, 0, shares[i].style, shares[i].sample);
        draw_pair(pane_part(line, 2, 0, line.width, 1), shares[i].name, value.text, STYLE_BOLD);
    }
    return count + count % 2;
}

static Label value_of(const Scene *scene, const char *name)
{
    const Statistic *statistic = statistic_find(name);
    if (!scene_knows(scene, statistic))
        return (Label){"?"};
    if (statistic->kind == STATISTIC_RATIO && statistic_value(statistic, &scene->stats) >= 0.9995 &&
        statistic_value(statistic, &scene->stats) <= 1)
        return (Label){"100%"}; /* there is no room for a decimal */
    return statistic->kind == STATISTIC_BYTES
               ? scene_bytes(scene, statistic_integer(statistic, &scene->stats))
               : statistic_brief(statistic, &scene->stats);
}

typedef struct {
    const char *name, *statistic;
} Row;

static void draw_one(Pane pane, const Scene *scene)
{
    static const Row rows[] = {
        {"utilization", "utilization"},
        {"probes", "probes"},
        {"internal", "internal_fragmentation"},
        {"external", "external_fragmentation"},
        {"peak payload", "peak_payload"},
        {"largest free", "largest_free"},
        {"used blocks", "used_blocks"},
        {"free blocks", "free_blocks"},
        {"splits", "splits"},
        {"merges", "merges"},
        {"growths", "growths"},
        {"copied", "bytes_copied"},
    };
    draw_bar(pane_part(pane, 0, 0, pane.width, 1), scene);
    pane = pane_part(pane, 0, 1, pane.width, pane.height);
    int place = draw_shares(pane, scene);
    for (const Row *row = rows; row < rows + COUNT_OF(rows); row++) {
        const Pane line = place_of(pane, place);
        const Label value = value_of(scene, row->statistic);
        if (!scene_knows(scene, statistic_find(row->statistic)) ||
            markup_width(row->name) + 1 + markup_width(value.text) > line.width)
            continue;
        draw_pair(line, row->name, value.text, STYLE_BOLD);
        place++;
    }
}

static void draw_two(Pane pane, const Scene *scenes, int column)
{
    static const Row rows[] = {
        {"utilization", "utilization"},
        {"internal", "internal_fragmentation"},
        {"external", "external_fragmentation"},
        {"probes", "probes"},
        {"footprint", "footprint"},
        {"largest", "largest_free"},
        {"free blocks", "free_blocks"},
        {"copied", "bytes_copied"},
    };
    const int has_bars = pane.height > 5;
    if (has_bars)
        pane_text(pane, 0, 0, STYLE_PLAIN, "bytes");
    for (int side = 0; side < 2; side++) {
        const int end = pane.width - (1 - side) * column;
        if (has_bars)
            draw_bar(pane_part(pane, end - column + 1, 0, column - 1, 1), &scenes[side]);
        for (int i = 0; i < (int)COUNT_OF(rows); i++) {
            const Label value = value_of(&scenes[side], rows[i].statistic);
            if (side == 0)
                pane_text(pane, 0, has_bars + i, STYLE_PLAIN, rows[i].name);
            pane_text(pane, end - markup_width(value.text), has_bars + i, STYLE_BOLD, value.text);
        }
    }
}

static Label failures_of(const Scene *scene)
{
    const uint64_t failed = scene->stats.counts.failed;
    return failed ? label_format(IN_ALERT "%s failed", number_brief(failed).text) : (Label){""};
}

void gauges_draw(Pane frame, const Scene *scenes, size_t count)
{
    const int margin = count == 1 || frame.width > 30 ? 2 : 1;
    const Pane pane = pane_part(frame, margin, 1, frame.width - margin - 1 - (frame.width > 40),
                                frame.height - 2);
    if (count == 1) {
        draw_one(pane, scenes);
        pane_title(frame, IN_BOLD "Where the bytes go", failures_of(scenes).text);
        return;
    }
    /* The columns' heads are in the frame, which leaves every line for a statistic. */
    const int column = max_int((pane.width - 12) / 2, 9);
    draw_two(pane, scenes, column);
    int end = frame.width - 1;
    for (int side = 1; side >= 0; side--) {
        const Label failures = failures_of(&scenes[side]);
        const Label head =
            label_format(" %c%s%s ", 'A' + side, failures.text[0] ? ": " : "", failures.text);
        end = min_int(end, margin + pane.width - (1 - side) * column + 1) - markup_width(head.text);
        pane_text(frame, max_int(end, 1), 0, STYLE_BOLD, head.text);
    }
}
