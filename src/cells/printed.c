#include "heapscope/cells/printed.h"

#include "heapscope/cells/panels.h"

MapPlan report_plan_map(const Scenes *scenes, MapView *view, int width)
{
    enum { HEIGHT = 12 };
    return map_plan(view, scenes->each, scenes->count, width - 2, HEIGHT);
}

void report_map(Text *text, const Scenes *scenes, MapView *view, const char *rival_name, int width)
{
    const MapPlan plan = report_plan_map(scenes, view, width);
    for (size_t i = 0; i < scenes->count; i++) {
        Text hidden = {0};
        map_add_hidden(&hidden, &scenes->each[i], &plan);
        text_addf(text, IN_BOLD "%s%s" IN_PLAIN "  ",
                  scenes->count == 1 ? "Heap"
                  : i                ? "B: "
                                     : "A",
                  i ? rival_name : "");
        map_add_caption(text, &scenes->each[i], &plan);
        text_addf(text, "%s%s\n", hidden.length ? " · " : "", text_string(&hidden));
        text_free(&hidden);

        Grid grid = grid_new(width - 2, plan.height);
        map_draw(grid_pane(&grid), &scenes->each[i], &plan);
        grid_add_markup(text, &grid);
        grid_free(&grid);
    }
    Grid legend = grid_new(width, 1);
    map_draw_legend(grid_pane(&legend), scenes->each, &plan);
    grid_add_markup(text, &legend);
    grid_free(&legend);
}

void report_chart(Text *text, const Scene *scene, int width, int height)
{
    const int histogram_height = clamp_int(height / 3, 3, 12),
              chart_height = clamp_int(height - histogram_height - 2, 5, 17);
    Grid grid = grid_new(width, chart_height + histogram_height + 2);
    const Pane pane = grid_pane(&grid);
    pane_text(pane, 0, 0, STYLE_BOLD,
              "Payload, heap size and external fragmentation (0 to 100%) over the trace");
    chart_draw(pane_part(pane, 0, 1, width, chart_height), scene);
    pane_text(pane, 0, chart_height + 1, STYLE_BOLD, "Free block sizes now");
    histogram_draw(pane_part(pane, 0, chart_height + 2, min_int(width, 60), histogram_height),
                   scene);
    grid_add_markup(text, &grid);
    grid_free(&grid);
}
