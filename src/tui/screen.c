/* The whole screen, from the top: dashboard, message, prompt, key bar. */
#include <string.h>

#include "app.h"
#include "editor.h"
#include "heapscope/base/arith.h"
#include "heapscope/teach/lesson.h"
#include "heapscope/teach/quiz.h"
#include "terminal.h"

enum { LEAST_WIDTH = 60, LEAST_HEIGHT = 18, LEAST_DASHBOARD = 13, MESSAGE_STRETCH = 2 };

/* "Key action|Key action", in order of importance. */
static const char *key_hints(const App *app)
{
    const Session *session = app->session;
    if (session->play_rate > 0)
        return app->is_browsing ? "p pause|+/- zoom|Esc prompt" : "Ctrl-C stop|Esc browse";
    if (app->message.box_lines && (app->message.first_line || message_lines_below(&app->message)))
        return "↑↓ scroll|PgUp/PgDn page|Esc close";
    if (app->is_browsing && session->view.lists_have_keys)
        return "↑↓ along the list|Tab map|Space step|b back|p play|Esc prompt|? help";
    if (app->is_browsing)
        return "←→↑↓ select|Space step|b back|p play|m map|+/- zoom|Esc prompt|? help|"
               "e explain|x bytes|f fit|l list|Tab free list";
    if (quiz_is_on(session))
        return "Enter answer, go on|skip give up|Esc browse|F1 help";
    if (lesson_is_on(session) && !session_explains_on_request(session))
        return app->message.box_lines ? "Enter go on|Esc close|F1 help"
                                      : "Enter go on|Esc browse|F1 help|Ctrl-D quit";
    if (session_is_explaining(session))
        return "Enter next decision|back the one before|Esc stop explaining|F1 help";
    if (app->message.box_lines)
        return "Esc close|Enter step|Tab complete|F1 help";
    return "Enter step|Esc browse|Tab complete|F1 help|Ctrl-D quit";
}

static void draw_key_bar(Pane line, const char *hints)
{
    for (int x = 0; *hints; hints += *hints == '|') {
        const int key_length = (int)strcspn(hints, " "), length = (int)strcspn(hints, "|");
        const Label key = label_format("%.*s", key_length, hints),
                    action = label_format("%.*s", length - key_length, hints + key_length);
        if (x + markup_width(key.text) + markup_width(action.text) > line.width)
            return;
        x = pane_text(line, pane_text(line, x, 0, STYLE_KEY, key.text), 0, STYLE_PLAIN,
                      action.text) +
            2;
        hints += length;
    }
}

/* Returns the cursor's column. A long line slides so that the cursor stays in view. */
static int draw_prompt(Pane line, const App *app)
{
    if (app->is_browsing) {
        pane_text(line, 0, 0, STYLE_DIM, "Browsing with single keys. Esc returns to the prompt.");
        return -1;
    }
    Text typed = {0};
    const int column = editor_add_line(&typed), slide = max_int(column - line.width + 4, 0);
    pane_text(line, -slide, 0, STYLE_PLAIN, text_string(&typed));
    text_free(&typed);
    return column - slide;
}

/* Steady from step to step, so that the map does not jump about. */
static int usual_message_height(const App *app, Pane screen)
{
    const Session *session = app->session;
    const int extra = lesson_is_on(session) ? 3 : session->timeline.rival ? 1 : 0;
    return min_int((screen.width >= 140 ? 2 : 3) + (screen.height >= 36) + extra,
                   screen.height - 2 - LEAST_DASHBOARD);
}

static int draw_everything(App *app, Pane screen)
{
    Session *session = app->session;
    const int usual = usual_message_height(app, screen),
              lines = message_lines(&app->message, screen.width - 1);
    const bool needs_box =
        lines > min_int(usual + MESSAGE_STRETCH, screen.height - 2 - LEAST_DASHBOARD);
    const int height = needs_box ? usual : max_int(usual, lines), prompt_y = screen.height - 2;

    app->panes = dashboard_draw(pane_part(screen, 0, 0, screen.width, prompt_y - height),
                                &session->timeline, &session->view, text_string(&session->title),
                                text_string(&session->rival_words));
    if (needs_box) {
        message_draw_box(pane_part(screen, 0, 1, screen.width, prompt_y - 1), &app->message);
    } else {
        app->message.box_lines = app->message.first_line = 0;
        message_draw(pane_part(screen, 1, prompt_y - height, screen.width, height), &app->message);
    }
    draw_key_bar(pane_part(screen, 0, prompt_y + 1, screen.width, 1), key_hints(app));
    return draw_prompt(pane_part(screen, 0, prompt_y, screen.width, 1), app);
}

static void draw_too_small(Pane screen)
{
    Message message = {0};
    Text words = {0};
    text_addf(&words,
              IN_BOLD "Terminal too small\nIt is %dx%d, and heapscope needs %dx%d. Nothing is "
                      "lost: enlarge it, or press Ctrl-D to quit.\n",
              screen.width, screen.height, LEAST_WIDTH, LEAST_HEIGHT);
    message_set(&message, text_string(&words));
    message_lines(&message, screen.width);
    message_draw(screen, &message);
    message_free(&message);
    text_free(&words);
}

void screen_draw(App *app)
{
    grid_free(&app->grid);
    app->grid = grid_new(terminal_width(), terminal_height());
    app->panes = (Dashboard){0};
    const Pane screen = grid_pane(&app->grid);
    app->session->front.display = (Display){.is_terminal = true,
                                            .width = max_int(screen.width, LEAST_WIDTH) - 1,
                                            .height = screen.height - 5};
    int cursor = -1;
    if (screen.width < LEAST_WIDTH || screen.height < LEAST_HEIGHT)
        draw_too_small(screen);
    else
        cursor = draw_everything(app, screen);
    terminal_show(&app->grid, 0, cursor, max_int(screen.height - 2, 0));
}

/* Only the key bar is drawn: the heap is in no state to be looked at. */
void screen_show_progress(const char *doing, uint64_t done, uint64_t total)
{
    enum { BAR_WIDTH = 20 };
    Grid grid = grid_new(terminal_width(), 1);
    const Pane line = grid_pane(&grid);
    int x = pane_printf(line, 0, 0, STYLE_BOLD, "%s ", doing);
    if (total) {
        pane_bar(line, x, 0, BAR_WIDTH, ratio_of(done, total), STYLE_COOL);
        x = pane_printf(line, x + BAR_WIDTH, 0, STYLE_PLAIN, " %3.0f%% ",
                        100 * ratio_of(done, total));
    }
    draw_key_bar(pane_part(line, x + 1, 0, line.width, 1), "Ctrl-C stop");
    terminal_show(&grid, terminal_height() - 1, -1, 0);
    grid_free(&grid);
}
