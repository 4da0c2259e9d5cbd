/* How a library gets between a program and the C library.
 *
 *     HOOK(malloc)               the name under which to define the stand-in
 *     INTERPOSE(malloc)          after that definition
 *     FIND_REAL(table, malloc)   sets table.malloc to the C library's own; needs _GNU_SOURCE
 */
#ifndef HEAPSCOPE_GUEST_RECORDER_INTERPOSE_H
#define HEAPSCOPE_GUEST_RECORDER_INTERPOSE_H

#ifdef __APPLE__

/* dyld reads pairs of functions from this section, and swaps them everywhere but in this library.
 */
#define HOOK(name) record_##name
#define FIND_REAL(table, name) ((table).name = name)
#define INTERPOSE(name)                                                                            \
    __attribute__((used, section("__DATA,__interpose"))) static const struct {                     \
        void (*hook)(void), (*real)(void);                                                         \
    } interpose_##name = {(void (*)(void))HOOK(name), (void (*)(void))name}
#define EXPORTED static

#else

#include <dlfcn.h>

/* The dynamic linker takes the first definition of a name, and a preloaded library comes first. */
#define HOOK(name) name
#define FIND_REAL(table, name) ((table).name = (__typeof__((table).name))dlsym(RTLD_NEXT, #name))
#define INTERPOSE(name) _Static_assert(true, "the name alone does it")
#define EXPORTED __attribute__((visibility("default")))

#endif

#endif
