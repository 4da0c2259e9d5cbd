#ifndef HEAPSCOPE_HANDOUT_ALLOCATOR_INTERFACE_H
#define HEAPSCOPE_HANDOUT_ALLOCATOR_INTERFACE_H

#include <assert.h>
#include <stdlib.h>

int my_init(void);
void *my_malloc(size_t size);
void *my_realloc(void *payload, size_t size);
void my_free(void *payload);
int my_check(void);
void my_reset_brk(void);
void *my_heap_lo(void);
void *my_heap_hi(void);

#endif
