/* Who gets a key or a click: the box, browse mode, or the line editor. */
#include "app.h"
#include "editor.h"
#include "heapscope/base/arith.h"
#include "heapscope/teach/lesson.h"
#include "terminal.h"

enum { WHEEL_LINES = 3 };

static void click(App *app, const Key *key)
{
    const Cell *cell = pane_cell(grid_pane(&app->grid), key->x, key->y);
    if (cell && cell->target != NO_TARGET)
        app_select(app, cell->target);
}

static void turn_wheel(App *app, const Key *key, int direction)
{
    ViewState *view = &app->session->view;
    const int64_t position = (int64_t)timeline_position(&app->session->timeline);
    const int64_t centre = position + view->requests_scroll + direction;
    if (app->message.box_lines)
        message_scroll(&app->message, direction * WHEEL_LINES);
    else if (pane_contains(app->panes.lists, key->x, key->y))
        view->lists.first_line =
            direction > 0 ? view->lists.first_line + 1 : minus_or_zero(view->lists.first_line, 1);
    else if (!pane_contains(app->panes.requests, key->x, key->y))
        map_scroll(&view->map, direction);
    else if (centre >= 0 && centre <= (int64_t)timeline_length(&app->session->timeline))
        view->requests_scroll += direction;
}

static void turn_page(App *app, int direction)
{
    MapView *map = &app->session->view.map;
    if (app->message.box_lines)
        message_scroll(&app->message, direction * max_int(app->message.box_lines - 1, 1));
    else
        map_scroll(map, direction * max_int(map->last.rows - 1, 1));
}

/* While a box has more than it shows, it gets the keys that scroll. */
static bool box_takes(App *app, const Key *key)
{
    Message *message = &app->message;
    const bool has_more = message_lines_below(message) > 0;
    if (!message->box_lines ||
        !(app->is_browsing || editor_is_empty() || key->code == PRESS_ESCAPE))
        return false;
    if (key->code == PRESS_ESCAPE)
        app_close_box(app);
    else if ((key->code == PRESS_UP || key->code == PRESS_DOWN) &&
             (has_more || message->first_line))
        message_scroll(message, key->code == PRESS_UP ? -1 : 1);
    else if ((key->code == '\r' || key->code == ' ') && has_more && !lesson_is_on(app->session))
        turn_page(app, 1);
    else
        return false;
    return true;
}

static void escape(App *app)
{
    if (editor_takes_escape())
        return;
    if (session_explains_on_request(app->session))
        app_enter(app, "explain off");
    else
        browse_start(app);
}

static bool is_for_any_mode(App *app, const Key *key)
{
    if (key->code == PRESS_CLICK)
        click(app, key);
    else if (key->code == PRESS_WHEEL_UP || key->code == PRESS_WHEEL_DOWN)
        turn_wheel(app, key, key->code == PRESS_WHEEL_UP ? -1 : 1);
    else if (key->code == PRESS_PAGE_UP || key->code == PRESS_PAGE_DOWN)
        turn_page(app, key->code == PRESS_PAGE_UP ? -1 : 1);
    else if (key->code == PRESS_F1)
        app_enter(app, app->is_browsing ? "help keys" : "help; help keys");
    else if (key->code == CONTROL('L'))
        terminal_distrust();
    else
        return key->code == PRESS_IGNORED;
    return true;
}

void input_handle_key(App *app)
{
    const Key key = key_read();
    if (key.code == PRESS_HANGUP) {
        app->session->wants_to_quit = true;
    } else if (key.code == PRESS_PASTE_START || key.code == PRESS_PASTE_END) {
        app->is_pasting = key.code == PRESS_PASTE_START;
    } else if (app->is_pasting) {
        app->is_browsing = false;
        editor_paste(&key);
    } else if (is_for_any_mode(app, &key) || box_takes(app, &key)) {
        return;
    } else if (app->is_browsing) {
        browse_handle(app, &key);
    } else if (key.code == PRESS_ESCAPE) {
        escape(app);
    } else {
        editor_press(&key);
    }
}

void input_handle_interrupt(App *app)
{
    app->is_pasting = false; /* Ctrl-C empties the terminal's queue, with the paste's end mark */
    if (app->session->play_rate > 0)
        app->session->play_rate = 0;
    else if (!editor_is_empty())
        editor_discard_line();
    else if (app->is_browsing)
        browse_handle(app, &(Key){.code = PRESS_ESCAPE});
    else
        message_set(&app->message, "To leave, type " IN_BOLD "quit" IN_PLAIN " or press Ctrl-D.");
}
