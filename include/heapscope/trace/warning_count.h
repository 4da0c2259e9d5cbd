/* Something odd that a file may do thousands of times, and that is worth one warning. */
#ifndef HEAPSCOPE_TRACE_WARNING_COUNT_H
#define HEAPSCOPE_TRACE_WARNING_COUNT_H

#include <stdint.h>

#include "heapscope/base/compiler.h"
#include "heapscope/base/words.h"

typedef struct {
    uint64_t count, first_line;
    uint64_t subject; /* of the first: a name, a size or an address */
} WarningCount;

static inline void warning_count(WarningCount *oddity, uint64_t line, uint64_t subject)
{
    if (oddity->count++ == 0) {
        oddity->first_line = line;
        oddity->subject = subject;
    }
}

/* Adds "FILE:LINE: what happened (N times in all)", unless it never did. */
void warning_add(const WarningCount *oddity, const char *file, Words *warnings, const char *format,
                 ...) PRINTF_LIKE(4, 5);

#endif
