/* The full screen's main loop: wait for a key, a signal or the next step of a play, and redraw. */
#include "app.h"

#include "editor.h"
#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"
#include "heapscope/tui/tui.h"
#include "signals.h"
#include "terminal.h"

static const double FRAME = 1.0 / 30; /* seconds */
static const double PATIENCE = 0.15;  /* before progress is shown, or idle work begins */
enum { SURVEYED_AT_ONCE = 20000, WHEEL_LINES = 3 };

static bool report_progress(void *context, const char *doing, uint64_t done, uint64_t total)
{
    App *app = context;
    const double now = clock_seconds();
    if (doing && now - app->busy_since > PATIENCE && now - app->progress_shown > 2 * FRAME) {
        app->progress_shown = now;
        terminal_handle_signals();
        screen_show_progress(doing, done, total);
    }
    return !signals_take(SIGNAL_INTERRUPT) && !signals_want_exit();
}

/* Moves the session's output, and `error` if there is one, into the message. */
static void take_output(App *app, const Error *error)
{
    Session *session = app->session;
    Text all = {0};
    text_addf(&all, "%s%s", text_string(&session->said), text_string(&session->output));
    for (size_t i = 0; i < session->warnings.count; i++) {
        text_add(&all, IN_WARM "Warning: " IN_PLAIN);
        text_add_safely(&all, session->warnings.items[i]);
        text_add(&all, "\n");
    }
    if (error) {
        text_add(&all, IN_ALERT "Error: " IN_PLAIN);
        text_add_safely(&all, error->message);
    }
    message_set(&app->message, text_string(&all));
    text_free(&all);
    session_clear_output(session);
}

void app_enter(App *app, const char *line)
{
    Error error;
    app->busy_since = clock_seconds();
    take_output(app, session_enter(app->session, line, &error) ? NULL : &error);
    app->play_started = clock_seconds();
    app->played = 0;
}

void app_select(App *app, Address address)
{
    session_select(app->session, address);
    take_output(app, NULL);
}

void app_close_box(App *app)
{
    message_set(&app->message, "");
}

static void on_line(void *context, const char *line)
{
    App *app = context;
    if (!line)
        app->session->wants_to_quit = true;
    else if (*line || !app->is_pasting)
        app_enter(app, line);
}

static void on_matches(void *context, char *const *matches, int count)
{
    App *app = context;
    Text list = {0};
    for (int i = 0; i < count; i++) {
        text_add(&list, i ? " · " IN_COOL : IN_COOL);
        text_add_safely(&list, matches[i]);
        text_add(&list, IN_DIM);
    }
    message_set(&app->message, text_string(&list));
    text_free(&list);
}

static void click(App *app, const Key *key)
{
    const Cell *cell = pane_cell(grid_pane(&app->grid), key->x, key->y);
    if (cell && cell->target != NO_TARGET)
        app_select(app, cell->target);
}

static void turn_wheel(App *app, const Key *key, int direction)
{
    Viewpoint *viewpoint = &app->session->viewpoint;
    const int64_t position = (int64_t)timeline_position(&app->session->timeline);
    const int64_t centre = position + viewpoint->requests_scroll + direction;
    if (app->message.box_lines)
        message_scroll(&app->message, direction * WHEEL_LINES);
    else if (pane_contains(app->panes.lists, key->x, key->y))
        viewpoint->lists.first_line = direction > 0 ? viewpoint->lists.first_line + 1
                                                    : minus_or_zero(viewpoint->lists.first_line, 1);
    else if (!pane_contains(app->panes.requests, key->x, key->y))
        map_scroll(&viewpoint->map, direction);
    else if (centre >= 0 && centre <= (int64_t)timeline_length(&app->session->timeline))
        viewpoint->requests_scroll += direction;
}

static void turn_page(App *app, int direction)
{
    MapView *map = &app->session->viewpoint.map;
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
    else if ((key->code == '\r' || key->code == ' ') && has_more && !app->session->lesson)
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
    else if (key->code == PRESS_PASTE_START || key->code == PRESS_PASTE_END)
        app->is_pasting = key->code == PRESS_PASTE_START;
    else if (key->code == PRESS_HANGUP)
        app->session->wants_to_quit = true;
    else if (key->code == CONTROL('L'))
        terminal_distrust();
    else
        return key->code == PRESS_IGNORED;
    return true;
}

static void handle_key(App *app)
{
    const Key key = key_read();
    if (is_for_any_mode(app, &key))
        return;
    if (app->is_pasting) { /* pasted text is for the prompt, and a tab in it asks for no completion
                            */
        app->is_browsing = false;
        editor_feed(key.code == '\t' ? " " : key.bytes, key.length);
    } else if (box_takes(app, &key)) {
        return;
    } else if (app->is_browsing) {
        browse_handle(app, &key);
    } else if (key.code == PRESS_ESCAPE) {
        escape(app);
    } else {
        editor_feed(key.bytes, key.length);
    }
}

static void interrupt(App *app)
{
    if (app->session->play_rate > 0)
        app->session->play_rate = 0;
    else if (!editor_is_empty())
        editor_discard_line();
    else if (app->is_browsing)
        browse_handle(app, &(Key){.code = PRESS_ESCAPE});
    else
        message_set(&app->message, "To leave, type " IN_BOLD "quit" IN_PLAIN " or press Ctrl-D.");
}

/* Takes the steps that are due, and returns the seconds until the next. */
static double play(App *app)
{
    Session *session = app->session;
    const double rate = session->play_rate,
                 due = (clock_seconds() - app->play_started) * rate - app->played;
    if (due >= 1) {
        /* What cannot be run in time is dropped, not owed. */
        const uint64_t steps = (uint64_t)due;
        app->played += (double)steps;
        app->busy_since = clock_seconds();
        session_play(session, min_u64(steps, (uint64_t)(rate * 4 * FRAME) + 1));
        take_output(app, NULL);
        return FRAME;
    }
    return (1 - due) / rate;
}

static bool while_nothing_happens(void *context, const char *doing, uint64_t done, uint64_t total)
{
    (void)context, (void)doing, (void)done, (void)total;
    return !signals_wait_for_input(0) && !signals_are_pending();
}

/* Running the trace to its end fills in the chart, and leaves checkpoints that make any jump quick.
 * It is done while the user thinks. Returns whether there is anything new to show. */
static bool survey_when_idle(App *app)
{
    Session *session = app->session;
    if (timeline_is_surveyed(&session->timeline) || session_is_explaining(session) ||
        session->play_rate > 0)
        return false;
    if (timeline_length(&session->timeline) > SURVEYED_AT_ONCE && signals_wait_for_input(PATIENCE))
        return false;
    return timeline_survey(&session->timeline, &(Progress){while_nothing_happens, NULL});
}

static void main_loop(App *app)
{
    Session *session = app->session;
    while (!session->wants_to_quit && !signals_want_exit()) {
        terminal_handle_signals();
        if (signals_take(SIGNAL_INTERRUPT))
            interrupt(app);
        const double wait = session->play_rate > 0 ? play(app) : -1;
        if (timeline_length(&session->timeline) <= SURVEYED_AT_ONCE)
            survey_when_idle(app);
        screen_draw(app);
        if (survey_when_idle(app))
            screen_draw(app);
        /* A paste, or a key held down, is drawn now and then and not after every byte. */
        double deadline = 0;
        for (double limit = wait; !session->wants_to_quit && signals_wait_for_input(limit);
             limit = 0) {
            deadline = deadline > 0 ? deadline : clock_seconds() + FRAME;
            handle_key(app);
            if (clock_seconds() > deadline || app->message.wrapped_width == 0)
                break;
        }
    }
}

static void finish(void *session)
{
    terminal_close();
    session_last_rites(session);
}

bool tui_run(Session *session, Opening opening, Error *error)
{
    App app = {.session = session, .busy_since = clock_seconds()};
    session->front =
        (FrontEnd){.is_screen = true, .is_interactive = true, .add_key_help = browse_add_help};
    session->timeline.progress = (Progress){report_progress, &app};
    session->timeline.hurries = true;
    terminal_open();
    must_set_last_rites(finish, session);
    editor_open((EditorClient){session, on_line, on_matches, &app});
    screen_draw(&app);

    const bool opened = opening.run(session, opening.context, error);
    take_output(&app, NULL);
    if (opened)
        main_loop(&app);

    must_set_last_rites(NULL, NULL);
    editor_close();
    finish(session);
    session->timeline.progress = (Progress){0};
    message_free(&app.message);
    grid_free(&app.grid);
    signals_pass_on();
    return opened;
}
