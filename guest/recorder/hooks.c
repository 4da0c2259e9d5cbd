/* The recorder, which `heapscope record` preloads, is a stand-in for each function of the
 * allocator, which makes the real call and writes it down. The C library's own calls, such as
 * strdup's, come here too. */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#ifdef __linux__
#include <malloc.h>
#endif

#include "allocator.h"
#include "callers.h"
#include "heapscope/base/arith.h"
#include "interpose.h"
#include "journal.h"

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */

/* Ends what journal_begin began, and passes the result on. */
static void *returned(bool recording, Call call, void *result)
{
    if (recording) {
        call.result = (uintptr_t)result;
        journal_write(call);
        journal_end();
    }
    return result;
}

/* A trace has no place for an alignment, so the aligned functions are written down as malloc. */
static void *allocated(bool recording, size_t size, void *result)
{
    return returned(recording, (Call){.kind = CALL_MALLOC, .size = size}, result);
}

EXPORTED void *HOOK(malloc)(size_t size)
{
    if (!allocator_prepare(NULL))
        return NULL;
    const bool recording = journal_begin_for(CALLER());
    return allocated(recording, size, allocator.malloc(size));
}
INTERPOSE(malloc);

EXPORTED void *HOOK(calloc)(size_t count, size_t size)
{
    if (!allocator_prepare(NULL))
        return NULL;
    const bool recording = journal_begin_for(CALLER());
    const Call call = {.kind = CALL_CALLOC, .count = count, .size = size};
    return returned(recording, call, allocator.calloc(count, size));
}
INTERPOSE(calloc);

EXPORTED void *HOOK(realloc)(void *pointer, size_t size)
{
    if (!allocator_prepare(pointer))
        return NULL;
    const bool recording = journal_begin_for(CALLER());
    const Call call = {.kind = CALL_REALLOC, .pointer = (uintptr_t)pointer, .size = size};
    return returned(recording, call, allocator.realloc(pointer, size));
}
INTERPOSE(realloc);

/* Written down first, so that a free which ends the program is the last line of its trace. */
EXPORTED void HOOK(free)(void *pointer)
{
    if (!pointer || !allocator_prepare(pointer))
        return;
    const bool recording = journal_begin_for(CALLER());
    if (recording)
        journal_write((Call){.kind = CALL_FREE, .pointer = (uintptr_t)pointer});
    allocator.free(pointer);
    if (recording)
        journal_end();
}
INTERPOSE(free);

EXPORTED int HOOK(posix_memalign)(void **result, size_t alignment, size_t size)
{
    if (!allocator_prepare(NULL))
        return ENOMEM;
    const bool recording = journal_begin_for(CALLER());
    const int failure = allocator.posix_memalign(result, alignment, size);
    allocated(recording, size, failure ? NULL : *result);
    return failure;
}
INTERPOSE(posix_memalign);

EXPORTED void *HOOK(aligned_alloc)(size_t alignment, size_t size)
{
    if (!allocator_prepare(NULL))
        return NULL;
    const bool recording = journal_begin_for(CALLER());
    return allocated(recording, size, allocator.aligned_alloc(alignment, size));
}
INTERPOSE(aligned_alloc);

#if defined __linux__ || defined __APPLE__
EXPORTED void *HOOK(valloc)(size_t size)
{
    if (!allocator_prepare(NULL))
        return NULL;
    const bool recording = journal_begin_for(CALLER());
    return allocated(recording, size, allocator.valloc(size));
}
INTERPOSE(valloc);
#endif

#ifdef __linux__
EXPORTED void *memalign(size_t alignment, size_t size)
{
    if (!allocator_prepare(NULL))
        return NULL;
    const bool recording = journal_begin_for(CALLER());
    return allocated(recording, size, allocator.memalign(alignment, size));
}

EXPORTED void *reallocarray(void *pointer, size_t count, size_t size)
{
    uint64_t total;
    if (checked_multiply(count, size, &total) && total == (size_t)total)
        return realloc(pointer, (size_t)total); /* NOLINT(*UnixAPI): 0 is the caller's choice */
    errno = ENOMEM;
    return NULL;
}
#endif

#ifdef __GLIBC__
EXPORTED void *pvalloc(size_t size)
{
    if (!allocator_prepare(NULL))
        return NULL;
    const bool recording = journal_begin_for(CALLER());
    return allocated(recording, size, allocator.pvalloc(size));
}
#endif

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
