#include "heapscope/cells/picture.h"

/* A wide picture can spare a column on each side. */
static int margin_in(int width)
{
    return width > 100;
}

Picture picture_plan(const Scenes *scenes, MapView *view, PictureRoom room)
{
    Picture picture = {
        .scenes = scenes,
        .map = map_plan(view, scenes->each, scenes->count, room.width, room.map_height)};
    const FigureRoom figure_room = {room.width - 2 * margin_in(room.width), room.figure_height,
                                    room.is_screen ? max_int(room.figure_height / 2, 3) : 3, false};
    view->last.is_figure = picture.map.is_figure =
        !view->is_to_scale && !view->scale &&
        figures_plan(picture.figures, scenes->each, scenes->count, figure_room);
    return picture;
}

void picture_free(Picture *picture)
{
    for (size_t side = 0; side < picture->scenes->count; side++)
        figure_free(&picture->figures[side]);
}

int picture_height(const Picture *picture, size_t side)
{
    const MapPlan *map = &picture->map;
    return map->is_figure ? picture->figures[side].height
                          : map->rows * (map->band + map->gap) - map->gap;
}

Legend picture_draw(Pane pane, const Picture *picture, size_t side)
{
    if (!picture->map.is_figure)
        return map_draw(pane, &picture->scenes->each[side], &picture->map);
    const Figure *figure = &picture->figures[side];
    const int spare = pane.height - figure->height;
    figure_draw(
        pane_part(pane, margin_in(pane.width), spare > 8 ? 3 : spare > 2, pane.width, pane.height),
        figure);
    return figure->legend;
}

void picture_add_caption(Text *text, const Picture *picture, size_t side, const char *rival_name)
{
    const Scenes *scenes = picture->scenes;
    const Scene *scene = &scenes->each[side];
    if (side == 0)
        text_add(text, scenes->count == 1 ? IN_BOLD "Heap" : IN_BOLD "A");
    else
        text_addf(text, IN_BOLD "B%s: %s", scenes->each->is_paused ? ", finished" : "", rival_name);
    text_addf(text, IN_PLAIN "  %s", scene_bytes(scene, scene->stats.heap_size).text);
    if (!picture->map.is_figure)
        text_addf(text, IN_DIM " · %s a cell", scene_bytes(scene, picture->map.scale).text);
    if (scene->has_crashed || scene->damage.count)
        text_add(text, scene->has_crashed ? IN_ALERT "  crashed" : IN_ALERT "  damaged");
    text_add(text, IN_PLAIN);
}

void picture_add_hidden(Text *text, const Picture *picture, size_t side)
{
    if (picture->map.is_figure)
        text_add(text, "not to scale");
    else
        map_add_hidden(text, &picture->scenes->each[side], &picture->map);
}
