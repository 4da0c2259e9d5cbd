/* One design's run through a trace, which can be moved to any position.
 *
 * Requests are never undone. To go back is to restore an earlier state and run forward again: from
 * a mark a few thousand requests behind for short moves, and from a checkpoint for long ones. So
 * every position has exactly the bytes that a straight run would have given it. */
#ifndef HEAPSCOPE_TIMELINE_REPLAY_H
#define HEAPSCOPE_TIMELINE_REPLAY_H

#include "heapscope/base/progress.h"
#include "heapscope/process/sources.h"
#include "heapscope/timeline/checkpoints.h"
#include "heapscope/timeline/event_log.h"
#include "heapscope/timeline/machine.h"
#include "heapscope/timeline/timeline.h"

/* What is costly to work out for every redraw. */
typedef struct {
    Problems problems;
    bool has_problems; /* for this position */
    Sources sources;
    Text source_path;
} ReplayCache;

typedef struct Replay {
    const Trace *trace;
    Machine *machine;
    const Student *student; /* or NULL for a built-in design */
    AllocatorRun *run;      /* of the student's */
    Error why_stopped;      /* if it could not be run as far as it was asked */
    EventLog log;           /* of the last request that ran */

    Checkpoints checkpoints;
    uint64_t mark;       /* the position of the store's mark, or NEVER */
    uint64_t window;     /* how far behind the mark is put */
    uint64_t walks_from; /* the position from which the allocator is known to walk, or NEVER */
    bool is_stale;       /* the machine's state is not one to go on from */

    ReplayCache *cache;
    ARRAY(Sample) samples; /* for charts: as far as the trace has been run */
    bool is_scanned;       /* it has been run to its end, and so `peak` is known */
    uint64_t peak;
} Replay;

/* Starts at position 0. `trace` must outlive the replay. */
Replay *replay_new(const Trace *trace, const Settings *settings, bool walk);

/* Starts at position 0. NULL if the allocator cannot be started. */
Replay *replay_new_student(const Trace *trace, const Settings *settings, const Student *student,
                           const Progress *progress, Error *error);

/* Has a student's allocator run as far as `position`, or says how far it could. */
uint64_t replay_reach(Replay *replay, uint64_t position, const Progress *progress);

static inline uint64_t replay_position(const Replay *replay)
{
    return machine_position(replay->machine);
}

/* Runs one more request, quickly, leaving no event log. End a series of these with a seek. */
void replay_advance(Replay *replay);

/* Runs to the end for `samples` and `peak`, and comes back. False if stopped; the work is kept. */
bool replay_scan(Replay *replay, const Progress *progress);

/* Runs the last request again with every walk taken step by step, and pauses it after event number
 * `pause_after`. The next seek puts things right again. */
void replay_rerun(Replay *replay, uint64_t pause_after);

/* To be called when the requests after the first `position` have changed. Seek afterwards. */
void replay_forget_after(Replay *replay, uint64_t position);

/* What the checker finds at this position. Only the first call there costs a pass over the heap. */
const Problems *replay_problems(const Replay *replay);

#endif
