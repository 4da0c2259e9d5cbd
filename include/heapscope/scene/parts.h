/* What each byte of the heap is for. */
#ifndef HEAPSCOPE_SCENE_PARTS_H
#define HEAPSCOPE_SCENE_PARTS_H

#include "heapscope/scene/scene.h"

typedef enum {
    PART_LIST_HEAD,
    PART_ALIGNMENT,
    PART_PROLOGUE,
    PART_EPILOGUE,
    PART_HEADER,
    PART_NEXT,
    PART_PREV,
    PART_FOOTER,
    PART_SPARE, /* of a header that is wider than its tag */
    PART_PAYLOAD,
    PART_PADDING,
    PART_UNUSED, /* inside a free block */
    PART_LOST,
} PartKind;

typedef struct {
    PartKind kind;
    Address address, end;
    OwnedBlock owned; /* the block that it belongs to, if any */
} Part;

/* `address` is in the heap. The second is for callers who know its block already. */
Part part_at(const Scene *scene, Address address);
Part part_in(const Scene *scene, OwnedBlock owned, Address address);

/* Whether the allocator reads it. */
bool part_is_metadata(PartKind kind);

/* "the header of b", "the next link of the free block at 0x0048", "the epilogue". */
void part_add_name(Text *text, const Scene *scene, Part part);

/* "b", "the free block at 0x0048". */
void block_add_name(Text *text, const Scene *scene, OwnedBlock owned);

/* "48 | used" */
Label tag_meaning(const Heap *heap, uint64_t tag, PartKind kind);

#endif
