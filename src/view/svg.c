/* The heap as a figure for slides. Styles are attributes, not CSS, which slide programs ignore. */
#include <string.h>

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"
#include "heapscope/base/utf8.h"
#include "heapscope/trace/writer.h"
#include "heapscope/view/anatomy.h"
#include "heapscope/view/export.h"
#include "heapscope/view/listing.h"
#include "heapscope/view/map.h"

enum {
    WIDTH = 1280,
    LEFT = 120,
    ROW_WIDTH = 1100,
    CORNER = 6,
    LANES = 5,
    TOP = 120,
    MOST_ROWS = 8,
    MOST_BLOCKS = 400,
    MOST_ARROWS = 24,
    SHADED_ROWS = 16,
    SHADED_CELLS = 160,
};

#define INK "#1d2733"
#define FAINT "#66707c"
#define TAG "#16325c"
#define PAYLOAD "#2f6fd0"
#define PADDING "#c5dbfa"
#define FREE "#f1f2f4"
#define FREE_TAG "#7c8794"
#define LINK "#00806e"
#define LINK_FIELD "#a9e0d6"
#define SENTINEL "#c9ccd1"
#define CHANGED "#f08c00"
#define ALERT "#d6204a"

typedef struct {
    FILE *stream;
    const Scene *scene;
    Address extent;
    uint64_t row_bytes;
    int rows, band, pitch;
    bool is_shaded, has_arrows;
} Figure;

typedef struct {
    double x, y, width;
} Box;

static void write_text(const Figure *figure, double x, double y, const char *attributes,
                       const char *words)
{
    fprintf(figure->stream, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    Text safe = {0};
    text_add_safely(&safe, words);
    for (const char *at = text_string(&safe); *at;) {
        const uint32_t character = utf8_next(&at);
        if (character < 0x80 && !strchr("<>&\"", (int)character))
            fputc((int)character, figure->stream);
        else /* XML has no U+FFFE and U+FFFF */
            fprintf(figure->stream, "&#%u;",
                    (character | 1) == 0xFFFF ? UTF8_REPLACEMENT : (unsigned)character);
    }
    fputs("</text>\n", figure->stream);
    text_free(&safe);
}

static void write_box(const Figure *figure, Box box, int height, const char *attributes)
{
    fprintf(figure->stream, "<rect x=\"%.2f\" y=\"%.0f\" width=\"%.2f\" height=\"%d\" %s/>\n",
            box.x, box.y, box.width, height, attributes);
}

static Address end_of_row(const Figure *figure, Address address)
{
    return (address / figure->row_bytes + 1) * figure->row_bytes;
}

/* The part of a range that lies in the row of its start. */
static Box box_of(const Figure *figure, Address start, Address end)
{
    const uint64_t row = start / figure->row_bytes;
    return (Box){LEFT + ROW_WIDTH * ratio_of(start % figure->row_bytes, figure->row_bytes),
                 TOP + (double)row * figure->pitch,
                 ROW_WIDTH *
                     ratio_of(min_u64(end, end_of_row(figure, start)) - start, figure->row_bytes)};
}

/* Returns the widest of the boxes. */
static Box write_range(const Figure *figure, Address start, Address end, const char *attributes)
{
    Box widest = {0};
    for (end = min_u64(end, figure->extent); start < end; start = end_of_row(figure, start)) {
        const Box box = box_of(figure, start, end);
        write_box(figure, box, figure->band, attributes);
        widest = box.width > widest.width ? box : widest;
    }
    return widest;
}

static const char *fill_of(Part part)
{
    static const char *const fills[PART_LOST + 1] = {
        [PART_NEXT] = LINK_FIELD, [PART_PREV] = LINK_FIELD, [PART_LIST_HEAD] = LINK_FIELD,
        [PART_PAYLOAD] = PAYLOAD, [PART_PADDING] = PADDING, [PART_UNUSED] = FREE,
        [PART_LOST] = ALERT,
    };
    if (fills[part.kind])
        return fills[part.kind];
    return part.plot.block.size == 0             ? SENTINEL
           : part.plot.block.state == BLOCK_USED ? TAG
                                                 : FREE_TAG;
}

static void write_label(const Figure *figure, Box box, Part part)
{
    const bool used = part.kind == PART_PAYLOAD;
    const Label lines[] = {used ? scene_name(figure->scene, part.plot) : (Label){"free"},
                           number_bytes(used ? part.end - part.address : part.plot.block.size)};
    const char *attributes[] = {"font-size=\"20\" font-weight=\"bold\"", "font-size=\"15\""};
    fprintf(figure->stream, "<g text-anchor=\"middle\" fill=\"%s\">\n", used ? "#ffffff" : INK);
    for (int i = 0; i < 2; i++)
        if ((double)strlen(lines[i].text) * (i ? 9 : 12) < box.width)
            write_text(figure, box.x + box.width / 2, box.y + 26 + 21 * i, attributes[i],
                       lines[i].text);
    fputs("</g>\n", figure->stream);
}

static void write_blocks(const Figure *figure)
{
    const Scene *scene = figure->scene;
    for (Address at = 0; at < figure->extent;) {
        const Part part = part_at(scene, at);
        const Box box =
            write_range(figure, at, part.end, label_format("fill=\"%s\"", fill_of(part)).text);
        if (part.kind == PART_PAYLOAD || part.kind == PART_UNUSED)
            write_label(figure, box, part);
        at = part.end;
    }
    AtlasTour tour = atlas_tour(scene->atlas, 0);
    for (Plot plot; atlas_visit(&tour, &plot);) {
        write_range(figure, plot.block.address, block_end(plot.block),
                    "fill=\"none\" stroke=\"" INK "\"");
        const Box box = box_of(figure, plot.block.address, block_end(plot.block));
        fprintf(figure->stream, "<path d=\"M%.2f %.0fv%d\" stroke=\"#ffffff\"/>\n", box.x, box.y,
                figure->band);
        if (box.width > 52)
            write_text(figure, box.x, box.y - 7, "font-size=\"12\" fill=\"" FAINT "\"",
                       number_address(plot.block.address).text);
    }
}

static void write_shading(const Figure *figure)
{
    const Atlas *atlas = figure->scene->atlas;
    const uint64_t cell = figure->row_bytes / SHADED_CELLS;
    write_range(figure, 0, figure->extent, "fill=\"" FREE "\"");
    for (Address at = 0; at < figure->extent; at += cell) {
        const Address end = min_u64(at + cell, figure->extent);
        const double full =
            1 - ratio_of(atlas_free_before(atlas, end) - atlas_free_before(atlas, at), end - at);
        if (full > 0)
            write_range(figure, at, end,
                        label_format("fill=\"" PAYLOAD "\" opacity=\"%.2f\"", full).text);
    }
}

static void write_marks(const Figure *figure)
{
    const Scene *scene = figure->scene;
    for (size_t i = 0; i < scene->changed_count; i++) {
        const Block block = atlas_find(scene->atlas, scene->changed[i]).block;
        write_range(figure, block.address, block_end(block),
                    "fill=\"none\" stroke=\"" CHANGED "\" stroke-width=\"4\"");
    }
    for (size_t i = 0; i < scene->damage.count; i++) {
        const Problem *problem = &scene->damage.items[i];
        const Address word = problem->word != NO_BLOCK ? problem->word : problem->block;
        const Box box =
            word < figure->extent
                ? write_range(figure, word, word + scene->heap->layout.tag, "fill=\"" ALERT "\"")
                : (Box){0};
        if (box.width > 8)
            write_text(
                figure, box.x + box.width / 2, box.y + 36,
                "text-anchor=\"middle\" font-size=\"22\" font-weight=\"bold\" fill=\"#ffffff\"",
                "!");
    }
}

/* From the middle of a block's next link, under the row, to the foot of the next block's header. */
static void write_arrow(const Figure *figure, Address from, Address to, int lane)
{
    const Heap *heap = figure->scene->heap;
    const Address link = link_address(heap, from, LINK_NEXT) + heap->layout.link / 2,
                  header = to + heap->layout.tag / 2;
    const Box tail = box_of(figure, link, link), tip = box_of(figure, header, header);
    const double start = tail.y + figure->band - 12, foot = tip.y + figure->band + 12,
                 depth = 26 + 8 * lane;
    const double turn = tail.y < tip.y ? CORNER : -CORNER;
    FILE *stream = figure->stream;
    fprintf(stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\" fill=\"" LINK "\"/>\n", tail.x, start);
    fprintf(stream, "<path fill=\"none\" stroke=\"" LINK "\" stroke-width=\"2.5\" d=\"M%.1f %.1f",
            tail.x, start);
    const double outward = tail.y == tip.y && tip.x < tail.x ? -CORNER : CORNER,
                 inward = tail.y == tip.y ? outward : -CORNER;
    fprintf(stream, "V%.1fq0 %d %.0f %d", tail.y + figure->band + depth - CORNER, CORNER, outward,
            CORNER);
    if (tail.y != tip.y) /* between rows it goes by the right margin, so as to cross no block */
        fprintf(stream, "H%dq%d 0 %d %.0fV%.1fq0 %.0f %d %.0f", LEFT + ROW_WIDTH + 4 + 8 * lane,
                CORNER, CORNER, turn, tip.y + figure->band + depth - turn, turn, -CORNER, turn);
    fprintf(stream, "H%.1fq%.0f 0 %.0f %dV%.1f\"/>\n", tip.x - inward, inward, inward, -CORNER,
            foot);
    fprintf(stream, "<path d=\"M%.1f %.1fl-6 0l6 -11l6 11z\" fill=\"" LINK "\"/>\n", tip.x,
            foot + 1);
}

/* Arrows take turns at the lanes, so that few share one. */
static void write_links(const Figure *figure, unsigned list, int *arrows)
{
    Listing listing = listing_open(figure->scene, list);
    Address from = NO_BLOCK;
    for (uint64_t rank = 0; rank < listing.count && rank <= MOST_ARROWS; rank++) {
        const Address to = listing_at(&listing, rank).address;
        if (to >= figure->extent)
            break;
        const Box box = box_of(figure, to, to);
        if (from != NO_BLOCK)
            write_arrow(figure, from, to, (*arrows)++ % LANES);
        else
            write_text(figure, box.x + 12, box.y + figure->band + 17,
                       "text-anchor=\"end\" font-size=\"15\" font-weight=\"bold\" fill=\"" LINK
                       "\"",
                       "head ▲");
        from = to;
    }
    if (from != NO_BLOCK && listing.ending == ENDS_IN_LOOP && listing.last_link < figure->extent)
        write_arrow(figure, from, listing.last_link, (*arrows)++ % LANES);
    listing_close(&listing);
}

static void write_legend(const Figure *figure, double y)
{
    const Scene *scene = figure->scene;
    const bool drawn = !figure->is_shaded;
    const struct {
        bool applies;
        const char *attributes, *meaning;
    } keys[] = {
        {drawn, "fill=\"" TAG "\"", scene->heap->layout.footer ? "header, footer" : "header"},
        {true, "fill=\"" PAYLOAD "\"", drawn ? "payload" : "in use (paler: partly)"},
        {drawn, "fill=\"" PADDING "\"", "padding"},
        {true, "fill=\"" FREE "\" stroke=\"" FREE_TAG "\"", "free"},
        {drawn, "fill=\"" FREE_TAG "\"", "its tags"},
        {drawn && heap_has_links(scene->heap), "fill=\"" LINK_FIELD "\"", "next, prev"},
        {drawn && scene->heap->layout.first_block > 0, "fill=\"" SENTINEL "\"",
         scene->heap->settings.sentinels ? "sentinel" : "overhead"},
        {scene->changed_count > 0, "fill=\"none\" stroke=\"" CHANGED "\" stroke-width=\"3\"",
         "just changed"},
        {scene->damage.count || (drawn && scene->stats.lost), "fill=\"" ALERT "\"",
         scene->damage.count ? "damaged" : "lost"},
    };
    double x = LEFT;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (!keys[i].applies)
            continue;
        write_box(figure, (Box){x, y, 20}, 20, keys[i].attributes);
        write_text(figure, x + 27, y + 16, "font-size=\"16\"", keys[i].meaning);
        x += 46 + 8 * (double)strlen(keys[i].meaning);
    }
}

static void write_heading(const Figure *figure, const char *title)
{
    const Scene *scene = figure->scene;
    const Stats *stats = &scene->stats;
    Text line = {0};
    text_addf(&line, "%s%s%s", title, *title ? ", " : "",
              stats->requests ? "after " : "at the start");
    if (stats->requests)
        trace_add_call(&line, scene->trace, scene->trace->requests.items[stats->requests - 1]);
    write_text(figure, LEFT, 44, "font-size=\"26\" font-weight=\"bold\"", text_string(&line));
    text_clear(&line);
    scene_add_design(&line, &scene->heap->settings);
    text_addf(&line, " — heap %s, utilization %s, internal %s, external %s",
              number_bytes(stats->heap_size).text, number_percent(stats->utilization).text,
              number_percent(stats->internal_fragmentation).text,
              number_percent(stats->external_fragmentation).text);
    write_text(figure, LEFT, 74, "font-size=\"17\" fill=\"" FAINT "\"", text_string(&line));
    text_free(&line);
}

static Figure plan_figure(FILE *stream, const Scene *scene)
{
    enum { BLOCKS_IN_A_ROW = 9 };
    const Census census = scene->machine->index.census;
    const uint64_t typical =
        max_u64(census.bytes[BLOCK_USED] / max_u64(census.blocks[BLOCK_USED], 1), 32);
    const uint64_t blocks = scene->atlas->tree.all.count;
    Figure figure = {.stream = stream,
                     .scene = scene,
                     .extent = max_u64(map_extent(scene), 1),
                     .is_shaded = blocks > MOST_BLOCKS};
    figure.has_arrows =
        !figure.is_shaded && heap_has_links(scene->heap) && scene->stats.free_blocks <= MOST_ARROWS;
    const uint64_t rows =
        figure.is_shaded ? SHADED_ROWS
                         : min_u64(divide_up(figure.extent, BLOCKS_IN_A_ROW * typical), MOST_ROWS);
    const uint64_t unit = figure.is_shaded ? SHADED_CELLS : 16;
    figure.row_bytes = divide_up(divide_up(figure.extent, rows), unit) * unit;
    figure.rows = (int)divide_up(figure.extent, figure.row_bytes);
    figure.band = figure.is_shaded ? 24 : 58;
    figure.pitch = figure.band + (figure.is_shaded ? 6 : figure.has_arrows ? 86 : 34);
    return figure;
}

void svg_write(FILE *stream, const Scene *scene, const char *title)
{
    const Figure figure = plan_figure(stream, scene);
    const int bottom = TOP + figure.rows * figure.pitch, height = bottom + 70;
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" "
            "width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" font-family=\"Helvetica, Arial, "
            "sans-serif\" fill=\"" INK "\">\n",
            WIDTH, height, WIDTH, height);
    write_box(&figure, (Box){0, 0, WIDTH}, height, "fill=\"#ffffff\"");
    write_heading(&figure, title);
    for (int row = 0; row < figure.rows; row++)
        write_text(&figure, LEFT - 12, TOP + row * figure.pitch + figure.band * 0.5 + 5,
                   "text-anchor=\"end\" font-size=\"14\" fill=\"" FAINT "\"",
                   number_address((uint64_t)row * figure.row_bytes).text);
    if (figure.is_shaded)
        write_shading(&figure);
    else
        write_blocks(&figure);
    write_marks(&figure);
    int arrows = 0;
    for (unsigned list = 0; figure.has_arrows && list < scene->heap->layout.list_count; list++)
        write_links(&figure, list, &arrows);
    if (figure.extent < scene->heap->memory.end)
        write_text(&figure, LEFT + ROW_WIDTH, bottom + 8,
                   "text-anchor=\"end\" font-size=\"15\" fill=\"" FAINT "\"",
                   label_format("≈ %s of untouched tail folded",
                                number_bytes(scene->heap->memory.end - figure.extent).text)
                       .text);
    write_legend(&figure, bottom + 24);
    fputs("</svg>\n", stream);
}
