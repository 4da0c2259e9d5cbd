#ifndef HEAPSCOPE_WORDS_STUDENT_SOURCE_LINE_H
#define HEAPSCOPE_WORDS_STUDENT_SOURCE_LINE_H

#include "heapscope/student/allocator.h"

/* The line of source at `place`, as an indented line of markup, if it is known. */
void narrate_source_line(Text *text, const Allocator *allocator, SourcePlace place);

#endif
