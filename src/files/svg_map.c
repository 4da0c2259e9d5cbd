/* A heap of too many blocks for a figure, to scale. Each column of a row is filled from the bottom
 * with its share of payload, and then of tags and padding. */
#include "svg_shapes.h"

enum { MOST_ROWS = 12, ROW_LINES = 2, BAND = ROW_LINES * LINE - 8 };

typedef struct {
    const Svg *svg;
    const Scene *scene;
    Address extent;
    int gutter, cells;
    uint64_t scale;
} Rows;

static uint64_t used_between(const Scene *scene, Address from, Address to)
{
    return to - from - scene_free_between(scene, from, to);
}

static void add_shares(const Rows *rows, int row, Style style,
                       uint64_t (*bytes_between)(const Scene *scene, Address from, Address to))
{
    Text *text = rows->svg->text;
    const int bottom = rows->svg->top + row * ROW_LINES * LINE + BAND;
    text_addf(text, "<path fill=\"%s\" d=\"M%d %d", svg_paper(style).text, rows->gutter * COLUMN,
              bottom);
    Address at = (uint64_t)row * (uint64_t)rows->cells * rows->scale;
    for (int cell = 0; cell < rows->cells && at < rows->extent; cell++, at += rows->scale) {
        const Address end = min_u64(at + rows->scale, rows->extent);
        const double share = ratio_of(bytes_between(rows->scene, at, end), end - at);
        text_addf(text, "V%dh%d", bottom - (int)(share * BAND + 0.5), COLUMN);
    }
    text_addf(text, "V%dz\"/>", bottom);
}

static void mark(const Rows *rows, Address address, Style style, const char *sign)
{
    if (address >= rows->extent)
        return;
    const int cell = (int)(address / rows->scale);
    const Box box = {(rows->gutter + cell % rows->cells) * COLUMN,
                     cell / rows->cells * ROW_LINES * LINE, COLUMN, BAND};
    text_add(rows->svg->text, "<g text-anchor=\"middle\">");
    svg_add_rect(rows->svg, box, label_format("fill=\"%s\"", svg_paper(style).text).text);
    svg_add_text(rows->svg, (Spot){box.x + COLUMN / 2, box.y + BAND / 2 + 5},
                 label_format("font-size=\"13\" fill=\"%s\"", svg_ink(style).text).text, sign);
    text_add(rows->svg->text, "</g>\n");
}

int svg_add_map(const Svg *svg, const Scene *scene, Address extent, Legend *legend)
{
    Rows rows = {svg, scene, min_u64(extent, scene->stats.heap_size),
                 .gutter = markup_width(scene_address(scene, extent).text) + 1};
    rows.cells = max_int(svg->columns - rows.gutter, 1);
    /* A power of two, so that the map stays as it is while the heap grows a little. */
    rows.scale = power_of_two_up(divide_up(max_u64(extent, 1), (uint64_t)rows.cells * MOST_ROWS));
    const uint64_t row_bytes = rows.scale * (uint64_t)rows.cells;
    int row = 0;
    for (Address at = 0; at < rows.extent; at += row_bytes, row++) {
        const int y = row * ROW_LINES * LINE;
        const int cells = (int)divide_up(min_u64(row_bytes, rows.extent - at), rows.scale);
        text_add(svg->text, "<g>");
        svg_add_text(svg, (Spot){0, y + BAND / 2 + 6}, "", scene_address(scene, at).text);
        svg_add_rect(svg, (Box){rows.gutter * COLUMN, y, cells * COLUMN, BAND},
                     label_format("fill=\"%s\"", svg_paper(STYLE_PAYLOAD_ON_FREE).text).text);
        add_shares(&rows, row, STYLE_PAYLOAD_ON_TAGS, used_between);
        add_shares(&rows, row, style_of(TONE_USED, INK_FILL), scene_payload_between);
        text_add(svg->text, "</g>\n");
    }
    for (size_t i = 0; i < scene->changed_count; i++)
        mark(&rows, scene->changed[i], style_of(TONE_USED_CHANGED, INK_NAME), "◆");
    for (size_t i = 0; i < min_u64(scene->damage.count, MOST_DAMAGE_TOLD); i++)
        mark(&rows, min_u64(scene->damage.items[i].word, scene->damage.items[i].block),
             STYLE_DAMAGE, "!");
    *legend |= legend_of(LEGEND_PAYLOAD) | legend_of(LEGEND_TAGS_AND_PADDING) |
               legend_of(scene->traits.is_on_paper ? LEGEND_HOLE : LEGEND_FREE) |
               (scene->changed_count ? legend_of(LEGEND_CHANGED_DOT) : 0) |
               (scene->damage.count ? legend_of(LEGEND_DAMAGED) : 0);
    if (rows.extent == scene->stats.heap_size)
        return row * ROW_LINES;
    svg_add_text(svg, (Spot){svg->columns * COLUMN, (row * ROW_LINES + 1) * LINE - 12},
                 "text-anchor=\"end\"",
                 label_format("and %s more, all free",
                              scene_bytes(scene, scene->stats.heap_size - rows.extent).text)
                     .text);
    text_add(svg->text, "\n");
    return row * ROW_LINES + 1;
}
