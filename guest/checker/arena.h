/* The checker is linked into the C programs that `heapscope record` compiles. It is the recorder,
 * with this allocator behind its hooks: one that never uses an address twice, keeps nothing of its
 * own among the blocks, and leaves a red zone around each. So a program survives its heap bugs. */
#ifndef HEAPSCOPE_GUEST_CHECKER_ARENA_H
#define HEAPSCOPE_GUEST_CHECKER_ARENA_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The zones follow one another without gaps. */
typedef struct {
    char *zone_start, *payload, *zone_end;
    size_t size;
    atomic_bool is_freed;
    atomic_bool has_overflowed; /* and that was reported */
} ArenaBlock;

/* The block whose zone holds the address; the last one for an address beyond all zones. NULL for
 * one outside the arena. Takes no lock. */
ArenaBlock *arena_block_at(const void *address);

#endif
