/* Stand-ins for the C library's functions that write to a caller's buffer. The compiler's checks
 * do not reach into those. */
#define _GNU_SOURCE    /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT */
#undef _FORTIFY_SOURCE /* which would define these functions itself */

#include "functions.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "../recorder/callers.h"
#include "../recorder/interpose.h"
#include "accesses.h"

static struct {
    void *(*memmove)(void *to, const void *from, size_t size);
    void *(*memset)(void *to, int byte, size_t size);
    char *(*fgets)(char *to, int size, FILE *stream);
    size_t (*fread)(void *to, size_t size, size_t count, FILE *stream);
    ssize_t (*read)(int descriptor, void *to, size_t size);
} real;

static void find_real_functions(void)
{
    if (real.read)
        return;
    FIND_REAL(real, memmove);
    FIND_REAL(real, memset);
    FIND_REAL(real, fgets);
    FIND_REAL(real, fread);
    FIND_REAL(real, read);
}

#define REAL(name) (find_real_functions(), real.name)

void copy_unchecked(void *to, const void *from, size_t size)
{
    REAL(memmove)(to, from, size);
}

void check_stored(const void *address, size_t size, uintptr_t caller)
{
    begin_store(address, size, caller);
    finish_store();
}

/* Stores `copied` bytes and then `filled` times `filler`. The checker's own copies come here too,
 * under the journal's lock, so one that is not to the heap must leave all as it is. */
static void *store(char *to, const void *from, size_t copied, size_t filled, int filler,
                   uintptr_t caller)
{
    const bool is_checked = arena_block_at(to) != NULL;
    if (is_checked)
        begin_library_store(to, copied + filled, caller);
    check_load(from, copied, caller);
    if (copied > 0)
        copy_unchecked(to, from, copied);
    if (filled > 0)
        REAL(memset)(to + copied, filler, filled);
    if (is_checked)
        finish_store();
    return to;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */

EXPORTED void *HOOK(memcpy)(void *restrict to, const void *restrict from, size_t size)
{
    return store(to, from, size, 0, 0, CALLER());
}
INTERPOSE(memcpy);

EXPORTED void *HOOK(memmove)(void *to, const void *from, size_t size)
{
    return store(to, from, size, 0, 0, CALLER());
}
INTERPOSE(memmove);

EXPORTED void *HOOK(memset)(void *to, int byte, size_t size)
{
    return store(to, NULL, 0, size, byte, CALLER());
}
INTERPOSE(memset);

EXPORTED char *HOOK(strcpy)(char *restrict to, const char *restrict from)
{
    return store(to, from, strlen(from), 1, 0, CALLER());
}
INTERPOSE(strcpy);

EXPORTED char *HOOK(stpcpy)(char *restrict to, const char *restrict from)
{
    const size_t length = strlen(from);
    return (char *)store(to, from, length, 1, 0, CALLER()) + length;
}
INTERPOSE(stpcpy);

EXPORTED char *HOOK(strncpy)(char *restrict to, const char *restrict from, size_t size)
{
    const size_t length = strnlen(from, size);
    return store(to, from, length, size - length, 0, CALLER());
}
INTERPOSE(strncpy);

EXPORTED char *HOOK(strcat)(char *restrict to, const char *restrict from)
{
    store(to + strlen(to), from, strlen(from), 1, 0, CALLER());
    return to;
}
INTERPOSE(strcat);

EXPORTED char *HOOK(strncat)(char *restrict to, const char *restrict from, size_t most)
{
    store(to + strlen(to), from, strnlen(from, most), 1, 0, CALLER());
    return to;
}
INTERPOSE(strncat);

EXPORTED int HOOK(sprintf)(char *restrict to, const char *restrict format, ...)
{
    va_list values;
    finish_store();
    va_start(values, format);
    const int length = vsprintf(to, format, values);
    va_end(values);
    check_stored(to, length < 0 ? 0 : (size_t)length + 1, CALLER());
    return length;
}
INTERPOSE(sprintf);

EXPORTED int HOOK(snprintf)(char *restrict to, size_t size, const char *restrict format, ...)
{
    va_list values;
    finish_store();
    va_start(values, format);
    const int length = vsnprintf(to, size, format, values);
    va_end(values);
    if (length >= 0)
        check_stored(to, (size_t)length < size ? (size_t)length + 1 : size, CALLER());
    return length;
}
INTERPOSE(snprintf);

EXPORTED char *HOOK(fgets)(char *restrict to, int size, FILE *restrict stream)
{
    finish_store();
    char *const line = REAL(fgets)(to, size, stream);
    check_stored(to, line ? strlen(line) + 1 : 0, CALLER());
    return line;
}
INTERPOSE(fgets);

EXPORTED size_t HOOK(fread)(void *restrict to, size_t size, size_t count, FILE *restrict stream)
{
    finish_store();
    const size_t got = REAL(fread)(to, size, count, stream);
    check_stored(to, got * size, CALLER());
    return got;
}
INTERPOSE(fread);

EXPORTED ssize_t HOOK(read)(int descriptor, void *to, size_t size)
{
    finish_store();
    const ssize_t got = REAL(read)(descriptor, to, size);
    check_stored(to, got < 0 ? 0 : (size_t)got, CALLER());
    return got;
}
INTERPOSE(read);

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

/* NOLINTBEGIN(bugprone-reserved-identifier): what newer compilers call in place of the first three
 */
#define ALSO_CALLED(Second, name, from, copied, filled, filler)                                    \
    __attribute__((visibility("default"))) void *name(void *to, Second second, size_t size);       \
    void *name(void *to, Second second, size_t size)                                               \
    {                                                                                              \
        return store(to, from, copied, filled, filler, CALLER());                                  \
    }
ALSO_CALLED(const void *, __tsan_memcpy, second, size, 0, 0)
ALSO_CALLED(const void *, __tsan_memmove, second, size, 0, 0)
ALSO_CALLED(int, __tsan_memset, NULL, 0, size, second)
/* NOLINTEND(bugprone-reserved-identifier) */

#ifdef __linux__
/* The C library's would look for a header before the block. */
EXPORTED size_t malloc_usable_size(void *pointer);
size_t malloc_usable_size(void *pointer)
{
    const ArenaBlock *const block = arena_block_at(pointer);
    return block ? block->size : 0;
}
#endif
