/* A run of addresses, and a block: the words in which every part of heapscope speaks of a heap. */
#ifndef HEAPSCOPE_MEMORY_BLOCK_H
#define HEAPSCOPE_MEMORY_BLOCK_H

#include <stdint.h>

/* Counted from the start of the heap. */
typedef uint64_t Address;

/* Address 0 may be a real block, so "none" is spelled differently from a link's NULL. */
#define NO_BLOCK UINT64_MAX

/* The same goes for a payload, on a heap whose blocks have no headers. */
#define NULL_POINTER UINT64_MAX

typedef struct {
    Address address;
    uint64_t size;
} Span;

typedef enum { BLOCK_FREE, BLOCK_USED, BLOCK_LOST } BlockState;

/* A block as its header described it when it was read. A size of 0 means "no block". */
typedef struct {
    Address address;
    uint64_t size; /* tags included */
    BlockState state;
} Block;

static inline Address block_end(Block block)
{
    return block.address + block.size;
}

#define NO_OWNER UINT32_MAX

/* Owners that are no request: the walls of `holes`, and from here on the blocks of `heap`. */
#define WALL_OWNER (NO_OWNER - 1)
#define FIRST_STATED_OWNER UINT32_C(0x80000000)

typedef struct {
    Block block;
    uint32_t owner; /* of a used block: the number of the request that made it, from 0 */
} OwnedBlock;

#endif
