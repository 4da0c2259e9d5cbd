/* What may stand before a trace's first request: comments, a title, and a header of numbers. */
#ifndef HEAPSCOPE_TRACE_PREAMBLE_H
#define HEAPSCOPE_TRACE_PREAMBLE_H

#include <stdbool.h>
#include <stdint.h>

#include "heapscope/base/text.h"
#include "heapscope/base/words.h"

enum { HEADER_MAX_NUMBERS = 4 };

/* A zeroed Preamble has seen nothing. */
typedef struct {
    uint64_t numbers[HEADER_MAX_NUMBERS], number_lines[HEADER_MAX_NUMBERS];
    size_t number_count;
    bool has_title, description_ended;
} Preamble;

/* Takes a blank line, a comment or a line of the header. The first comment is the description. */
bool preamble_take(Preamble *preamble, const char *line, uint64_t line_number, Text *description);

/* Takes one line of prose above the header, unless it may be a mistyped request. */
bool preamble_take_title(Preamble *preamble, const char *line, Text *description);

/* Warns if the header promised another number of requests. */
void preamble_check_count(const Preamble *preamble, uint64_t requests, const char *file,
                          Words *warnings);

#endif
