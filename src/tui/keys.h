/* Keys and clicks, as curses and terminfo know them. Each key keeps the bytes that the terminal
 * sent, since readline has to get those for the user's inputrc to mean what it says. */
#ifndef HEAPSCOPE_TUI_KEYS_H
#define HEAPSCOPE_TUI_KEYS_H

#include <stdbool.h>
#include <stddef.h>

/* A plain byte is its own code. */
enum {
    PRESS_ESCAPE = 27,
    PRESS_OTHER = 256, /* a sequence that only readline may know */
    PRESS_UP,
    PRESS_DOWN,
    PRESS_RIGHT,
    PRESS_LEFT,
    PRESS_HOME,
    PRESS_END,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_F1,
    PRESS_CLICK,
    PRESS_WHEEL_UP,
    PRESS_WHEEL_DOWN,
    PRESS_IGNORED,
    PRESS_PASTE_START,
    PRESS_PASTE_END,
    PRESS_HANGUP, /* there will be no more input */
};

#define CONTROL(letter) ((letter)&0x1F)

typedef struct {
    int code;
    int x, y; /* of the mouse, from 0 */
    char bytes[32];
    size_t length;
} Key;

/* Call once curses has started. */
void keys_open(void);

/* Whether there is a key to read. It waits as signals_wait_for_input does. */
bool key_wait(double seconds);
Key key_read(void);

#endif
