/* The allocator is many small functions, to be read. These hints have it compiled as a few large
 * ones: malloc and free each take in all that they call, but for the rare and bulky steps. Without
 * those exceptions, linking takes many minutes. */
#ifndef HEAPSCOPE_ALLOC_SUPPORT_SPEED_H
#define HEAPSCOPE_ALLOC_SUPPORT_SPEED_H

#include "../coalesce.h"
#include "../grow.h"

/* NOLINTBEGIN(readability-redundant-declaration) */
OUT_OF_LINE INLINE_CALLEES Address heap_malloc(Heap *heap, uint64_t size);
OUT_OF_LINE INLINE_CALLEES void heap_free(Heap *heap, Address payload);

OUT_OF_LINE Address heap_realloc(Heap *heap, Address payload, Contents contents, uint64_t size);
OUT_OF_LINE Block grow_for(Heap *heap, uint64_t need);
OUT_OF_LINE Block grow_by(Heap *heap, uint64_t size, uint64_t need);
OUT_OF_LINE Block coalesce_everything(Heap *heap, uint64_t need);
/* NOLINTEND(readability-redundant-declaration) */

#endif
