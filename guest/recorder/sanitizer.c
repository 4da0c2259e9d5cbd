/* A sanitizer's allocator is linked into the program, or is called by its own strdup and operator
 * new, so many calls never come to hooks.c. The sanitizer will report them if asked. Of a call that
 * did come there, the report is dropped by journal_begin, as any call from inside the allocator is.
 */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for dladdr and RTLD_DEFAULT */

#include <dlfcn.h>
#include <stddef.h>

#include "callers.h"
#include "journal.h"

#ifndef __APPLE__

typedef int InstallHooks(void (*on_malloc)(const volatile void *, size_t),
                         void (*on_free)(const volatile void *));

static void report(Call call)
{
    if (journal_begin_for(0)) {
        journal_write(call);
        journal_end();
    }
}

static void on_malloc(const volatile void *result, size_t size)
{
    report((Call){.kind = CALL_MALLOC, .size = size, .result = (uintptr_t)result});
}

static void on_free(const volatile void *pointer)
{
    report((Call){.kind = CALL_FREE, .pointer = (uintptr_t)pointer});
}

/* Weak, and not sought by dlsym, which allocates when it fails. */
/* NOLINTBEGIN(bugprone-reserved-identifier): the sanitizers' names */
__attribute__((weak)) InstallHooks __sanitizer_install_malloc_and_free_hooks;
__attribute__((weak)) void __asan_init(void);

static const void *file_that_defines(const char *name)
{
    Dl_info info;
    return dladdr(dlsym(RTLD_DEFAULT, name), &info) ? info.dli_fbase : NULL;
}

__attribute__((constructor)) static void listen_to_sanitizer(void)
{
    if (!__sanitizer_install_malloc_and_free_hooks || !journal_begin())
        return; /* the journal is held because dlsym frees what an earlier call of it left */
    if (file_that_defines("malloc") ==
        file_that_defines("__sanitizer_install_malloc_and_free_hooks"))
        journal_ring()->allocator = __asan_init ? ALLOCATOR_ASAN : ALLOCATOR_OTHER_SANITIZER;
    journal_end();
    __sanitizer_install_malloc_and_free_hooks(on_malloc, on_free);
}
/* NOLINTEND(bugprone-reserved-identifier) */

#endif
