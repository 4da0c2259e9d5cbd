/* Saved states of a machine, spread over the trace, within a budget of memory. */
#ifndef HEAPSCOPE_TIMELINE_CHECKPOINTS_H
#define HEAPSCOPE_TIMELINE_CHECKPOINTS_H

#include "heapscope/timeline/machine.h"

typedef struct {
    uint64_t position;
    uint64_t steps; /* that the allocator had taken along its lists by then */
    StoreImage image;
} Checkpoint;

typedef struct {
    ARRAY(Checkpoint) saved; /* by rising position; the first is at 0 and is never dropped */
    uint64_t least_spacing;
    size_t budget; /* bytes */
} Checkpoints;

void checkpoints_init(Checkpoints *checkpoints, const Machine *fresh);
void checkpoints_free(Checkpoints *checkpoints);

/* Saves the machine if it is far enough past the checkpoint before it, for a trace of this length.
 */
void checkpoints_save_if_due(Checkpoints *checkpoints, const Machine *machine,
                             uint64_t trace_length);

/* For an allocator that really walks, what counts is not the requests since the last checkpoint but
 * the steps that they took. */
void checkpoints_save_after_long_walks(Checkpoints *checkpoints, const Machine *machine);

/* The last one at or before `position`. */
const Checkpoint *checkpoints_before(const Checkpoints *checkpoints, uint64_t position);
void checkpoints_drop_after(Checkpoints *checkpoints, uint64_t position);

#endif
