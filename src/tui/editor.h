/* GNU readline: line editing, history and completion. */
#ifndef HEAPSCOPE_TUI_EDITOR_H
#define HEAPSCOPE_TUI_EDITOR_H

#include "heapscope/repl/session.h"
#include "keys.h"

typedef struct {
    const Session *session;
    /* NULL for the end of input. The line has no line break, and is valid only during the call. */
    void (*on_line)(void *context, const char *line);
    /* Shows what Tab has found. With this, readline is kept away from the terminal: it gets its
     * keys from editor_press and draws nothing. Without it, readline uses the terminal as it
     * usually does. */
    void (*on_matches)(void *context, char *const *matches, int count);
    void *context;
} EditorClient;

void editor_open(EditorClient client);
void editor_close(void);

void editor_press(const Key *key);

/* The key is text, whatever it is bound to. Only the end of a line keeps its meaning. */
void editor_paste(const Key *key);

/* For a client without `on_matches`: there is input to read, or a signal has come. */
void editor_read(void);
void editor_suspend(void);
void editor_resize(void);

void editor_discard_line(void);
bool editor_is_empty(void);

/* Whether Escape means something to readline just now. If so, this has dealt with it. */
bool editor_takes_escape(void);

/* Adds the prompt and the line, as markup, and returns the cursor's column. */
int editor_add_line(Text *text);

#endif
