/* The built-in allocator as a source of scenes. Outside scene/, only its own narration looks here.
 */
#ifndef HEAPSCOPE_SCENE_BUILTIN_H
#define HEAPSCOPE_SCENE_BUILTIN_H

#include "heapscope/alloc/tags.h"
#include "heapscope/scene/naming.h"
#include "heapscope/scene/source.h"

static inline const Heap *builtin_heap(const Scene *scene)
{
    return &scene->replay->machine->heap;
}

/* "≤64", ">4K" */
Label builtin_class_name(const Heap *heap, unsigned list);

Part builtin_part_in(const Scene *scene, OwnedBlock owned, Address address);
void builtin_open_list(Listing *listing);
Block builtin_list_at(const Listing *listing, uint64_t rank);
uint64_t builtin_list_rank_of(const Listing *listing, Block free_block);

/* Fills the scene's `damage` from the checker. */
void builtin_check(Scene *scene);

#endif
