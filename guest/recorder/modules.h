/* Which file each address of code was loaded from, and whether that has debug information. */
#ifndef HEAPSCOPE_GUEST_RECORDER_MODULES_H
#define HEAPSCOPE_GUEST_RECORDER_MODULES_H

#include <stdbool.h>
#include <stdint.h>

#include "heapscope/trace/ring.h"

/* Call it between journal_begin and journal_end, for each call to the allocator. The journal may be
 * let go of meanwhile. False if `caller` is the dynamic linker, whose stack is best left alone. */
bool modules_update(uintptr_t caller);

/* Whether any module has debug information. */
bool modules_have_lines(void);

/* Whether the program is C++, in which much of the code with lines comes from system headers. */
bool modules_have_templates(void);

/* Takes no lock, so a signal handler may call it. */
Frame modules_frame(uintptr_t address);

#endif
