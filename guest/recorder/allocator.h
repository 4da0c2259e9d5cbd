/* The allocator behind the hooks: the C library's in the recorder, and arena.c in the checker. */
#ifndef HEAPSCOPE_GUEST_RECORDER_ALLOCATOR_H
#define HEAPSCOPE_GUEST_RECORDER_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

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
} Allocator;

extern Allocator allocator;

/* Comes before each call, with the pointer that the call is passed, if any. False if the call
 * cannot be made yet. */
bool allocator_prepare(const void *pointer);

#endif
