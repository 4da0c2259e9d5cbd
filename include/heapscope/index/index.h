/* Follows a heap's events, so as to answer without walking what the allocator and the views would
 * otherwise have to walk for. Only the parts that are asked for are kept up. */
#ifndef HEAPSCOPE_INDEX_INDEX_H
#define HEAPSCOPE_INDEX_INDEX_H

#include "heapscope/index/atlas.h"
#include "heapscope/index/mirror.h"
#include "heapscope/index/seams.h"

/* Blocks and their bytes, by BlockState. */
typedef struct {
    uint64_t blocks[3], bytes[3];
} Census;

typedef struct {
    bool walk;  /* the allocator does its own walking */
    bool atlas; /* someone will look at single blocks and lists, not only at statistics */
} IndexOptions;

typedef struct {
    Heap *heap;
    bool has_atlas, has_mirror, has_seams;
    bool wary; /* the heap may be damaged */
    Census census;
    Forest forest;
    Atlas atlas;
    Mirror mirror;
    Seams seams;
} Index;

/* Sets up `heap` too. Neither may move afterwards. */
void index_init(Index *index, Heap *heap, const Settings *settings, IndexOptions options,
                Store *store);

/* Adds what IndexOptions.atlas would have kept up, from a walk of the heap, which must be sound.
 * The used blocks that it finds have no owners yet. Not for an index that leaves searches to walk.
 */
void index_add_atlas(Index *index);

/* From now on the bytes may disagree with the events, so the allocator has to walk for itself.
 * Needs the atlas, which is the only part that goes on. */
void index_become_wary(Index *index);

/* Constant time, unless the index has nothing but its census. */
uint64_t index_largest_free(const Index *index);

#endif
