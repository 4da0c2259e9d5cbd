#ifndef HEAPSCOPE_HANDOUT_ALLOCATOR_H
#define HEAPSCOPE_HANDOUT_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

#define ALIGNMENT 8
#define MAX_REQUEST_SIZE (1 << 30)

bool myinit(void *start, size_t size);
void *mymalloc(size_t size);
void *myrealloc(void *payload, size_t size);
void myfree(void *payload);
bool validate_heap(void);

#endif
