/* The full-screen program: a session, and what the screen adds to it. */
#ifndef HEAPSCOPE_TUI_APP_H
#define HEAPSCOPE_TUI_APP_H

#include "heapscope/repl/session.h"
#include "keys.h"

/* What the last command had to say. Short, it is a few lines above the prompt. Long, it is a box
 * over the panels, which scrolls. */
typedef struct {
    Text markup;
    Text wrapped;
    int wrapped_width; /* 0 if `wrapped` is out of date */
    ARRAY(size_t) line_starts;
    int first_line;
    int box_lines; /* how many the box showed when last drawn; 0 if there was none */
} Message;

typedef struct {
    Session *session;
    Message message;
    Text unseen; /* markup: errors and warnings of lines that others followed at once, as in a paste
                  */
    bool is_browsing, is_pasting;
    Grid grid; /* as last drawn, for clicks */
    Dashboard panes;
    double busy_since, progress_shown;
    double play_started, played;
} App;

/* message.c */
void message_set(Message *message, const char *markup);
void message_free(Message *message);
int message_lines(Message *message, int width);
void message_draw(Pane pane, const Message *message);
void message_draw_box(Pane area, Message *message);
void message_scroll(Message *message, int lines);
int message_lines_below(const Message *message);

/* screen.c */
void screen_draw(App *app);
void screen_show_progress(const char *doing, uint64_t done, uint64_t total);

/* app.c: runs a line as if it had been typed, and shows what it says. */
void app_enter(App *app, const char *line);
void app_select(App *app, Address address);
void app_close_box(App *app);

/* input.c: the first reads the key that is waiting; the second is for Ctrl-C. */
void input_handle_key(App *app);
void input_handle_interrupt(App *app);

/* browse.c */
void browse_start(App *app);
void browse_handle(App *app, const Key *key);
void browse_add_help(Text *text);

#endif
