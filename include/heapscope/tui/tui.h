/* The two ways for a person to work with a session. Each returns when the user quits. */
#ifndef HEAPSCOPE_TUI_TUI_H
#define HEAPSCOPE_TUI_TUI_H

#include "heapscope/repl/session.h"

/* Starts whatever the command line asked for. It is called once the front end is up, so that a
 * long load shows progress and can be stopped. */
typedef struct {
    bool (*run)(Session *session, const void *context, Error *error);
    const void *context;
} Opening;

/* Whether the terminal is one that curses can draw on. */
bool tui_is_possible(void);

/* The full screen. False if the opening failed. */
bool tui_run(Session *session, Opening opening, Error *error);

/* A line at a time with readline, on a terminal but without curses. The session's `flush` shows
 * the output, and `complain` an error. False if the opening failed. */
bool tui_run_lines(Session *session, Opening opening, void (*complain)(const Error *error),
                   Error *error);

#endif
