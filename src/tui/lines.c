/* The prompt on a terminal, without the screen. */
#include "editor.h"
#include "heapscope/base/must.h"
#include "heapscope/tui/tui.h"
#include "signals.h"

typedef struct {
    Session *session;
    void (*complain)(const Error *error);
    Progress shown; /* draws it */
} Lines;

static bool report_progress(void *context, const char *doing, uint64_t done, uint64_t total)
{
    const Lines *lines = context;
    if (signals_take(SIGNAL_SUSPEND))
        signals_suspend();
    return progress_report(&lines->shown, doing, done, total) && !signals_take(SIGNAL_INTERRUPT) &&
           !signals_want_exit();
}

static void on_line(void *context, const char *line)
{
    const Lines *lines = context;
    Error error;
    if (!line) {
        putchar('\n');
        lines->session->wants_to_quit = true;
    } else if (!session_enter(lines->session, line, &error)) {
        lines->complain(&error);
    }
}

static void read_lines(Lines *lines)
{
    editor_open((EditorClient){lines->session, on_line, NULL, lines});
    while (!lines->session->wants_to_quit && !signals_want_exit()) {
        if (signals_wait_for_input(-1))
            editor_read();
        if (signals_take(SIGNAL_INTERRUPT))
            editor_discard_line();
        if (signals_take(SIGNAL_SUSPEND))
            editor_suspend();
        if (signals_take(SIGNAL_RESIZE)) {
            editor_resize();
            lines->session->front.display = display_of(stdout);
        }
    }
    editor_close();
}

bool tui_run_lines(Session *session, Opening opening, void (*complain)(const Error *error),
                   Error *error)
{
    Lines lines = {session, complain, session->timeline.progress};
    session->front.is_interactive = true;
    session->timeline.progress = (Progress){report_progress, &lines};
    signals_catch();
    must_set_cleanup(session_save_before_exit, session);
    const bool opened = opening.run(session, opening.context, error);
    session->front.flush(session);
    if (opened)
        read_lines(&lines);

    must_set_cleanup(NULL, NULL);
    session_save_before_exit(session);
    session->timeline.progress = lines.shown;
    signals_pass_on();
    return opened;
}
