/* A list of requests and a position in it, under one design or two. */
#ifndef HEAPSCOPE_TIMELINE_TIMELINE_H
#define HEAPSCOPE_TIMELINE_TIMELINE_H

#include "heapscope/base/progress.h"
#include "heapscope/design/settings.h"
#include "heapscope/timeline/breakpoints.h"

/* One design's run through a trace (replay.h). To the rest of the program it is only the source of
 * a Scene. */
typedef struct Replay Replay;
typedef struct Student Student;

/* Starts at `position`, and gets there about twice as fast as a seek would: it builds the block
 * table only on arrival, and leaves no checkpoints on the way. If `progress` stops it, or the
 * program crashes, it starts there instead. */
Replay *replay_new_at(const Trace *trace, const Settings *settings, uint64_t position,
                      const Progress *progress);

/* The same trace and design again. NULL if a student's allocator could not be started. */
Replay *replay_copy_at(const Replay *replay, uint64_t position, const Progress *progress);
void replay_free(Replay *replay);

/* Goes to `position`, or to the request before it at which the program crashes. False if `progress`
 * stopped it somewhere on the way. */
bool replay_seek(Replay *replay, uint64_t position, const Progress *progress);

/* Must not move once initialised. */
typedef struct {
    Trace trace;
    Replay *main;
    Replay *rival;    /* a second design at the same position, or NULL */
    Student *student; /* whose allocator the main design is, or NULL */
    bool walk;

    ARRAY(uint64_t) typed; /* where in the trace the typed requests are, in the order of typing */
    uint64_t cut_short_of; /* the position before a change of design made it crash earlier, or 0 */
    Breakpoints breakpoints;
    Progress progress; /* told about everything that may take long */
} Timeline;

typedef struct {
    bool interrupted;
    bool found_fault;             /* in a student's allocator */
    const Breakpoint *breakpoint; /* the one that ended the run, or NULL */
} Stop;

void timeline_init(Timeline *timeline, const Settings *settings, bool walk);
void timeline_free(Timeline *timeline);

/* These are of the main design. */
const Settings *timeline_settings(const Timeline *timeline);
uint64_t timeline_position(const Timeline *timeline);
bool timeline_has_crashed(const Timeline *timeline);
Stats timeline_stats(const Timeline *timeline);
Pointer timeline_pointer(const Timeline *timeline, NameId name);

Address timeline_payload_of(const Timeline *timeline, NameId name); /* that it points into */

static inline uint64_t timeline_length(const Timeline *timeline)
{
    return timeline->trace.requests.count;
}

/* Those that return bool are false if `progress` stopped them short of the position they meant. */

/* Whether a design can run a trace at all. The functions below take no others. `student` may be
 * NULL. */
bool design_can_run(const Trace *trace, const Settings *settings, const Student *student,
                    Error *error);

/* Takes over `student`, which may be NULL, and returns to the same position under it. If it cannot
 * run the trace, it is freed and nothing changes. */
bool timeline_set_student(Timeline *timeline, Student *student, Error *error);

/* Why a student's allocator was not run as far as it should have been, or "". */
const char *timeline_trouble(const Timeline *timeline);

/* Takes over `trace`, and goes to `position` with the given design and no rival. */
bool timeline_load(Timeline *timeline, Trace *trace, const Settings *settings, uint64_t position);

/* The same as a seek, but from the start, keeping nothing for the way back. That is quicker. */
bool timeline_restart_at(Timeline *timeline, uint64_t position);

/* The same requests and position under another design. NULL dismisses the rival. */
bool timeline_redesign(Timeline *timeline, const Settings *settings);
bool timeline_set_rival(Timeline *timeline, const Settings *settings);

/* Both stop at a crash. Only the second heeds breakpoints, and it only goes forward. */
bool timeline_seek(Timeline *timeline, uint64_t position);
Stop timeline_run(Timeline *timeline, uint64_t position);

/* Shows the last request as it was after its step number `step`, or NEVER for its end, with every
 * walk really taken. The next seek, or timeline_resume, puts things right again. */
void timeline_pause_at(Timeline *timeline, uint64_t step);
void timeline_resume(Timeline *timeline);

/* Whether the allocator is known to walk its lists anywhere on it, which may be very slow. */
bool timeline_walks(const Timeline *timeline);

/* See replay_scan. */
bool timeline_is_scanned(const Timeline *timeline);
bool timeline_scan(Timeline *timeline, const Progress *progress);

/* A position as a user gives it: a number, "start", "peak" or "end". */
typedef struct {
    enum { POSITION_START, POSITION_PEAK, POSITION_END, POSITION_NUMBER } kind;
    uint64_t number;
} Position;

bool position_parse(const char *word, Position *position, Error *error);

/* Parses one, and finds it on the timeline. Finding the peak may mean running the whole trace. */
bool timeline_parse_position(Timeline *timeline, const char *word, uint64_t *position,
                             Error *error);

/* Inserts a typed request at the position and runs it. See trace_insert. */
bool timeline_insert(Timeline *timeline, Request request, const Detail *detail, Error *error);

/* Takes out the statement that was typed last. There must be one. */
void timeline_undo(Timeline *timeline);

/* Takes out all typed requests, and goes to 0. */
void timeline_reset(Timeline *timeline);

bool timeline_is_typed(const Timeline *timeline, uint64_t request_number);

#endif
