/* A struct and the pools that it points to, saved and restored as one. There are two ways back: a
 * mark, which is cheap and for the recent past, and images, which are for any time. */
#ifndef HEAPSCOPE_BASE_STORE_H
#define HEAPSCOPE_BASE_STORE_H

#include "heapscope/base/pool.h"

enum { STORE_MAX_POOLS = 20 };

/* Must not move once it has pools. */
typedef struct {
    void *root;
    size_t root_size;
    void *marked_root;
    Pool pools[STORE_MAX_POOLS];
    size_t pool_count;
} Store;

typedef struct {
    void *root;
    PackedPool pools[STORE_MAX_POOLS];
    size_t bytes; /* what the image takes in memory */
} StoreImage;

/* `root` may be NULL for a store that is never saved. */
void store_init(Store *store, void *root, size_t root_size);
void store_free(Store *store);
Pool *store_add_pool(Store *store);

void store_mark(Store *store);
void store_roll_back(Store *store);
void store_unmark(Store *store);

StoreImage store_save(const Store *store);
void store_restore(Store *store, const StoreImage *image);
void store_image_free(StoreImage *image);

#endif
