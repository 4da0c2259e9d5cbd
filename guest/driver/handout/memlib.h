#ifndef HEAPSCOPE_HANDOUT_MEMLIB_H
#define HEAPSCOPE_HANDOUT_MEMLIB_H

#include <stdint.h>
#include <unistd.h>

void mem_init(void);
void mem_deinit(void);
void mem_reset_brk(void);
void *mem_sbrk(intptr_t step);
void *mem_heap_lo(void);
void *mem_heap_hi(void);
size_t mem_heapsize(void);
size_t mem_pagesize(void);

#ifdef HEAPSCOPE_COURSE_cmu2017
#include <stdbool.h>
void *mem_memcpy(void *to, const void *from, size_t size);
void *mem_memset(void *to, int byte, size_t size);
uint64_t mem_read(const void *from, size_t size);
void mem_write(void *to, uint64_t value, size_t size);

void *mm_sbrk(intptr_t step);
void *mm_heap_lo(void);
void *mm_heap_hi(void);
size_t mm_heapsize(void);
size_t mm_pagesize(void);
void *mm_memcpy(void *to, const void *from, size_t size);
void *mm_memset(void *to, int byte, size_t size);
#endif

#endif
