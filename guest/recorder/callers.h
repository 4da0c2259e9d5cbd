/* Who is calling. A program without debug information is spared the asking. */
#ifndef HEAPSCOPE_GUEST_RECORDER_CALLERS_H
#define HEAPSCOPE_GUEST_RECORDER_CALLERS_H

#include <stdbool.h>
#include <stddef.h>

#include "heapscope/trace/ring.h"

/* An address inside the instruction that called the function in which this stands. */
#define CALLER() ((uintptr_t)__builtin_return_address(0) - 1)

/* As journal_begin, and notes who makes what is written next. 0 stands for a caller that only the
 * stack can tell. */
bool journal_begin_for(uintptr_t caller);

/* The stack, innermost first. Returns how many there are. Not for use under the journal's lock. */
size_t callers_unwind(Frame frames[MOST_FRAMES]);

#endif
