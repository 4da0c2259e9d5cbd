#include "heapscope/base/pool.h"

#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"

/* A packed chunk is a 64-bit mask of its words that are not zero, and then those words. */
enum { CHUNK_WORDS = POOL_CHUNK / sizeof(uint32_t), MASK_WORDS = 2 };

enum { LARGE = 1 << 20, HUGE_PAGE = 2 << 20, HEADROOM = 48 << 20 };

static size_t chunks_in(size_t size)
{
    return (size + POOL_CHUNK - 1) / POOL_CHUNK;
}

/* Address space is cheap, and only the part in use is ever touched. Linux moves huge pages without
 * breaking them up if the mapping, with malloc's own header, is a whole number of them. */
static size_t capacity_for(size_t size)
{
    if (size < LARGE)
        return chunks_in(2 * size) * POOL_CHUNK;
    return (size + size / 2 + HEADROOM) / HUGE_PAGE * HUGE_PAGE - POOL_CHUNK;
}

static void reserve(Pool *pool, size_t size)
{
    if (size <= pool->capacity && pool->bytes)
        return;
    pool->capacity = capacity_for(size);
    pool->bytes = must_resize(pool->bytes, pool->capacity, 1);
    array_prefer_huge_pages(pool->bytes, pool->capacity);
}

OUT_OF_LINE size_t pool_extend(Pool *pool, size_t size)
{
    const size_t offset = pool->size;
    reserve(pool, offset + size);
    pool->size += size;
    /* Clearing to the end of the chunk lets everything else handle whole chunks. */
    memset(pool->bytes + offset, 0, chunks_in(pool->size) * POOL_CHUNK - offset);
    return offset;
}

void pool_free(Pool *pool)
{
    free(pool->bytes);
    ARRAY_FREE(pool->saved);
    ARRAY_FREE(pool->is_saved);
    *pool = (Pool){0};
}

OUT_OF_LINE void pool_save(Pool *pool, size_t offset, size_t size)
{
    const size_t end = chunks_in((size_t)min_u64(offset + size, pool->marked_size));
    for (size_t number = offset / POOL_CHUNK; number < end; number++) {
        if (pool->is_saved.items[number])
            continue;
        pool->is_saved.items[number] = true;
        ARRAY_RESERVE(pool->saved, pool->saved.count + 1);
        SavedChunk *chunk = &pool->saved.items[pool->saved.count++];
        chunk->number = number;
        memcpy(chunk->content, pool->bytes + number * POOL_CHUNK, POOL_CHUNK);
    }
}

void pool_mark(Pool *pool)
{
    pool->marked_size = pool->size;
    pool->saved.count = 0;
    ARRAY_RESERVE(pool->is_saved, chunks_in(pool->size) + 1);
    memset(pool->is_saved.items, 0, chunks_in(pool->size));
}

void pool_roll_back(Pool *pool)
{
    for (size_t i = 0; i < pool->saved.count; i++) {
        const SavedChunk *chunk = &pool->saved.items[i];
        memcpy(pool->bytes + chunk->number * POOL_CHUNK, chunk->content, POOL_CHUNK);
    }
    pool->size = pool->marked_size;
}

void pool_unmark(Pool *pool)
{
    pool->marked_size = 0;
}

/* Makes one byte of eight that are each 0 or 1: the product has a copy of each in its top byte. */
static uint64_t gather_bits(const unsigned char *flags)
{
    uint64_t eight;
    memcpy(&eight, flags, sizeof eight);
    return little_endian(eight) * UINT64_C(0x0102040810204080) >> 56;
}

static uint32_t *pack_chunk(const uint32_t *chunk, uint32_t *out)
{
    /* In three loops, of which the compiler can do the first many words at a time. */
    unsigned char is_set[CHUNK_WORDS];
    for (unsigned i = 0; i < CHUNK_WORDS; i++)
        is_set[i] = chunk[i] != 0;
    uint64_t mask = 0;
    for (unsigned i = 0; i < CHUNK_WORDS; i += 8)
        mask |= gather_bits(is_set + i) << i;
    memcpy(out, &mask, sizeof mask);
    for (out += MASK_WORDS; mask; mask &= mask - 1)
        *out++ = chunk[lowest_bit(mask)];
    return out;
}

static const uint32_t *unpack_chunk(const uint32_t *in, uint32_t *chunk)
{
    uint64_t mask;
    memcpy(&mask, in, sizeof mask);
    in += MASK_WORDS;
    memset(chunk, 0, POOL_CHUNK);
    for (; mask; mask &= mask - 1)
        chunk[lowest_bit(mask)] = *in++;
    return in;
}

PackedPool pool_pack(const Pool *pool)
{
    const size_t chunks = chunks_in(pool->size);
    uint32_t *const words = must_resize(NULL, chunks * (MASK_WORDS + CHUNK_WORDS), sizeof *words);
    uint32_t *out = words;
    array_prefer_huge_pages(words, chunks * (MASK_WORDS + CHUNK_WORDS) * sizeof *words);
    for (size_t i = 0; i < chunks; i++)
        out = pack_chunk(pool_read(pool, i * POOL_CHUNK), out);
    const size_t count = (size_t)(out - words);
    return (PackedPool){must_resize(words, count, sizeof *words), count, pool->size};
}

void pool_unpack(Pool *pool, const PackedPool *packed)
{
    pool_unmark(pool);
    pool->size = 0; /* nothing is worth keeping if the pool has to move */
    reserve(pool, packed->pool_size);
    pool->size = packed->pool_size;
    const uint32_t *in = packed->words;
    for (size_t i = 0; i < chunks_in(pool->size); i++)
        in = unpack_chunk(in, pool_edit(pool, i * POOL_CHUNK, POOL_CHUNK));
}
