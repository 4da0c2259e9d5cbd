/* Cuts a trace that a student's allocator fails on down to the requests that matter. */
#ifndef HEAPSCOPE_STUDENT_SHRINK_H
#define HEAPSCOPE_STUDENT_SHRINK_H

#include "heapscope/student/student.h"

/* Leaves in `trace` only requests that still end in the same kind of error, and of whose blocks
 * none can be left out. If there is no error, the same goes for the first warning. A block's
 * requests are its malloc, reallocs, writes and free. `finding` is what the short trace ends in.
 * Fails, with the trace as it was, if there is no finding at all, or as run_reach does. */
bool trace_shrink(Trace *trace, const Student *student, Finding *finding, const Progress *progress,
                  Error *error);

#endif
