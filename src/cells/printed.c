#include "heapscope/cells/printed.h"

#include "heapscope/cells/panels.h"
#include "heapscope/cells/picture.h"

enum { FIGURE_LINES = 24, MAP_LINES = 12 };

MapPlan report_plan_map(const Scenes *scenes, MapView *view, int width)
{
    return map_plan(view, scenes->each, scenes->count, width - 2, MAP_LINES);
}

void report_map(Text *text, const Scenes *scenes, MapView *view, const char *rival_name, int width)
{
    Picture picture =
        picture_plan(scenes, view, (PictureRoom){width - 2, FIGURE_LINES, MAP_LINES, false});
    Legend legend = 0;
    for (size_t side = 0; side < scenes->count; side++) {
        Text hidden = {0};
        picture_add_hidden(&hidden, &picture, side);
        picture_add_caption(text, &picture, side, rival_name);
        text_addf(text, IN_DIM "%s%s\n", hidden.length ? " · " : "", text_string(&hidden));
        text_free(&hidden);

        Grid grid = grid_new(width - 2, picture_height(&picture, side));
        legend |= picture_draw(grid_pane(&grid), &picture, side);
        grid_add_markup(text, &grid);
        grid_free(&grid);
    }
    legend_add(text, legend, width);
    text_add(text, "\n");
    picture_free(&picture);
}

void report_chart(Text *text, const Scene *scene, int width, int height)
{
    const int histogram_height = clamp_int(height / 3, 3, 12),
              chart_height = clamp_int(height - histogram_height - 2, 5, 17);
    Grid grid = grid_new(width, chart_height + histogram_height + 2);
    const Pane pane = grid_pane(&grid);
    pane_text(pane, 0, 0, STYLE_BOLD,
              "Payload, heap size and external fragmentation (0 to 100%) over the trace");
    chart_draw(pane_part(pane, 0, 1, width, chart_height), &(Scenes){{*scene}, 1}, 0);
    pane_text(pane, 0, chart_height + 1, STYLE_BOLD, "Free block sizes now");
    histogram_draw(pane_part(pane, 0, chart_height + 2, min_int(width, 60), histogram_height),
                   scene);
    grid_add_markup(text, &grid);
    grid_free(&grid);
}
