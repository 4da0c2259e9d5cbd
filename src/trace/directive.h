/* The lines before a trace's first request that state its design and its starting heap. */
#ifndef HEAPSCOPE_TRACE_DIRECTIVE_H
#define HEAPSCOPE_TRACE_DIRECTIVE_H

#include "heapscope/trace/trace.h"

/* False for a title that happens to begin with the same word. */
bool directive_recognise(const char *line);

/* Takes a line that was recognised. The error names no place. */
bool directive_take(Trace *trace, const char *line, uint64_t line_number, Error *error);

#endif
