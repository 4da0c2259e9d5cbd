#ifndef HEAPSCOPE_GUEST_CHECKER_FUNCTIONS_H
#define HEAPSCOPE_GUEST_CHECKER_FUNCTIONS_H

#include <stddef.h>
#include <stdint.h>

/* The C library's memmove. */
void copy_unchecked(void *to, const void *from, size_t size);

/* For a store that a function of the C library has made. */
void check_stored(const void *address, size_t size, uintptr_t caller);

#endif
