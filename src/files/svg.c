/* A whole drawing, from the top: heading, each heap under a line about it, legend. */
#include "heapscope/files/svg.h"

#include "heapscope/cells/map.h"
#include "heapscope/words/report.h"
#include "svg_shapes.h"

enum { WIDE_COLUMNS = 108, NARROW_COLUMNS = 44, MARGIN = 20, PAGE_MARGIN = 4 };

/* A figure is as low as a slide if it can be, and else as high as it has to be. */
static bool plan(Figure *figures, const Scene *scenes, size_t count, int columns)
{
    enum { BLOCK_LINES = 3, SLIDE_LINES = 22, MOST_LINES = 200 };
    FigureRoom room = {columns, SLIDE_LINES / (int)count, BLOCK_LINES, true};
    for (; room.height <= MOST_LINES; room.height *= 2)
        if (figures_plan(figures, scenes, count, room))
            return true;
    return false;
}

/* Breaks markup into plain lines of type of `size`, and moves down past them. */
static void add_lines(Svg *svg, int size, const char *weight, const char *markup)
{
    Text safe = {0}, wrapped = {0};
    markup_add_wrapped(&wrapped, markup, svg->columns * TYPE_SIZE * 9 / (8 * size));
    Style style = STYLE_PLAIN;
    for (const char *at = text_string(&wrapped); *at;) {
        const uint32_t character = markup_next(&at, &style);
        if (character != '\n' && character) {
            text_add_character(&safe, character);
            continue;
        }
        svg_add_text(svg, (Spot){0, size},
                     label_format("font-size=\"%d\" font-weight=\"%s\"", size, weight).text,
                     text_string(&safe));
        text_add(svg->text, "\n");
        text_clear(&safe);
        svg->top += size * 3 / 2;
    }
    text_free(&safe);
    text_free(&wrapped);
}

static void add_paragraph(Svg *svg, int size, const char *weight, const char *words)
{
    Text safe = {0};
    text_add_safely(&safe, words);
    add_lines(svg, size, weight, text_string(&safe));
    text_free(&safe);
}

static void add_heading(Svg *svg, const Scene *scene, const char *title)
{
    const uint64_t position = scene->stats.requests;
    Text line = {0};
    text_addf(&line, "%s%s%s", title, *title ? ", " : "",
              position == 0      ? "at the start"
              : scene->is_paused ? "during "
                                 : "after ");
    if (position)
        scene_add_call(&line, scene, scene->trace->requests.items[position - 1]);
    add_paragraph(svg, 24, "bold", text_string(&line));
    text_free(&line);
}

static void add_summary(Svg *svg, const Scene *scene)
{
    static const char *const shown[][2] = {{"utilization", "utilization"},
                                           {"internal", "internal_fragmentation"},
                                           {"external", "external_fragmentation"}};
    Text line = {0};
    if (scene->outcome.failed && !scene->is_paused)
        text_add(&line, "The request failed. ");
    scene_add_design(&line, scene);
    text_addf(&line, " — heap %s", scene_bytes(scene, scene->stats.heap_size).text);
    for (size_t i = 0; i < COUNT_OF(shown) && !scene->is_paused; i++) {
        const Statistic *statistic = statistic_find(shown[i][1]);
        if (scene_knows(scene, statistic))
            text_addf(&line, ", %s %s", shown[i][0],
                      statistic_brief(statistic, &scene->stats).text);
    }
    add_paragraph(svg, TYPE_SIZE, "normal", text_string(&line));
    svg->top += LINE / 2;
    text_free(&line);
}

static void add_side_name(Svg *svg, const Scene *scenes, size_t side, const char *rival_name)
{
    Text line = {0};
    text_addf(&line, "%c%s", side ? 'B' : 'A', side && scenes->is_paused ? ", finished" : "");
    if (side && rival_name)
        text_addf(&line, ": %s", rival_name);
    add_paragraph(svg, 20, "bold", text_string(&line));
    text_free(&line);
}

/* Returns its width. The characters that stand for a fill on the screen are left out. */
static int add_sample(const Svg *svg, int x, LegendKey key)
{
    const LegendEntry *entry = &LEGEND_ENTRIES[key];
    const char *sample = key == LEGEND_ARROW ? "→" : entry->sample;
    const bool is_fill = style_look(entry->style)->rich.background != TERMINAL_DEFAULT;
    const bool has_words = key == LEGEND_TAG_VALUE || key == LEGEND_LEFT_BIT ||
                           key == LEGEND_DAMAGED || (!is_fill && key != LEGEND_LOST);
    const int width = has_words ? max_int(markup_width(sample) * 9, 20) : 20;
    if (is_fill || !has_words)
        svg_add_rect(
            svg, (Box){x, 2, width, 20},
            label_format("fill=\"%s\" stroke=\"#000\"", svg_paper(entry->style).text).text);
    if (key == LEGEND_SHORTENED)
        text_addf(svg->text,
                  "<path d=\"M%d %dl6 5l-6 5l6 5l-6 5\" fill=\"none\" stroke=\"currentColor\" "
                  "stroke-width=\"2\"/>",
                  x + 10, svg->top + 2);
    else if (has_words)
        svg_add_text(
            svg, (Spot){x + width / 2, 18},
            label_format("text-anchor=\"middle\" fill=\"%s\"", svg_ink(entry->style).text).text,
            sample);
    return width;
}

static void add_legend(Svg *svg, Legend legend)
{
    int x = 0;
    for (LegendKey key = 0; key < LEGEND_COUNT; key++) {
        const LegendEntry *entry = &LEGEND_ENTRIES[key];
        const int meaning_width = 9 * markup_width(entry->meaning);
        if (!(legend & legend_of(key)))
            continue;
        if (x + 9 * markup_width(entry->sample) + 20 + meaning_width > svg->columns * COLUMN) {
            x = 0;
            svg->top += LINE + 4;
        }
        text_add(svg->text, "<g>");
        x += add_sample(svg, x, key) + 6;
        svg_add_text(svg, (Spot){x, 18}, "", entry->meaning);
        text_add(svg->text, "</g>\n");
        x += meaning_width + 16;
    }
    svg->top += LINE;
}

static Legend add_heaps(Svg *svg, const Scene *scenes, size_t count, SvgOptions options)
{
    Figure figures[2] = {{0}};
    const bool is_figure = !options.is_to_scale && plan(figures, scenes, count, svg->columns);
    const Address extent = max_u64(map_extent(scenes), map_extent(&scenes[count - 1]));
    Legend legend = 0;
    for (size_t side = 0; side < count; side++) {
        svg->top += side ? LINE / 2 : 0;
        if (count == 2)
            add_side_name(svg, scenes, side, options.rival_name);
        if (options.title)
            add_summary(svg, &scenes[side]);
        if (is_figure)
            svg_add_marks(svg, &figures[side]);
        const int lines =
            is_figure ? figures[side].height : svg_add_map(svg, &scenes[side], extent, &legend);
        svg->top += lines * LINE;
        legend |= figures[side].legend;
        figure_free(&figures[side]);
    }
    return legend;
}

static void add_opening(Text *text, const Svg *svg, bool is_embedded)
{
    const int margin = is_embedded ? PAGE_MARGIN : MARGIN;
    const Box view = {-margin, -margin, svg->columns * COLUMN + 2 * margin, svg->top + 2 * margin};
    text_addf(text,
              "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"%d %d %d %d\" font-size=\"%d\" "
              "font-family=\"Helvetica, Arial, sans-serif\" fill=\"currentColor\"",
              view.x, view.y, view.width, view.height, TYPE_SIZE);
    if (!is_embedded) {
        text_addf(text, " color=\"#1c1c1c\" width=\"%d\" height=\"%d\">\n", view.width,
                  view.height);
        svg_add_rect(&(Svg){.text = text}, view, "fill=\"#fff\"");
    }
    text_add(text, is_embedded ? ">\n" : "\n");
}

void svg_add_figure(Text *text, const Scene *scenes, size_t count, SvgOptions options)
{
    Text body = {0};
    Svg svg = {&body, 0, options.is_narrow ? NARROW_COLUMNS : WIDE_COLUMNS};
    if (options.title)
        add_heading(&svg, scenes, options.title);
    if (options.caption)
        add_lines(&svg, 20, "normal", options.caption);
    const Legend legend = add_heaps(&svg, scenes, count, options);
    if (options.has_legend) {
        svg.top += LINE;
        add_legend(&svg, legend);
    }
    add_opening(text, &svg, options.is_embedded);
    text_addf(text, "%s</svg>\n", text_string(&body));
    text_free(&body);
}
