#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT */

#include "interpose.h"

#ifndef __APPLE__

#include <dlfcn.h>
#include <string.h>

RealFunctions real_functions;

/* Copied as bytes, because C has no conversion from void * to a pointer to a function. */
static void find(const char *name, void *function_pointer)
{
    void *const address = dlsym(RTLD_NEXT, name);
    memcpy(function_pointer, &address, sizeof address);
}

/* The first call comes while the program has one thread, so `stage` needs no lock. It is volatile
 * because the compiler does not expect dlsym to call back. */
bool find_real_functions(void)
{
    static volatile enum { NOT_SOUGHT, SEEKING, FOUND } stage;
    if (stage == NOT_SOUGHT) {
        stage = SEEKING;
        find("malloc", &real_functions.malloc);
        find("calloc", &real_functions.calloc);
        find("realloc", &real_functions.realloc);
        find("free", &real_functions.free);
        find("posix_memalign", &real_functions.posix_memalign);
        find("aligned_alloc", &real_functions.aligned_alloc);
        find("memalign", &real_functions.memalign);
        find("valloc", &real_functions.valloc);
#ifdef __GLIBC__
        find("pvalloc", &real_functions.pvalloc);
#endif
        stage = FOUND;
    }
    return stage == FOUND;
}

#endif
