#include "mouse.h"

#include <curses.h>
#include <stdio.h>
#include <string.h>

#include "heapscope/base/array.h"

#ifndef BUTTON5_PRESSED /* before ncurses 6 */
#define BUTTON5_PRESSED 0
#endif

#define OLD_REPORT "\033[M" /* and a byte each for the button, the column and the row */

/* Taken from curses, which gives the newest first. */
static struct {
    MEVENT events[8];
    size_t count;
} waiting;

bool mouse_open(void)
{
    mouseinterval(0); /* no waiting for a double click */
    /* After an event that was not asked for, getch would block until the next key. Without the
     * "clicked" events, a press stays a press. */
    const mmask_t clicks = BUTTON1_CLICKED | BUTTON1_DOUBLE_CLICKED | BUTTON1_TRIPLE_CLICKED;
    return mousemask((ALL_MOUSE_EVENTS | REPORT_MOUSE_POSITION) & ~clicks, NULL) != 0;
}

bool mouse_has_event(void)
{
    return waiting.count > 0;
}

Key mouse_next_event(void)
{
    if (!mouse_has_event())
        while (waiting.count < COUNT_OF(waiting.events) &&
               getmouse(&waiting.events[waiting.count]) == OK)
            waiting.count++;
    if (!mouse_has_event())
        return (Key){.code = PRESS_IGNORED};
    const MEVENT *event = &waiting.events[--waiting.count];
    const int code = event->bstate & BUTTON1_PRESSED   ? PRESS_CLICK
                     : event->bstate & BUTTON4_PRESSED ? PRESS_WHEEL_UP
                     : event->bstate & BUTTON5_PRESSED ? PRESS_WHEEL_DOWN
                                                       : PRESS_IGNORED;
    return (Key){.code = code, .x = event->x, .y = event->y};
}

size_t mouse_bytes_after(const Key *key)
{
    return strcmp(key->bytes, OLD_REPORT) == 0 ? 3 : 0;
}

static Key event_of(int button, int column, int row)
{
    enum { LEFT_BUTTON = 0, WHEEL_UP = 64, WHEEL_DOWN = 65 };
    const int code = button == LEFT_BUTTON  ? PRESS_CLICK
                     : button == WHEEL_UP   ? PRESS_WHEEL_UP
                     : button == WHEEL_DOWN ? PRESS_WHEEL_DOWN
                                            : PRESS_IGNORED;
    return (Key){.code = code, .x = column - 1, .y = row - 1};
}

void mouse_decode_stray_report(Key *key)
{
    const unsigned char *old = (const unsigned char *)key->bytes + strlen(OLD_REPORT);
    int button, column, row;
    char action;
    if (strncmp(key->bytes, OLD_REPORT, strlen(OLD_REPORT)) == 0)
        *key = event_of(old[0] - ' ', old[1] - ' ', old[2] - ' ');
    else if (sscanf(key->bytes, "\033[<%3d;%4d;%4d%c", &button, &column, &row, &action) == 4)
        *key = action == 'M' ? event_of(button, column, row) : (Key){.code = PRESS_IGNORED};
}
