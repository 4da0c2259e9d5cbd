/* What an allocator has done so far. index/stats.c says what each count means. */
#ifndef HEAPSCOPE_ALLOC_COUNTS_H
#define HEAPSCOPE_ALLOC_COUNTS_H

#include <stdint.h>

typedef struct {
    uint64_t failed, probes, insert_steps, splits, merges, growths, bytes_copied;
} HeapCounts;

#endif
