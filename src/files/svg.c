/* The heap as a figure for slides. Styles are attributes, not CSS, which slide programs ignore. */
#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/cells/map.h"
#include "heapscope/files/export.h"
#include "heapscope/files/svg.h"
#include "heapscope/trace/writer.h"
#include "svg_figure.h"

static const char *fill_of(Part part)
{
    static const char *const fills[PART_LOST + 1] = {
        [PART_NEXT] = LINK_FIELD, [PART_PREV] = LINK_FIELD, [PART_LIST_HEAD] = LINK_FIELD,
        [PART_PAYLOAD] = PAYLOAD, [PART_PADDING] = PADDING, [PART_UNUSED] = FREE,
        [PART_LOST] = ALERT,
    };
    if (fills[part.kind])
        return fills[part.kind];
    return part.owned.block.size == 0             ? SENTINEL
           : part.owned.block.state == BLOCK_USED ? TAG
                                                  : FREE_TAG;
}

static void write_label(const Figure *figure, Box box, Part part)
{
    const bool used = part.kind == PART_PAYLOAD;
    const Label lines[] = {
        used ? scene_name(figure->scene, part.owned) : (Label){"free"},
        scene_bytes(figure->scene, used ? part.end - part.address : part.owned.block.size)};
    const char *attributes[] = {"font-size=\"20\" font-weight=\"bold\"", "font-size=\"15\""};
    fprintf(figure->stream, "<g text-anchor=\"middle\" fill=\"%s\">\n", used ? "#ffffff" : INK);
    for (int i = 0; i < 2; i++)
        if ((double)strlen(lines[i].text) * (i ? 9 : 12) < box.width)
            figure_text(figure, box.x + box.width / 2, box.y + 26 + 21 * i, attributes[i],
                        lines[i].text);
    fputs("</g>\n", figure->stream);
}

static void write_blocks(const Figure *figure)
{
    const Scene *scene = figure->scene;
    for (Address at = 0; at < figure->extent;) {
        const Part part = part_at(scene, at);
        const Box box =
            figure_range(figure, at, part.end, label_format("fill=\"%s\"", fill_of(part)).text);
        if (part.kind == PART_PAYLOAD || part.kind == PART_UNUSED)
            write_label(figure, box, part);
        at = part.end;
    }
    FOR_EACH_BLOCK (owned, scene) {
        figure_range(figure, owned.block.address, block_end(owned.block),
                     "fill=\"none\" stroke=\"" INK "\"");
        const Box box = figure_box_of(figure, owned.block.address, block_end(owned.block));
        fprintf(figure->stream, "<path d=\"M%.2f %.0fv%d\" stroke=\"#ffffff\"/>\n", box.x, box.y,
                figure->band);
        if (box.width > 52)
            figure_text(figure, box.x, box.y - 7, "font-size=\"12\" fill=\"" FAINT "\"",
                        number_address(owned.block.address).text);
    }
}

static void write_shading(const Figure *figure)
{

    const uint64_t cell = figure->row_bytes / SHADED_CELLS;
    figure_range(figure, 0, figure->extent, "fill=\"" FREE "\"");
    for (Address at = 0; at < figure->extent; at += cell) {
        const Address end = min_u64(at + cell, figure->extent);
        const double full = 1 - ratio_of(scene_free_between(figure->scene, at, end), end - at);
        if (full > 0)
            figure_range(figure, at, end,
                         label_format("fill=\"" PAYLOAD "\" opacity=\"%.2f\"", full).text);
    }
}

static void write_marks(const Figure *figure)
{
    const Scene *scene = figure->scene;
    for (size_t i = 0; i < scene->changed_count; i++) {
        const Block block = scene_block_at(scene, scene->changed[i]).block;
        figure_range(figure, block.address, block_end(block),
                     "fill=\"none\" stroke=\"" CHANGED "\" stroke-width=\"4\"");
    }
    for (size_t i = 0; i < scene->damage.count; i++) {
        const Damage *problem = &scene->damage.items[i];
        const Address word = problem->word != NO_BLOCK ? problem->word : problem->block;
        const Box box = word < figure->extent ? figure_range(figure, word, word + scene->traits.tag,
                                                             "fill=\"" ALERT "\"")
                                              : (Box){0};
        if (box.width > 8)
            figure_text(
                figure, box.x + box.width / 2, box.y + 36,
                "text-anchor=\"middle\" font-size=\"22\" font-weight=\"bold\" fill=\"#ffffff\"",
                "!");
    }
}

static void write_legend(const Figure *figure, double y)
{
    const Scene *scene = figure->scene;
    const bool drawn = !figure->is_shaded;
    const struct {
        bool applies;
        const char *attributes, *meaning;
    } keys[] = {
        {drawn, "fill=\"" TAG "\"",
         scene->traits.footer != FOOTER_NONE ? "header, footer" : "header"},
        {true, "fill=\"" PAYLOAD "\"", drawn ? "payload" : "in use (paler: partly)"},
        {drawn, "fill=\"" PADDING "\"", "padding"},
        {true, "fill=\"" FREE "\" stroke=\"" FREE_TAG "\"", "free"},
        {drawn, "fill=\"" FREE_TAG "\"", "its tags"},
        {drawn && scene->traits.has_links, "fill=\"" LINK_FIELD "\"", "next, prev"},
        {drawn && scene->blocks_start > 0, "fill=\"" SENTINEL "\"",
         scene->traits.has_sentinels ? "sentinel" : "overhead"},
        {scene->changed_count > 0, "fill=\"none\" stroke=\"" CHANGED "\" stroke-width=\"3\"",
         "just changed"},
        {scene->damage.count || (drawn && scene->stats.lost), "fill=\"" ALERT "\"",
         scene->damage.count ? "damaged" : "lost"},
    };
    double x = LEFT;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (!keys[i].applies)
            continue;
        figure_box(figure, (Box){x, y, 20}, 20, keys[i].attributes);
        figure_text(figure, x + 27, y + 16, "font-size=\"16\"", keys[i].meaning);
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
    figure_text(figure, LEFT, 44, "font-size=\"26\" font-weight=\"bold\"", text_string(&line));
    text_clear(&line);
    scene_add_design(&line, scene);
    text_addf(&line, " — heap %s, utilization %s, internal %s, external %s",
              number_bytes(stats->heap_size).text, number_percent(stats->utilization).text,
              number_percent(stats->internal_fragmentation).text,
              number_percent(stats->external_fragmentation).text);
    figure_text(figure, LEFT, 74, "font-size=\"17\" fill=\"" FAINT "\"", text_string(&line));
    text_free(&line);
}

static Figure plan_figure(FILE *stream, const Scene *scene)
{
    enum { BLOCKS_IN_A_ROW = 9 };
    const Stats *stats = &scene->stats;
    const uint64_t used_bytes =
        scene->blocks_end - scene->blocks_start - stats->free_bytes - stats->lost;
    const uint64_t typical = max_u64(used_bytes / max_u64(stats->used_blocks, 1), 32);
    const uint64_t blocks = scene->block_count;
    Figure figure = {.stream = stream,
                     .scene = scene,
                     .extent = max_u64(map_extent(scene), 1),
                     .is_shaded = blocks > MOST_BLOCKS};
    figure.has_arrows =
        !figure.is_shaded && scene->traits.has_links && scene->stats.free_blocks <= MOST_ARROWS;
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
    figure_box(&figure, (Box){0, 0, WIDTH}, height, "fill=\"#ffffff\"");
    write_heading(&figure, title);
    for (int row = 0; row < figure.rows; row++)
        figure_text(&figure, LEFT - 12, TOP + row * figure.pitch + figure.band * 0.5 + 5,
                    "text-anchor=\"end\" font-size=\"14\" fill=\"" FAINT "\"",
                    number_address((uint64_t)row * figure.row_bytes).text);
    if (figure.is_shaded)
        write_shading(&figure);
    else
        write_blocks(&figure);
    write_marks(&figure);
    int arrows = 0;
    for (unsigned list = 0; figure.has_arrows && list < scene->traits.list_count; list++)
        figure_links(&figure, list, &arrows);
    if (figure.extent < scene->stats.heap_size)
        figure_text(&figure, LEFT + ROW_WIDTH, bottom + 8,
                    "text-anchor=\"end\" font-size=\"15\" fill=\"" FAINT "\"",
                    label_format("≈ %s of untouched tail folded",
                                 number_bytes(scene->stats.heap_size - figure.extent).text)
                        .text);
    write_legend(&figure, bottom + 24);
    fputs("</svg>\n", stream);
}

void svg_add_figure(Text *text, const Scene *scenes, size_t count, SvgOptions options)
{
    for (size_t i = 0; i < count && i < 1; i++) {
        char *bytes;
        size_t length;
        FILE *stream = open_memstream(&bytes, &length);
        svg_write(stream, &scenes[i], options.title ? options.title : "");
        fclose(stream);
        text_add(text, options.is_embedded ? strstr(bytes, "<svg") : bytes);
        free(bytes);
    }
}
