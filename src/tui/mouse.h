/* Clicks and the wheel, for keys.c. */
#ifndef HEAPSCOPE_TUI_MOUSE_H
#define HEAPSCOPE_TUI_MOUSE_H

#include "keys.h"

/* Whether the terminal has a mouse. */
bool mouse_open(void);

/* One KEY_MOUSE from curses may stand for several events. These give them out in order. */
Key mouse_next_event(void);
bool mouse_has_event(void);

/* There are two forms of report. curses reads only the one that terminfo names, while a terminal
 * sends the best one that it has. The other comes as an unknown sequence: the first function says
 * how many more bytes belong to it, and the second makes the key a mouse event if it is one. */
size_t mouse_bytes_after(const Key *key);
void mouse_decode_stray_report(Key *key);

#endif
