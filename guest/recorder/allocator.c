#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT */

#include "allocator.h"

#include <stdlib.h>

#include "interpose.h"

Allocator allocator;

/* The first call comes while the program has one thread, so `stage` needs no lock. It is volatile
 * because the compiler does not expect the search to call back: in an old glibc that calls calloc,
 * and can do without. */
bool allocator_prepare(const void *pointer)
{
    (void)pointer;
    static volatile enum { NOT_SOUGHT, SEEKING, FOUND } stage;
    if (stage == NOT_SOUGHT) {
        stage = SEEKING;
        FIND_REAL(allocator, malloc);
        FIND_REAL(allocator, calloc);
        FIND_REAL(allocator, realloc);
        FIND_REAL(allocator, free);
        FIND_REAL(allocator, posix_memalign);
        FIND_REAL(allocator, aligned_alloc);
        FIND_REAL(allocator, valloc);
#ifdef __linux__
        FIND_REAL(allocator, memalign);
#endif
#ifdef __GLIBC__
        FIND_REAL(allocator, pvalloc);
#endif
        stage = FOUND;
    }
    return stage == FOUND;
}
