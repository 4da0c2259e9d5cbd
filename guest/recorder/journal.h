/* The program's end of the ring. Nothing here allocates or changes errno. */
#ifndef HEAPSCOPE_GUEST_RECORDER_JOURNAL_H
#define HEAPSCOPE_GUEST_RECORDER_JOURNAL_H

#include <stdbool.h>

#include "heapscope/trace/ring.h"

/* Whether the call about to be made is to be recorded. If so, other threads wait until journal_end,
 * so the journal has the calls in the very order in which the allocator met them. */
bool journal_begin(void);
void journal_write(Call call);
void journal_note(Note note, const void *attached);
void journal_end(void);

/* NULL in a process that is not recorded. */
Ring *journal_ring(void);

#endif
