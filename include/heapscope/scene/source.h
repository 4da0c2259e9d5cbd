/* What a kind of allocator has to answer, for its heaps to be drawn, listed and exported. Its
 * blocks and bytes come from its machine, in a BlockTable and a Memory. scene.h has the contracts.
 */
#ifndef HEAPSCOPE_SCENE_SOURCE_H
#define HEAPSCOPE_SCENE_SOURCE_H

#include "heapscope/scene/scene.h"
#include "heapscope/timeline/replay.h"

typedef struct HeapSource {
    /* Fills in `traits`, `probes`, `writes` and `changed`, and any `damage` that is known. */
    void (*describe)(Scene *scene);
    void (*forget)(Scene *scene); /* frees `kept`; may be NULL */
    void (*check)(Scene *scene);
    bool (*knows)(const Scene *scene, const Statistic *statistic); /* NULL if it knows all */
    void (*add_design)(Text *text, const Scene *scene);

    Part (*part_in)(const Scene *scene, OwnedBlock owned, Address address);
    Tag (*read_tag)(const Scene *scene, uint64_t word, PartKind kind);
    Address (*read_link)(const Scene *scene, uint64_t word, Part part);

    unsigned (*list_of)(const Scene *scene, Block free_block);
    /* Fills in all but `scene` and `list`. The last two serve listings that were not walked. */
    void (*open_list)(Listing *listing);
    Block (*list_at)(const Listing *listing, uint64_t rank);
    uint64_t (*list_rank_of)(const Listing *listing, Block free_block);
} HeapSource;

extern const HeapSource BUILTIN_SOURCE;

/* Adds to `changed`, if there is room and a block lies there. */
void scene_note_change(Scene *scene, Address address);

/* Adds to `damage`. Returns where its words go, or NULL if they will not be told. */
Text *scene_note_damage(Scene *scene, Address block, Address word);

/* Walks the block table for a list that has no links. */
void listing_collect_free_blocks(Listing *listing);

/* The parts of something, in order. Each reaches from the end of the one before to its own `end`,
 * and the last ends past `address`. */
typedef struct {
    PartKind kind;
    Address end;
} PartEnd;

Part part_among(const PartEnd *ends, Address start, Address address, OwnedBlock owned);

#endif
