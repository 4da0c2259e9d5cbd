/* Students' allocators built and run for tests. Paths count from the checkout. */
#ifndef HEAPSCOPE_TESTS_RUNNING_H
#define HEAPSCOPE_TESTS_RUNNING_H

#include "heapscope/student/run.h"
#include "testing.h"

/* Must succeed. Skips the test on a system that runs no student's allocator. */
Allocator *built(const char *path, const char *cflags);

/* Lines of a trace, such as "a p 24; f p". */
void append_lines(Trace *trace, const char *lines);

/* Runs to the end or to an error. The caller closes the run. */
AllocatorRun *ran_to_end(const Allocator *allocator, const Trace *trace);

#endif
