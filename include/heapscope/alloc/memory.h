/* The bytes of the heap. They read as zero until written, and cost nothing until then.
 *
 * Like a page table, three levels of tables lead from an address to its bytes, but the "page" is
 * a line of 64 bytes: an allocator touches only a few words at each end of a block. Entry 0 of
 * every table leads to a shared table of zeros and on to a shared line of zeros, so reading never
 * has to ask whether something is there. */
#ifndef HEAPSCOPE_ALLOC_MEMORY_H
#define HEAPSCOPE_ALLOC_MEMORY_H

#include <stdint.h>

#include "heapscope/base/store.h"

typedef uint64_t Address;

enum {
    MEMORY_LINE = 64,
    MEMORY_PAGE = 64 * MEMORY_LINE,
    MEMORY_REGION = 1024 * MEMORY_PAGE,
};

typedef struct {
    Pool *regions; /* for each region, where its table of pages starts in `tables` */
    Pool *tables;  /* for each page, where its table of lines starts; for each line, its number */
    Pool *lines;
} Memory;

void memory_init(Memory *memory, Store *store);

/* Makes the addresses below `end` usable. The functions below take no others. */
void memory_extend(Memory *memory, Address end);

void memory_write(Memory *memory, Address address, const void *bytes, uint64_t count);

/* These cost only what has been written in their ranges. The two of a move may overlap. */
void memory_clear(Memory *memory, Address address, uint64_t count);
void memory_move(Memory *memory, Address to, Address from, uint64_t count);

/* The first address from `address` on whose line has been written, or `end` if there is none. */
Address memory_next_written(const Memory *memory, Address address, Address end);

/* The bytes in all the lines that have been written. */
static inline uint64_t memory_in_use(const Memory *memory)
{
    return memory->lines->size;
}

/* Words are little-endian and 1 to 8 bytes wide. These two take any; use the two below. */
uint64_t memory_load_bytewise(const Memory *memory, Address address, unsigned width);
void memory_store_bytewise(Memory *memory, Address address, unsigned width, uint64_t word);

/* Where the byte at `address` is in `lines`: below MEMORY_LINE if its line was never written. */
static inline size_t memory_offset(const Memory *memory, Address address)
{
    const uint32_t *regions = pool_read(memory->regions, 0), *tables = pool_read(memory->tables, 0);
    const uint32_t pages = regions[address / MEMORY_REGION];
    const uint32_t lines = tables[pages + address % MEMORY_REGION / MEMORY_PAGE];
    const uint32_t line = tables[lines + address % MEMORY_PAGE / MEMORY_LINE];
    return (size_t)line * MEMORY_LINE + (size_t)(address % MEMORY_LINE);
}

/* Compilers turn each of these into one instruction. */
static inline uint64_t four_bytes_at(const unsigned char *at)
{
    return (uint32_t)at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

static inline void put_four_bytes(unsigned char *at, uint64_t word)
{
    at[0] = (unsigned char)word;
    at[1] = (unsigned char)(word >> 8);
    at[2] = (unsigned char)(word >> 16);
    at[3] = (unsigned char)(word >> 24);
}

/* `width` is 4 or 8. */
static inline uint64_t memory_load(const Memory *memory, Address address, unsigned width)
{
    if (RARELY(address % MEMORY_LINE + width > MEMORY_LINE))
        return memory_load_bytewise(memory, address, width);
    const unsigned char *at = pool_read(memory->lines, memory_offset(memory, address));
    return width == 4 ? four_bytes_at(at) : four_bytes_at(at) | four_bytes_at(at + 4) << 32;
}

static inline void memory_store(Memory *memory, Address address, unsigned width, uint64_t word)
{
    const size_t offset = memory_offset(memory, address);
    if (RARELY(offset < MEMORY_LINE || address % MEMORY_LINE + width > MEMORY_LINE)) {
        memory_store_bytewise(memory, address, width, word);
        return;
    }
    unsigned char *at = pool_edit(memory->lines, offset, width);
    if (width == 4) {
        put_four_bytes(at, word);
        return;
    }
    put_four_bytes(at, word);
    put_four_bytes(at + 4, word >> 32);
}

#endif
