#include "heapscope/base/must.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Running out of memory happens to the process, so this state is the process's too. */
static void (*cleanup)(void *context);
static void *cleanup_context;

void must_set_cleanup(void (*action)(void *context), void *context)
{
    cleanup = action;
    cleanup_context = context;
}

_Noreturn void must_fail(void)
{
    void (*const action)(void *) = cleanup;
    cleanup = NULL; /* the cleanup may run out of memory themselves */
    if (action)
        action(cleanup_context);
    fputs("heapscope: out of memory\n", stderr);
    exit(EXIT_FAILURE);
}

void *must_alloc(size_t count, size_t item_size)
{
    void *items = calloc(count ? count : 1, item_size);
    if (!items)
        must_fail();
    return items;
}

void *must_resize(void *items, size_t count, size_t item_size)
{
    if (count > SIZE_MAX / item_size)
        must_fail();
    void *resized = realloc(items, (count ? count : 1) * item_size);
    if (!resized)
        must_fail();
    return resized;
}

char *must_copy_string(const char *string)
{
    const size_t size = strlen(string) + 1;
    return memcpy(must_alloc(size, 1), string, size);
}
