/* The full screen's main loop: wait for a key, a signal or the next step of a play, and redraw. */
#include "app.h"

#include <string.h>

#include "editor.h"
#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"
#include "heapscope/tui/tui.h"
#include "signals.h"
#include "terminal.h"

static const double FRAME = 1.0 / 30; /* seconds */
static const double PATIENCE = 0.15;  /* before progress is shown, or idle work begins */
enum { SCANNED_AT_ONCE = 20000 };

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

static void add_complaint(Text *text, const char *kind, const char *line, const char *message)
{
    text_addf(text, "%s: " IN_PLAIN, kind);
    if (*line) {
        text_add(text, IN_BOLD);
        text_add_safely(text, line);
        text_add(text, IN_PLAIN ": ");
    }
    text_add_safely(text, message);
    text_add(text, "\n");
}

static void add_complaints(Text *text, const Session *session, const char *line, const Error *error)
{
    for (size_t i = 0; i < session->warnings.count; i++)
        add_complaint(text, IN_WARM "Warning", line, session->warnings.items[i]);
    if (error)
        add_complaint(text, IN_ALERT "Error", line, error->message);
}

/* Moves the output of `line`, and `error` if there is one, into the message. */
static void take_output(App *app, const char *line, const Error *error)
{
    Session *session = app->session;
    Text all = {0};
    text_addf(&all, "%s%s%s", text_string(&app->unseen), text_string(&session->said),
              text_string(&session->output));
    add_complaints(&all, session, app->unseen.length ? line : "", error);
    if (*line && !app->is_browsing)
        add_complaints(&app->unseen, session, line, error);
    message_set(&app->message, text_string(&all));
    text_free(&all);
    session_clear_output(session);
}

void app_enter(App *app, const char *line)
{
    Error error;
    app->busy_since = clock_seconds();
    take_output(app, line, session_enter(app->session, line, &error) ? NULL : &error);
    app->play_started = clock_seconds();
    app->played = 0;
}

void app_select(App *app, Address address)
{
    session_select(app->session, address);
    take_output(app, "", NULL);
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
    else if (!app->is_pasting || line[strspn(line, " ")])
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
        take_output(app, "", NULL);
        return FRAME;
    }
    return (1 - due) / rate;
}

static bool while_nothing_happens(void *context, const char *doing, uint64_t done, uint64_t total)
{
    (void)context, (void)doing, (void)done, (void)total;
    return !key_wait(0) && !signals_are_pending();
}

/* Running the trace to its end fills in the chart, and leaves checkpoints that make any jump quick.
 * It is done while the user thinks. Returns whether there is anything new to show. */
static bool scan_when_idle(App *app)
{
    Session *session = app->session;
    if (timeline_is_scanned(&session->timeline) || session_is_explaining(session) ||
        session->play_rate > 0)
        return false;
    /* Where the allocator walks, finding the way back from a scan that a key has stopped could take
     * seconds. */
    if (timeline_length(&session->timeline) > SCANNED_AT_ONCE &&
        (timeline_walks(&session->timeline) || key_wait(PATIENCE)))
        return false;
    return timeline_scan(&session->timeline, &(Progress){while_nothing_happens, NULL});
}

static void main_loop(App *app)
{
    Session *session = app->session;
    while (!session->wants_to_quit && !signals_want_exit()) {
        terminal_handle_signals();
        if (signals_take(SIGNAL_INTERRUPT))
            input_handle_interrupt(app);
        const double wait = session->play_rate > 0 ? play(app) : -1;
        if (timeline_length(&session->timeline) <= SCANNED_AT_ONCE)
            scan_when_idle(app);
        if (!app->is_pasting && !key_wait(0))
            text_clear(&app->unseen); /* the message that has them is about to be seen */
        screen_draw(app);
        if (scan_when_idle(app))
            screen_draw(app);
        /* A paste, or a key held down, is drawn now and then and not after every byte. */
        double deadline = 0;
        for (double limit = wait; !session->wants_to_quit && key_wait(limit); limit = 0) {
            deadline = deadline > 0 ? deadline : clock_seconds() + FRAME;
            input_handle_key(app);
            if (clock_seconds() > deadline || app->message.wrapped_width == 0)
                break;
        }
    }
}

static void finish(void *session)
{
    terminal_close();
    session_save_before_exit(session);
}

bool tui_run(Session *session, Opening opening, Error *error)
{
    App app = {.session = session, .busy_since = clock_seconds()};
    session->front =
        (FrontEnd){.is_screen = true, .is_interactive = true, .add_key_help = browse_add_help};
    session->timeline.progress = (Progress){report_progress, &app};

    terminal_open();
    must_set_cleanup(finish, session);
    editor_open((EditorClient){session, on_line, on_matches, &app});
    screen_draw(&app);

    const bool opened = opening.run(session, opening.context, error);
    take_output(&app, "", NULL);
    if (opened)
        main_loop(&app);

    must_set_cleanup(NULL, NULL);
    editor_close();
    finish(session);
    session->timeline.progress = (Progress){0};
    message_free(&app.message);
    text_free(&app.unseen);
    grid_free(&app.grid);
    signals_pass_on();
    return opened;
}
