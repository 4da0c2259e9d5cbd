/* The families of malloc labs, and which of them a student's files are written for. */
#ifndef HEAPSCOPE_STUDENT_COURSE_H
#define HEAPSCOPE_STUDENT_COURSE_H

#include "../../guest/driver/protocol.h"
#include "heapscope/base/text.h"
#include "heapscope/student/allocator.h"

typedef enum {
    ENTRY_INIT,
    ENTRY_MALLOC,
    ENTRY_FREE,
    ENTRY_REALLOC,
    ENTRY_CALLOC,
    ENTRY_CHECK,
    ENTRY_POINTS
} EntryPoint;

typedef struct {
    const char *name;
    const char *entry_points[ENTRY_POINTS]; /* NULL for those that it lacks */
    InitStyle init;
    CheckerStyle checker;
    uint64_t heap_limit;
    unsigned alignment;
} Course;

/* What can be told from the files without compiling them. */
typedef struct {
    const Course *course;
    size_t main_file; /* the one with the entry points */
    Words flags;      /* that the course's Makefile or our headers would give */
    char *list_file;  /* Virginia Tech's list.c, if it lies beside the file and is wanted */
    char *folder;     /* of the main file */
    bool has_config;  /* a config.h there states the heap's limit */
    bool makefile_has_m32, makefile_has_ndebug;
} Handout;

/* Call handout_free even after a failure. */
bool handout_read(Handout *handout, const AllocatorRecipe *recipe, Error *error);
void handout_free(Handout *handout);

/* Lines of "old new" for objcopy, which lead the driver to the entry points, and the student's
 * calls of the C library to the driver. */
void course_add_renames(Text *text, const Course *course);

#endif
