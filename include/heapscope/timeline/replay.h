/* One design's run through a trace, which can be moved to any position.
 *
 * Requests are never undone. To go back is to restore an earlier state and run forward again: from
 * a mark a few thousand requests behind for short moves, and from a checkpoint for long ones. So
 * every position has exactly the bytes that a straight run would have given it. */
#ifndef HEAPSCOPE_TIMELINE_REPLAY_H
#define HEAPSCOPE_TIMELINE_REPLAY_H

#include "heapscope/base/progress.h"
#include "heapscope/timeline/checkpoints.h"
#include "heapscope/timeline/event_log.h"

typedef struct {
    uint64_t position, payload, footprint;
    double external_fragmentation;
} Sample;

typedef struct {
    const Trace *trace;
    Machine *machine;
    EventLog log; /* of the last request that ran */

    Checkpoints checkpoints;
    uint64_t mark;   /* the position of the store's mark, or NEVER */
    uint64_t window; /* how far behind the mark is put */
    bool is_stale;   /* the machine's state is not one to go on from */

    ARRAY(Sample) samples; /* for charts: as far as the trace has been run */
    bool is_scanned;       /* it has been run to its end, and so `peak` is known */
    uint64_t peak;
} Replay;

/* Starts at position 0. `trace` must outlive the replay. */
Replay *replay_new(const Trace *trace, const Settings *settings, bool walk);

/* How a new replay gets to its position. The heap that it arrives at is the same. */
typedef enum {
    PACE_STEADY,  /* leaving checkpoints and samples all the way */
    PACE_HURRIED, /* with no block table or checkpoint until it is nearly there; a scan makes up */
    PACE_ONE_WAY, /* hurried, and without the memory for any checkpoint: going back is slow */
} Pace;

/* Starts at `position`, at one of the hurried paces. If `progress` stops it, or the program
 * crashes, it starts there instead. */
Replay *replay_new_at(const Trace *trace, const Settings *settings, uint64_t position, Pace pace,
                      const Progress *progress);
void replay_free(Replay *replay);

static inline uint64_t replay_position(const Replay *replay)
{
    return machine_position(replay->machine);
}

/* Goes to `position`, or to the request before it at which the program crashes. False if `progress`
 * stopped it somewhere on the way. */
bool replay_seek(Replay *replay, uint64_t position, const Progress *progress);

/* Runs one more request, quickly, leaving no event log. End a series of these with a seek. */
void replay_advance(Replay *replay);

/* Runs to the end for `samples` and `peak`, and comes back. False if stopped; the work is kept. */
bool replay_scan(Replay *replay, const Progress *progress);

/* Runs the last request again with every walk taken step by step, and pauses it after event number
 * `pause_after`. The next seek puts things right again. */
void replay_rerun(Replay *replay, uint64_t pause_after);

/* To be called when the requests after the first `position` have changed. Seek afterwards. */
void replay_forget_after(Replay *replay, uint64_t position);

#endif
