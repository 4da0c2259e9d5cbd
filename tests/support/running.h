/* Students' allocators built and run for tests. Paths count from the checkout. */
#ifndef HEAPSCOPE_TESTS_RUNNING_H
#define HEAPSCOPE_TESTS_RUNNING_H

#include "heapscope/student/run.h"
#include "heapscope/student/student.h"
#include "testing.h"

/* Skips the test on a system that runs no student's allocator. */
void need_linux(void);

/* Must succeed, or else skips as above. */
Allocator *built(const char *path, const char *cflags);

/* The same, with its layout. `layout` is as for --layout, or NULL. */
Student *loaded(const char *path, const char *cflags, const char *layout);

/* Skips the test where no 32-bit program can be compiled and run. */
void need_32_bits(void);

/* The line of the file that has `mark` as a comment. */
unsigned line_marked(const char *path, const char *mark);

/* Lines of a trace, such as "a p 24; f p". */
void append_lines(Trace *trace, const char *lines);

/* Runs to the end or to an error. The caller closes the run. */
AllocatorRun *ran_to_end(const Allocator *allocator, const Trace *trace);

#endif
