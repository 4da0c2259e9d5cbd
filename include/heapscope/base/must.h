/* Allocation for heapscope's own bookkeeping, where the only answer to failure is to stop cleanly.
 * Code that sizes memory from a user's file uses plain malloc or ARRAY_TRY_RESERVE instead, and
 * reports an Error. */
#ifndef HEAPSCOPE_BASE_MUST_H
#define HEAPSCOPE_BASE_MUST_H

#include <stddef.h>

/* Zeroed memory for `count` items. Never NULL. */
void *must_alloc(size_t count, size_t item_size);
void *must_resize(void *items, size_t count, size_t item_size);
char *must_copy_string(const char *string);

/* Runs the cleanup, says that memory ran out and exits with status 1. */
_Noreturn void must_fail(void);

/* What to do before that exit, such as restoring the terminal. NULL for nothing. */
void must_set_cleanup(void (*action)(void *context), void *context);

#endif
