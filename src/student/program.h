/* The student's files and the driver, linked into a program in a temporary folder. */
#ifndef HEAPSCOPE_STUDENT_PROGRAM_H
#define HEAPSCOPE_STUDENT_PROGRAM_H

#include "course.h"
#include "heapscope/process/temp_folder.h"

struct AllocatorProgram {
    TempFolder folder;
    char *path;
    const char *emulator; /* where the kernel cannot run it; else NULL */
    Setup setup;
    Symbols *symbols;
};

typedef struct {
    const AllocatorRecipe *recipe;
    const Handout *handout;
    bool force_32_bits;
    bool use_clang; /* and not $CC */
    const Progress *progress;
} BuildPlan;

/* Call program_free even after a failure. */
bool program_build(AllocatorProgram *program, const BuildPlan *plan, Error *error);
void program_free(AllocatorProgram *program);

#endif
