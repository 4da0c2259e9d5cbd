/* How a preloaded library gets between a program and the C library.
 *
 *     HOOK(malloc)        the name under which to define the stand-in
 *     INTERPOSE(malloc)   after that definition
 *     REAL(malloc)        the C library's own, once find_real_functions has said yes
 */
#ifndef HEAPSCOPE_GUEST_RECORDER_INTERPOSE_H
#define HEAPSCOPE_GUEST_RECORDER_INTERPOSE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __APPLE__

/* dyld reads pairs of functions from this section, and swaps them everywhere but in this library.
 */
#define HOOK(name) record_##name
#define REAL(name) name
#define INTERPOSE(name)                                                                            \
    __attribute__((used, section("__DATA,__interpose"))) static const struct {                     \
        void (*hook)(void), (*real)(void);                                                         \
    } interpose_##name = {(void (*)(void))HOOK(name), (void (*)(void))name}
#define EXPORTED static

static inline bool find_real_functions(void)
{
    return true;
}

#else

/* The dynamic linker takes the first definition of a name, and a preloaded library comes first. */
#define HOOK(name) name
#define REAL(name) real_functions.name
#define INTERPOSE(name) _Static_assert(true, "the name alone does it")
#define EXPORTED __attribute__((visibility("default")))

typedef struct {
    void *(*malloc)(size_t size);
    void *(*calloc)(size_t count, size_t size);
    void *(*realloc)(void *pointer, size_t size);
    void (*free)(void *pointer);
    int (*posix_memalign)(void **result, size_t alignment, size_t size);
    void *(*aligned_alloc)(size_t alignment, size_t size);
    void *(*memalign)(size_t alignment, size_t size);
    void *(*valloc)(size_t size);
    void *(*pvalloc)(size_t size);
} RealFunctions;

extern RealFunctions real_functions;

/* False during the search itself, which in an old glibc calls calloc and can do without. */
bool find_real_functions(void);

#endif

#endif
