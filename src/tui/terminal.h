/* Starts and ends curses, and has it show a Grid. keys.h is for its input. */
#ifndef HEAPSCOPE_TUI_TERMINAL_H
#define HEAPSCOPE_TUI_TERMINAL_H

#include "heapscope/cells/grid.h"

void terminal_open(void);

/* Leaves the terminal as it was found. Safe to call twice. */
void terminal_close(void);

/* Does what Ctrl-Z and a change of size ask for. */
void terminal_handle_signals(void);

int terminal_width(void);
int terminal_height(void);

/* Shows `grid` with its first row at `top`. A negative `cursor_x` hides the cursor. */
void terminal_show(const Grid *grid, int top, int cursor_x, int cursor_y);

/* Makes the next show draw everything anew. */
void terminal_distrust(void);

#endif
