/* Other courses' words for the same requests, and what their files say of the design:
 *
 *     REQUEST 0 40     alloc X 40       RQ P1 40 B     m 0 40
 *     FREE 0           pool first 500   RL P1          heap explicit
 */
#ifndef HEAPSCOPE_TRACE_DIALECT_H
#define HEAPSCOPE_TRACE_DIALECT_H

#include "heapscope/trace/trace.h"
#include "heapscope/trace/warning_count.h"

/* A zeroed Dialect has seen nothing. */
typedef struct {
    Text line; /* the last translation */
    bool is_on_paper;
    const char *fit, *list; /* settings, or NULL */
    uint64_t heap_size;     /* or 0 */
    uint64_t design_line;
    WarningCount translations, other_fits, late_directives;

    ARRAY(uint64_t) sizes; /* by name, as of `requests_sized`: for a free that repeats the size */
    size_t requests_sized;
} Dialect;

/* Whether the line is a directive to another course's driver, which is then dealt with. */
bool dialect_take_directive(Dialect *dialect, const Trace *trace, const char *line,
                            uint64_t line_number);

/* Whether a first line that begins with such a word is rather a title: "Free blocks", "Request
 * trace 2". */
bool dialect_reads_as_prose(const char *line);

/* Turns `*line` into heapscope's own words, if it is in others. It is then valid until the next
 * call. Fails if what it says beyond the request is wrong. */
bool dialect_translate(Dialect *dialect, const Trace *trace, const char **line,
                       uint64_t line_number, Error *error);

/* Gives the trace the design that the file implied, unless it states one. */
void dialect_finish(const Dialect *dialect, Trace *trace, const char *file, Words *warnings);
void dialect_free(Dialect *dialect);

#endif
