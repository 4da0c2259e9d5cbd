/* One heap at one moment, with what the views want to know about it worked out once. */
#ifndef HEAPSCOPE_SCENE_SCENE_H
#define HEAPSCOPE_SCENE_SCENE_H

#include "heapscope/timeline/replay.h"

enum { MOST_HIGHLIGHTS = 8 };

typedef struct {
    const Trace *trace;
    const Replay *replay;
    const Machine *machine;
    const Heap *heap;
    const BlockTable *block_table;
    Stats stats;
    Address selected;                 /* the start of a block, or NO_BLOCK */
    Address changed[MOST_HIGHLIGHTS]; /* in the blocks that the last request changed, the chief one
                                         first */
    size_t changed_count;
    Problems damage;
} Scene;

/* `selected` is any address in a block, or NO_BLOCK. The scene is void once the replay moves. */
Scene scene_of(const Replay *replay, Address selected);
void scene_free(Scene *scene);

/* Whether the heap is shown in the middle of a request. */
static inline bool scene_is_paused(const Scene *scene)
{
    return scene->machine->crash.kind == CRASH_PAUSED;
}

bool scene_changed(const Scene *scene, Address from, Address to);

/* The selected block, or else the chief changed one, or else NO_BLOCK. */
Address scene_focus(const Scene *scene);

/* Of a used block: the name of its pointer, and the bytes asked for. */
Label scene_name(const Scene *scene, OwnedBlock owned);
uint64_t scene_requested(const Scene *scene, OwnedBlock owned);

/* Whether a used block's name has since been given to another block, so that it can't be freed. */
bool scene_is_unreachable(const Scene *scene, OwnedBlock owned);

/* "explicit · first fit · lifo", and whatever else differs from the nearest preset. */
void scene_add_design(Text *text, const Settings *settings);

const char *block_state_name(BlockState state);

#endif
