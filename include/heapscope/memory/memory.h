/* The bytes of the heap. The low addresses are one plain array, which is quick. The rest are
 * sparse, so that a block of 30 GB costs only the lines that its tags are on. Where the one ends
 * and the other begins changes nothing but speed and space. */
#ifndef HEAPSCOPE_MEMORY_MEMORY_H
#define HEAPSCOPE_MEMORY_MEMORY_H

#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/memory/sparse.h"

typedef struct Memory {
    Pool *flat;
    Sparse sparse;
    Address end;
    Address quick_end; /* a word that starts below this is all in `flat`, and all before `end` */
} Memory;

void memory_init(Memory *memory, Store *store);

/* Makes the addresses below `end` usable. The functions below take no others. */
void memory_extend(Memory *memory, Address end);

/* Says that the addresses below `end`, which may lie ahead of the heap, are worth a plain array. */
void memory_flatten(Memory *memory, Address end);

void memory_write(Memory *memory, Address address, const void *bytes, uint64_t count);

/* These skip what is sparse and unwritten. The two ranges of a move may overlap. */
void memory_clear(Memory *memory, Address address, uint64_t count);
void memory_move(Memory *memory, Address to, Address from, uint64_t count);

/* The first address from `address` on that may not be zero, or `end` if there is none. */
Address memory_next_written(const Memory *memory, Address address, Address end);

/* No more bytes than this are not zero. */
static inline uint64_t memory_in_use(const Memory *memory)
{
    return memory->flat->size + memory->sparse.lines->size;
}

/* Words are little-endian, and 1 to 8 bytes wide. */
uint64_t memory_load(const Memory *memory, Address address, unsigned width);
void memory_store(Memory *memory, Address address, unsigned width, uint64_t word);

/* The same two, for a word of 4 or 8 bytes at `at`. */
static inline uint64_t word_at(const void *at, unsigned width)
{
    uint64_t word = 0;
    if (width == 8)
        memcpy(&word, at, 8);
    else
        memcpy(&word, at, 4);
    return little_endian(word);
}

static inline void put_word(void *at, unsigned width, uint64_t word)
{
    word = little_endian(word);
    if (width == 8)
        memcpy(at, &word, 8);
    else
        memcpy(at, &word, 4);
}

#endif
