/* A hash table from numbers to numbers, kept in a pool. Any key but UINT64_MAX will do. */
#ifndef HEAPSCOPE_BASE_MAP_H
#define HEAPSCOPE_BASE_MAP_H

#include "heapscope/base/pool.h"

typedef struct {
    Pool *slots;
    size_t count;
    unsigned bits; /* there are 2^bits slots */
} Map;

void map_init(Map *map, Pool *empty_pool);

/* Both leave `value` alone, and are false, if the key is not there. `value` may be NULL. */
bool map_get(const Map *map, uint64_t key, uint64_t *value);
bool map_take(Map *map, uint64_t key, uint64_t *value);

void map_put(Map *map, uint64_t key, uint64_t value);

/* A hint that the key will be wanted soon. */
void map_prefetch(const Map *map, uint64_t key);

#endif
