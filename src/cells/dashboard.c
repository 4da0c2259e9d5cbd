#include "heapscope/cells/dashboard.h"

#include "heapscope/cells/picture.h"

enum { WIDE = 120, TALL_ENOUGH_FOR_CHARTS = 31, PROGRESS_CELLS = 10 };
enum { TRACE_COLUMNS = 32, GAUGE_COLUMNS = 36, VERSUS_COLUMNS = 29, SOURCE_COLUMNS = 56 };

static void draw_banner(Pane line, const Timeline *timeline, const Scene *scene, const char *title)
{
    const uint64_t position = timeline_position(timeline), length = timeline_length(timeline);
    Text where = {0}, design = {0};
    text_addf(&where, "  %s/%s ", number_grouped(position).text, number_grouped(length).text);
    for (uint64_t cell = 0; cell < PROGRESS_CELLS && length > 0 && line.width >= 80; cell++)
        text_add(&where, (2 * cell + 1) * length <= 2 * position * PROGRESS_CELLS ? "━" : "·");
    scene_add_design(&design, scene);

    pane_fill(line, ' ', STYLE_BANNER);
    const int where_x = line.width - markup_width(text_string(&where)) - 1;
    const int title_width =
        min_int(markup_width(title), max_int(where_x - 3 - markup_width(text_string(&design)), 16));
    const Pane left = pane_part(line, 0, 0, where_x - title_width - 1, 1);
    const bool crowded = markup_width(text_string(&design)) + 12 > left.width;
    pane_text(left, crowded ? 1 : pane_text(left, 0, 0, STYLE_BANNER_BOLD, " heapscope  "), 0,
              STYLE_BANNER, text_string(&design));
    pane_text(pane_part(line, where_x - title_width, 0, title_width, 1), 0, 0, STYLE_BANNER_BOLD,
              title);
    pane_text(line, where_x, 0, STYLE_BANNER, text_string(&where));
    text_free(&where);
    text_free(&design);
}

/* Neighbours share the line of frame between them. */
static Pane take_right(Pane *pane, int width)
{
    const Pane taken = pane_part(*pane, pane->width - width, 0, width, pane->height);
    pane->width -= width - 1;
    return taken;
}

static Pane take_bottom(Pane *pane, int height)
{
    const Pane taken = pane_part(*pane, 0, pane->height - height, pane->width, height);
    pane->height -= height - 1;
    return taken;
}

/* The trace, and any source above it, have a column of their own. */
static void arrange_wide(Dashboard *at, Pane *pane, int panel_height, bool has_source)
{
    at->requests =
        take_right(pane, has_source ? max_int(SOURCE_COLUMNS, pane->width * 2 / 5) : TRACE_COLUMNS);
    if (has_source) {
        at->source = at->requests;
        at->requests = take_bottom(&at->source, panel_height);
    }
    at->lists = take_bottom(pane, panel_height);
    at->gauges = take_right(&at->lists, clamp_int(pane->width / 2 - 4, GAUGE_COLUMNS, 60));
}

/* The source takes the place of the trace, and of the gauges too if it must. */
static void arrange_narrow(Dashboard *at, Pane *pane, int panel_height, bool has_source,
                           bool has_rival)
{
    enum { LIST_COLUMNS = 22 };
    const int gauges = has_rival ? VERSUS_COLUMNS : GAUGE_COLUMNS;
    at->lists = take_bottom(pane, panel_height);
    if (has_source && !has_rival) {
        const bool has_gauges = pane->width >= LIST_COLUMNS + gauges + SOURCE_COLUMNS;
        at->source = take_right(&at->lists, pane->width - LIST_COLUMNS - (has_gauges ? gauges : 0));
        if (!has_gauges)
            return;
    } else if (pane->width >= 78) {
        at->requests = take_right(&at->lists, has_rival ? pane->width / 4 : pane->width * 3 / 10);
    }
    at->gauges = take_right(&at->lists, max_int(gauges, at->lists.width / 2 - 10 * has_rival));
}

static Dashboard arrange(Pane pane, const Scenes *scenes)
{
    Dashboard at = {0};
    const bool wide = pane.width >= WIDE, has_source = source_is_available(scenes->each);
    const int panel_height = clamp_int(pane.height / 4 + 2, min_int(7, pane.height / 2), 11);
    if (pane.height >= TALL_ENOUGH_FOR_CHARTS) {
        at.chart = take_bottom(&pane, min_int(pane.height / 4, 13));
        at.histogram = take_right(&at.chart, wide ? TRACE_COLUMNS : at.chart.width / 3);
    }
    if (wide)
        arrange_wide(&at, &pane, panel_height, has_source);
    else
        arrange_narrow(&at, &pane, panel_height, has_source, scenes->count == 2);
    if (scenes->count == 2)
        at.rival_lists = take_right(&at.lists, (at.lists.width + 1) / 2);
    at.map = pane;
    return at;
}

static Pane inside(Pane frame)
{
    return pane_part(frame, 1, 1, frame.width - 2, frame.height - 2);
}

/* A legend that has no line of its own goes in the title. */
static void draw_picture_title(Pane frame, const Picture *picture, size_t side,
                               const char *rival_name, Legend legend)
{
    Text caption = {0}, right = {0};
    picture_add_caption(&caption, picture, side, label_format("%.30s", rival_name).text);
    if (legend && (picture->map.is_figure || picture->map.scale == picture->map.fit_scale))
        legend_add(&right, legend, frame.width - markup_width(text_string(&caption)) - 9);
    else
        picture_add_hidden(&right, picture, side);
    pane_title(frame, text_string(&caption), text_string(&right));
    text_free(&caption);
    text_free(&right);
}

static void draw_pictures(Pane frame, const Scenes *scenes, MapView *view, const char *rival_name)
{
    const int count = (int)scenes->count, lines = frame.height - 1 - count;
    const bool can_spare_line = lines >= (count == 1 ? 4 : 13);
    const int height = lines / count, map_height = (lines - can_spare_line) / count;
    Picture picture =
        picture_plan(scenes, view, (PictureRoom){frame.width - 2, height, map_height, true});
    const int share = picture.map.is_figure ? height : map_height;
    Pane frames[2] = {frame};
    if (count == 2) {
        frames[1] = take_bottom(frames, frame.height - share - 1);
        pane_frame(frames[1]);
    }
    Legend legend = 0;
    for (size_t side = 0; side < scenes->count; side++)
        legend |= picture_draw(inside(frames[side]), &picture, side);
    pane_set_target(inside(frames[1]), NO_TARGET);

    const Pane last = inside(frames[count - 1]);
    if (last.height > picture_height(&picture, scenes->count - 1)) {
        Text words = {0};
        legend_add(&words, legend, last.width - 1);
        pane_text(last, 1, last.height - 1, STYLE_PLAIN, text_string(&words));
        text_free(&words);
        legend = 0;
    }
    for (size_t side = 0; side < scenes->count; side++)
        draw_picture_title(frames[side], &picture, side, rival_name, side ? 0 : legend);
    picture_free(&picture);
}

static void draw_lists(Pane frame, const Scene *scene, ListScroll *scroll, const char *lead)
{
    Text hidden = {0};
    lists_draw(inside(frame), scene, scroll, &hidden);
    const bool is_crowded =
        markup_width(lead) + markup_width(text_string(&hidden)) + 17 > frame.width;
    const char *name = scene->traits.is_on_paper      ? "Holes"
                       : !scene->traits.has_links     ? "Free"
                       : scene->traits.list_count > 1 ? "Lists"
                       : is_crowded                   ? "List"
                                                      : "Free list";
    pane_title(frame, label_format(IN_BOLD "%s%s", lead, name).text, text_string(&hidden));
    text_free(&hidden);
}

static void draw_all_lists(const Dashboard *at, const Scenes *scenes, ViewState *view)
{
    const Label lead = label_format("%s%s", view->lists_have_keys ? IN_WARM "▶ " : "",
                                    scenes->count == 2 ? "A: " : "");
    draw_lists(at->lists, scenes->each, &view->lists, lead.text);
    if (scenes->count == 2) {
        draw_lists(at->rival_lists, &scenes->each[1], &(ListScroll){.followed = NO_BLOCK}, "B: ");
        pane_set_target(at->rival_lists, NO_TARGET);
    }
}

static void draw_source(Pane frame, const Scene *scene)
{
    Text title = {0};
    source_draw(inside(frame), scene);
    source_add_title(&title, scene);
    pane_title(frame, text_string(&title), "");
    text_free(&title);
}

static void draw_charts(const Dashboard *at, const Scenes *scenes)
{
    const bool has_rival = scenes->count == 2;
    Pane left = at->chart;
    if (has_rival) {
        left.width += at->histogram.width - 1;
        const Pane right = take_right(&left, left.width / 2);
        pane_frame(right);
        chart_draw(inside(right), scenes, 1);
        pane_frame(left);
        pane_title(right, IN_BOLD "B over the whole trace", "");
    } else {
        pane_frame(left);
        histogram_draw(pane_frame(at->histogram), scenes->each);
        pane_title(at->histogram, IN_BOLD "Free block sizes", "");
    }
    chart_draw(inside(left), scenes, 0);
    pane_title(left, has_rival ? IN_BOLD "A over the whole trace" : IN_BOLD "Over the whole trace",
               "");
}

Dashboard dashboard_draw(Pane pane, const Timeline *timeline, ViewState *view, const char *title,
                         const char *rival_name)
{
    Scenes scenes = scenes_of(timeline, view->selected);
    draw_banner(pane_part(pane, 0, 0, pane.width, 1), timeline, scenes.each, title);
    const Dashboard at = arrange(pane_part(pane, 0, 1, pane.width, pane.height), &scenes);
    const Pane frames[] = {at.map, at.lists, at.rival_lists, at.gauges, at.requests, at.source};
    for (size_t i = 0; i < COUNT_OF(frames); i++)
        pane_frame(frames[i]);

    if (at.chart.grid)
        draw_charts(&at, &scenes);
    draw_pictures(at.map, &scenes, &view->map, rival_name);
    draw_all_lists(&at, &scenes, view);
    if (at.gauges.grid)
        gauges_draw(at.gauges, scenes.each, scenes.count);
    if (at.source.grid)
        draw_source(at.source, scenes.each);
    requests_draw(inside(at.requests), timeline, scenes.each, view->requests_scroll);
    pane_title(at.requests, IN_BOLD "Trace", "");
    scenes_free(&scenes);
    return at;
}
