/* Signals, turned into flags that the main loop looks at when it is safe to. */
#ifndef HEAPSCOPE_TUI_SIGNALS_H
#define HEAPSCOPE_TUI_SIGNALS_H

#include <stdbool.h>

typedef enum { SIGNAL_INTERRUPT, SIGNAL_RESIZE, SIGNAL_SUSPEND, SIGNAL_KINDS } SignalKind;

void signals_catch(void);

/* Whether one has come since the last time this was asked. */
bool signals_take(SignalKind kind);
bool signals_are_pending(void);

/* Whether the process has been told to end. If so, signals_pass_on ends it as that signal would
 * have. */
bool signals_want_exit(void);
void signals_pass_on(void);

/* Stops the process as Ctrl-Z does, and returns when it is continued. */
void signals_suspend(void);

/* Waits for input, but no longer than `seconds` (for ever if negative) or until a signal. */
bool signals_wait_for_input(double seconds);

#endif
