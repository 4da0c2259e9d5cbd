/* What a request did and why, in words. Everything is told from the allocator's own events. */
#ifndef HEAPSCOPE_WORDS_NARRATION_H
#define HEAPSCOPE_WORDS_NARRATION_H

#include "heapscope/scene/naming.h"
#include "heapscope/words/markup.h"

/* A line of markup on the request that ran last. */
void narrate_request(Text *text, const Scene *scene);

/* "Segmentation fault: ..." */
void narrate_crash(Text *text, const Settings *settings, Crash crash);

/* One decision within a request. */
typedef struct {
    uint64_t event; /* pause the request after this one to see the heap then; NEVER for its end */
    Address focus;  /* the block in question, or NO_BLOCK */
    Text words;
} Decision;

typedef ARRAY(Decision) Decisions;

/* The scene is of a request that was run again to its end (timeline_pause_at). The last decision is
 * its result. */
void narrate_decisions(Decisions *decisions, const Scene *scene);
void decisions_free(Decisions *decisions);

#endif
