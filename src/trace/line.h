/* One line of a trace: its words, and the request that they spell. */
#ifndef HEAPSCOPE_TRACE_LINE_H
#define HEAPSCOPE_TRACE_LINE_H

#include "heapscope/trace/trace.h"

typedef struct {
    char text[80]; /* a longer word ends in "...", which makes it no valid name or number */
} Word;

const char *line_skip_blanks(const char *cursor);

/* Whether only blanks and a comment are left. */
bool line_is_over(const char *cursor);

/* Moves past the next word. It is empty if the line is over. */
Word line_next_word(const char **cursor);

/* Some course files leave out a size that is the same as the one before. */
typedef struct {
    bool allowed;
    uint64_t size;
    bool used; /* set by line_parse */
} LastSize;

/* Whether it begins with a word that trace_add_line may write first. */
bool line_is_request(const char *line);

/* Whether a word of the form key=value comes next. */
bool line_has_note(const char *cursor);

/* Reads the notes that may follow a request: at=FILE:LINE in=FUNCTION by=libc c="STATEMENT".
 * Without `sites`, it stops at a note that tells of a site. */
bool line_take_notes(const char **cursor, Sites *sites, Detail *detail, Error *error);

/* As trace_append_line. */
bool line_append(Trace *trace, const char *line, LastSize *last, Error *error);

#endif
