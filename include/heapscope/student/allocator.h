/* A student's allocator, compiled and ready to run. Building it runs the student's code, so only
 * an option or a command that the user typed may lead here. */
#ifndef HEAPSCOPE_STUDENT_ALLOCATOR_H
#define HEAPSCOPE_STUDENT_ALLOCATOR_H

#include "heapscope/base/progress.h"
#include "heapscope/base/words.h"
#include "heapscope/process/sources.h"
#include "heapscope/process/symbols.h"

typedef struct {
    Words files;
    const char *cflags; /* may be NULL */
    bool best_fit;      /* for a course whose files have an entry point for each fit */
    double patience;    /* the seconds that one request may take; 0 for the default */
} AllocatorRecipe;

/* One of the allocator's global or static variables. */
typedef struct {
    char *name;
    uint64_t offset, size; /* in AREA_GLOBALS */
} Global;

typedef struct AllocatorProgram AllocatorProgram;

/* Nothing here changes once it is built, so threads may share it, but for `sources`. */
typedef struct {
    AllocatorRecipe recipe;       /* a copy, from which to build it again */
    const char *file;             /* the file with the entry points, as the user named it */
    const char *course;           /* "csapp" */
    unsigned bits;                /* 32 or 64 */
    unsigned alignment;           /* that the course asks of payloads; 1 for none */
    bool has_realloc, has_calloc; /* else the request is made of its malloc and free */
    bool fixed_segment;           /* it is given all `heap_limit` bytes at once, and has no sbrk */
    Words notes;                  /* sentences for the user, such as that it runs as 32-bit */

    uint64_t heap_start; /* the address that the allocator sees for offset 0 of AREA_HEAP */
    uint64_t heap_limit; /* the most bytes that the heap may have */
    uint64_t globals_start, globals_size;
    unsigned char *globals_image; /* all `globals_size` bytes, before init */
    ARRAY(Global) globals;        /* by offset */

    Sources *sources; /* its files as they were when compiled */
    AllocatorProgram *program;
} Allocator;

/* NULL on failure, with the compiler's words in the error if it is to blame. */
Allocator *allocator_build(const AllocatorRecipe *recipe, const Progress *progress, Error *error);
/* After its runs. NULL is fine. */
void allocator_free(Allocator *allocator);

/* Where a HeapStore's `code` is in the source. All zero for 0. Cheap. */
SourcePlace allocator_place(const Allocator *allocator, uint64_t code);

/* The variable that holds this offset of AREA_GLOBALS, or NULL. */
const Global *allocator_global(const Allocator *allocator, uint64_t offset);

#endif
