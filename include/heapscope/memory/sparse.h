/* Bytes that read as zero until written, and cost nothing until then.
 *
 * Like a page table, three levels of tables lead from an address to its bytes, but the "page" is a
 * line of 64 bytes: an allocator touches only a few words at each end of a block. An entry of 0
 * leads to a shared table of zeros and on to a shared line of zeros, so reading never has to ask
 * whether something is there. */
#ifndef HEAPSCOPE_MEMORY_SPARSE_H
#define HEAPSCOPE_MEMORY_SPARSE_H

#include <stdint.h>

#include "heapscope/base/store.h"
#include "heapscope/memory/block.h"

enum {
    SPARSE_LINE = 64,
    SPARSE_PAGE = 64 * SPARSE_LINE,
    SPARSE_REGION = 1024 * SPARSE_PAGE,
};

typedef struct {
    Pool *regions; /* for each region, where its table of pages starts in `tables` */
    Pool *tables;  /* for each page, where its table of lines starts; for each line, its number */
    Pool *lines;
} Sparse;

void sparse_init(Sparse *sparse, Store *store);

/* Makes the addresses up to `end` usable. The functions below take no others. */
void sparse_extend(Sparse *sparse, Address end);

/* The first address from `address` on whose line has been written, or `end` if there is none. */
Address sparse_next_written(const Sparse *sparse, Address address, Address end);

void sparse_make_line(Sparse *sparse, Address address);

/* Where the byte at `address` is in `lines`: below SPARSE_LINE if its line was never written. */
static inline size_t sparse_offset(const Sparse *sparse, Address address)
{
    const uint32_t *regions = pool_read(sparse->regions, 0), *tables = pool_read(sparse->tables, 0);
    const uint32_t pages = regions[address / SPARSE_REGION];
    const uint32_t lines = tables[pages + address % SPARSE_REGION / SPARSE_PAGE];
    const uint32_t line = tables[lines + address % SPARSE_PAGE / SPARSE_LINE];
    return (size_t)line * SPARSE_LINE + (size_t)(address % SPARSE_LINE);
}

/* Both are good to the end of the line. */
static inline const unsigned char *sparse_read(const Sparse *sparse, Address address)
{
    return pool_read(sparse->lines, sparse_offset(sparse, address));
}

static inline unsigned char *sparse_edit(Sparse *sparse, Address address, size_t count)
{
    if (sparse_offset(sparse, address) < SPARSE_LINE)
        sparse_make_line(sparse, address);
    return pool_edit(sparse->lines, sparse_offset(sparse, address), count);
}

#endif
