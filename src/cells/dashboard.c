#include "heapscope/cells/dashboard.h"

#include "heapscope/base/arith.h"

enum { WIDE = 120, TALL_ENOUGH_FOR_CHARTS = 31, TRACE_COLUMNS = 32, PROGRESS_CELLS = 10 };

static void draw_banner(Pane line, const Timeline *timeline, const char *title)
{
    const uint64_t position = timeline_position(timeline), length = timeline_length(timeline);
    Text where = {0}, design = {0};
    text_addf(&where, "  %s/%s ", number_grouped(position).text, number_grouped(length).text);
    for (uint64_t cell = 0; cell < PROGRESS_CELLS && length > 0 && line.width >= 80; cell++)
        text_add(&where, (2 * cell + 1) * length <= 2 * position * PROGRESS_CELLS ? "━" : "·");
    settings_add_design(&design, timeline_settings(timeline));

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

static Dashboard arrange(Pane pane)
{
    Dashboard at = {0};
    const bool wide = pane.width >= WIDE;
    const int panel_height = clamp_int(pane.height / 4 + 2, min_int(7, pane.height / 2), 11);
    if (pane.height >= TALL_ENOUGH_FOR_CHARTS) {
        at.chart = take_bottom(&pane, min_int(pane.height / 4, 13));
        at.histogram = take_right(&at.chart, wide ? TRACE_COLUMNS : at.chart.width / 3);
    }
    if (wide)
        at.requests = take_right(&pane, TRACE_COLUMNS);
    at.lists = take_bottom(&pane, panel_height);
    if (!wide && pane.width >= 76)
        at.requests = take_right(&at.lists, pane.width * 5 / 16 + 1);
    at.gauges = take_right(&at.lists, wide ? min_int(pane.width / 2, 52)
                                           : max_int(at.lists.width / 2 + 3, 30));
    at.map = pane;
    return at;
}

static Pane inside(Pane frame)
{
    return pane_part(frame, 1, 1, frame.width - 2, frame.height - 2);
}

static void draw_map(Pane frame, Pane pane, const Scene *scene, const MapPlan *plan,
                     const char *name)
{
    Text caption = {0}, hidden = {0};
    text_addf(&caption, IN_BOLD "%s" IN_PLAIN "  ", name);
    map_add_caption(&caption, scene, plan);
    map_add_hidden(&hidden, scene, plan);
    if (scene->has_crashed)
        text_add(&caption, IN_ALERT "  crashed");
    else if (scene->damage.count)
        text_add(&caption, IN_ALERT "  damaged");
    map_draw(pane, scene, plan);
    pane_title(frame, text_string(&caption), text_string(&hidden));
    text_free(&caption);
    text_free(&hidden);
}

static void draw_maps(Pane frame, const Scenes *scenes, MapView *view, const char *rival_name)
{
    const bool has_legend = frame.height >= (scenes->count == 1 ? 6 : 16);
    const Pane legend = pane_part(frame, 1, frame.height - 2, frame.width - 2, has_legend);
    const int height = (frame.height - 1 - has_legend) / (int)scenes->count - 1;
    const MapPlan plan = map_plan(view, scenes->each, scenes->count, frame.width - 2, height);
    if (scenes->count == 2) {
        const Pane lower = pane_part(frame, 0, height + 1, frame.width, frame.height);
        const Pane rival = pane_part(lower, 1, 1, frame.width - 2, height);
        pane_frame(pane_part(frame, 0, 0, frame.width, height + 2));
        draw_map(lower, rival, &scenes->each[1], &plan,
                 label_format("B%s: %.30s", scenes->each->is_paused ? ", finished" : "", rival_name)
                     .text);
        pane_set_target(rival, NO_TARGET);
    }
    draw_map(frame, pane_part(frame, 1, 1, frame.width - 2, height), scenes->each, &plan,
             scenes->count == 2 ? "A" : "Heap");
    map_draw_legend(legend, scenes->each, &plan);
}

static void draw_lists(Pane frame, const Scene *scene, ViewState *view)
{
    Text hidden = {0};
    lists_draw(inside(frame), scene, &view->lists, &hidden);
    const char *name = !scene->traits.has_links                ? "Free"
                       : scene->traits.list_count > 1          ? "Lists"
                       : hidden.length > 5 && frame.width < 30 ? "List"
                                                               : "Free list";
    pane_title(frame,
               label_format("%s%s", view->lists_have_keys ? IN_WARM "▶ " : IN_BOLD, name).text,
               text_string(&hidden));
    text_free(&hidden);
}

Dashboard dashboard_draw(Pane pane, const Timeline *timeline, ViewState *view, const char *title,
                         const char *rival_name)
{
    Scenes scenes = scenes_of(timeline, view->selected);
    draw_banner(pane_part(pane, 0, 0, pane.width, 1), timeline, title);
    const Dashboard at = arrange(pane_part(pane, 0, 1, pane.width, pane.height));
    const Pane frames[] = {at.map, at.lists, at.gauges, at.requests, at.chart, at.histogram};
    for (size_t i = 0; i < COUNT_OF(frames); i++)
        pane_frame(frames[i]);

    draw_maps(at.map, &scenes, &view->map, rival_name);
    draw_lists(at.lists, scenes.each, view);
    gauges_draw(inside(at.gauges), scenes.each, scenes.count);
    pane_title(at.gauges, scenes.count == 1 ? IN_BOLD "Fragmentation" : IN_BOLD "A versus B", "");
    requests_draw(inside(at.requests), timeline, view->requests_scroll);
    pane_title(at.requests, IN_BOLD "Trace", "");
    if (at.chart.grid) {
        chart_draw(inside(at.chart), scenes.each);
        pane_title(at.chart, IN_BOLD "Over the whole trace", "");
        histogram_draw(inside(at.histogram), scenes.each);
        pane_title(at.histogram, IN_BOLD "Free block sizes", "");
    }
    scenes_free(&scenes);
    return at;
}
