#include "heapscope/base/store.h"

#include <assert.h>
#include <string.h>

#include "heapscope/base/must.h"

void store_init(Store *store, void *root, size_t root_size)
{
    *store = (Store){.root = root, .root_size = root_size};
}

void store_free(Store *store)
{
    for (size_t i = 0; i < store->pool_count; i++)
        pool_free(&store->pools[i]);
    free(store->marked_root);
    *store = (Store){0};
}

Pool *store_add_pool(Store *store)
{
    assert(store->pool_count < STORE_MAX_POOLS);
    Pool *pool = &store->pools[store->pool_count++];
    pool_extend(pool, 0); /* so that even an empty one has an address to count offsets from */
    return pool;
}

static void *copy_root(const Store *store)
{
    return memcpy(must_alloc(store->root_size, 1), store->root, store->root_size);
}

void store_mark(Store *store)
{
    free(store->marked_root);
    store->marked_root = copy_root(store);
    for (size_t i = 0; i < store->pool_count; i++)
        pool_mark(&store->pools[i]);
}

void store_roll_back(Store *store)
{
    memcpy(store->root, store->marked_root, store->root_size);
    for (size_t i = 0; i < store->pool_count; i++)
        pool_roll_back(&store->pools[i]);
}

void store_unmark(Store *store)
{
    for (size_t i = 0; i < store->pool_count; i++)
        pool_unmark(&store->pools[i]);
}

StoreImage store_save(const Store *store)
{
    StoreImage image = {.root = copy_root(store), .bytes = store->root_size};
    for (size_t i = 0; i < store->pool_count; i++) {
        image.pools[i] = pool_pack(&store->pools[i]);
        image.bytes += image.pools[i].word_count * sizeof(uint32_t);
    }
    return image;
}

void store_restore(Store *store, const StoreImage *image)
{
    memcpy(store->root, image->root, store->root_size);
    for (size_t i = 0; i < store->pool_count; i++)
        pool_unpack(&store->pools[i], &image->pools[i]);
}

void store_image_free(StoreImage *image)
{
    free(image->root);
    for (size_t i = 0; i < STORE_MAX_POOLS; i++)
        free(image->pools[i].words);
    *image = (StoreImage){0};
}
