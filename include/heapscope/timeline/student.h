/* A student's allocator as a design: compiled, and with its layout worked out. */
#ifndef HEAPSCOPE_TIMELINE_STUDENT_H
#define HEAPSCOPE_TIMELINE_STUDENT_H

#include "heapscope/student/block_format.h"

typedef struct Student {
    Allocator *allocator;
    BlockFormat format;
    char *layout; /* as the user gave it, or NULL */
} Student;

/* This runs the student's code, so only an option or a typed command may lead here. */
Student *student_build(const AllocatorRecipe *recipe, const char *layout, const Progress *progress,
                       Error *error);
void student_free(Student *student);

#endif
