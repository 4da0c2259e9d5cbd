/* A growing run of bytes that can be put back as it was.
 *
 * Everything that a request can change lives in pools, and refers to the rest by offset. Changes go
 * through pool_edit, which notes what they overwrite. That one habit is all that the allocator and
 * the index know about going back in time; base/store.h does the rest. */
#ifndef HEAPSCOPE_BASE_POOL_H
#define HEAPSCOPE_BASE_POOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "heapscope/base/array.h"
#include "heapscope/base/compiler.h"

enum { POOL_CHUNK = 256 }; /* the unit in which content is saved */

typedef struct {
    size_t number;
    unsigned char content[POOL_CHUNK];
} SavedChunk;

/* A zeroed Pool is empty. */
typedef struct {
    unsigned char *bytes;
    size_t size, capacity;
    size_t marked_size; /* 0 without a mark */
    ARRAY(SavedChunk) saved;
    ARRAY(bool) is_saved; /* by chunk */
} Pool;

/* A pool's content with the zeros left out. */
typedef struct {
    uint32_t *words;
    size_t word_count, pool_size;
} PackedPool;

/* Adds `size` zero bytes and returns their offset. Pointers into the pool are void afterwards. */
size_t pool_extend(Pool *pool, size_t size);
void pool_free(Pool *pool);

void pool_save(Pool *pool, size_t offset, size_t size);

static inline const void *pool_read(const Pool *pool, size_t offset)
{
    return pool->bytes + offset;
}

static inline void *pool_edit(Pool *pool, size_t offset, size_t size)
{
    if (RARELY(offset < pool->marked_size))
        pool_save(pool, offset, size);
    return pool->bytes + offset;
}

/* Rolling back restores the content at the mark, which stays. It costs what has changed since. */
void pool_mark(Pool *pool);
void pool_roll_back(Pool *pool);
void pool_unmark(Pool *pool);

/* Both cost the size of the pool. Unpacking removes the mark. */
PackedPool pool_pack(const Pool *pool);
void pool_unpack(Pool *pool, const PackedPool *packed);

#endif
