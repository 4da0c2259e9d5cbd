/* Phrases that the narration and the explanation share. */
#ifndef HEAPSCOPE_WORDS_BUILTIN_PHRASES_H
#define HEAPSCOPE_WORDS_BUILTIN_PHRASES_H

#include "../narrators.h"
#include "heapscope/scene/builtin.h"

/* "0x0048 (128 B)", or on paper, where an address looks like a size, "64K at 128K". */
static inline Label block_label(const Scene *scene, Block block)
{
    if (scene->traits.is_on_paper)
        return label_format("%s at %s", scene_bytes(scene, block.size).text,
                            scene_address(scene, block.address).text);
    return label_format("%s (%s)", scene_address(scene, block.address).text,
                        scene_bytes(scene, block.size).text);
}

static inline const char *fit_name(const Heap *heap)
{
    static const char *const names[] = {"First fit", "Next fit", "Best fit", "Worst fit"};
    return names[heap->settings.fit];
}

/* The textbook's number for the case that an EVENT_NEIGHBOURS describes. */
static inline int coalescing_case(const Event *neighbours)
{
    return 1 + (neighbours->other.address != NO_BLOCK) +
           2 * (neighbours->block.address != NO_BLOCK);
}

#endif
