/* Requests as text. */
#ifndef HEAPSCOPE_TRACE_WRITER_H
#define HEAPSCOPE_TRACE_WRITER_H

#include <stdio.h>

#include "heapscope/base/text.h"
#include "heapscope/trace/trace.h"

/* "a p 24", with any site and statement, which trace_append_line reads back. Always printable
 * ASCII. */
void trace_add_line(Text *text, const Trace *trace, Request request);

/* "a p 24" and no more, for where room is short. */
void trace_add_bare_line(Text *text, const Trace *trace, Request request);

/* "p = malloc(24)", "free(p)", "write p 0 8": as typed at the prompt, or the statement that it has.
 * Always printable ASCII. */
void trace_add_call(Text *text, const Trace *trace, Request request);

/* The description, as a comment, the design, the starting heap and every request. The caller checks
 * the stream for errors. */
void trace_write(const Trace *trace, FILE *stream);

#endif
