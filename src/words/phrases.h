/* Phrases that the narration and the explanation share. */
#ifndef HEAPSCOPE_WORDS_PHRASES_H
#define HEAPSCOPE_WORDS_PHRASES_H

#include "heapscope/words/narration.h"

/* "0x0048 (128 B)" */
static inline Label block_label(Block block)
{
    return label_format("%s (%s)", number_address(block.address).text,
                        number_bytes(block.size).text);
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

/* For a `write` or a trace's `w`. */
void narrate_write(Text *text, const Scene *scene, Request request);

#endif
