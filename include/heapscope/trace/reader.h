/* Reads course traces and other tools' logs, telling the format by content. */
#ifndef HEAPSCOPE_TRACE_READER_H
#define HEAPSCOPE_TRACE_READER_H

#include "heapscope/base/progress.h"
#include "heapscope/base/words.h"
#include "heapscope/trace/input.h"
#include "heapscope/trace/trace.h"

/* Fills an empty `trace`, which is empty again after a failure. Adds to `warnings` one sentence for
 * each kind of oddity, with the file and the first line that has it. */
bool trace_read(Trace *trace, Input *input, Words *warnings, const Progress *progress,
                Error *error);

/* Parses one line of heapscope's own format, such as "a p 24", and interns its names. The error
 * names no place. `request->detail` is not 0 if `detail` was filled, to be given to trace_insert.
 */
bool trace_parse_line(Names *names, const char *line, Request *request, Detail *detail,
                      Error *error);

/* Appends the request of any line that trace_add_line wrote. Only this reads a line's site. */
bool trace_append_line(Trace *trace, const char *line, Error *error);

/* Whether `word` begins one of the lines that may be typed at the prompt: a, c, r, f, w, write or
 * free!, in either case. */
bool trace_is_keyword(const char *word);

/* Reads "text" with C escapes, starting at its opening quote, and moves `cursor` past the closing
 * one. \x takes at most two digits. The caller frees `*bytes`, which has a NUL after its `*size`.
 */
bool trace_parse_quoted(const char **cursor, char **bytes, uint64_t *size, Error *error);

#endif
