/* The verdict on a student's allocator, as an entry of `run --json`. */
#ifndef HEAPSCOPE_FILES_VERDICT_H
#define HEAPSCOPE_FILES_VERDICT_H

#include "heapscope/student/student.h"

void verdict_write_json(FILE *stream, const char *trace_name, const Student *student,
                        const Verdict *verdict);

#endif
