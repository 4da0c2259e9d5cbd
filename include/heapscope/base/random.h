/* Seeded random numbers (SplitMix64) that are the same on every system. */
#ifndef HEAPSCOPE_BASE_RANDOM_H
#define HEAPSCOPE_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state; /* starts as the seed */
} Random;

static inline uint64_t random_next(Random *random)
{
    uint64_t bits = random->state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

/* From 0 to limit - 1. A limit of 0 stands for 2^64. */
static inline uint64_t random_below(Random *random, uint64_t limit)
{
    return limit ? random_next(random) % limit : random_next(random);
}

/* Both ends are included. */
static inline uint64_t random_between(Random *random, uint64_t low, uint64_t high)
{
    return low + random_below(random, high - low + 1);
}

#endif
