/* The traces and lessons that ship with heapscope. scripts/bundle compiles them into the program,
 * so they open by bare name wherever it is installed, or if it is not. */
#ifndef HEAPSCOPE_BASE_BUNDLE_H
#define HEAPSCOPE_BASE_BUNDLE_H

#include <stddef.h>

typedef struct {
    const char *name; /* "fragments" */
    const char *file; /* "fragments.trace" */
    const char *content;
    size_t size;
} Bundled;

/* Each ends with a row whose name is NULL. */
extern const Bundled BUNDLED_TRACES[];
extern const Bundled BUNDLED_LESSONS[];
extern const Bundled BUNDLED_WEB[];    /* the style and script of exported pages */
extern const Bundled BUNDLED_DRIVER[]; /* guest/driver, to be compiled with a student's allocator */

/* By name or by file name. NULL if there is none. */
const Bundled *bundle_find(const Bundled *bundle, const char *name);

#endif
