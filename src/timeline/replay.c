#include "heapscope/timeline/replay.h"

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"

enum {
    WINDOW = 2048,
    WALKING_WINDOW = 32,
    SAMPLES = 1024,
    BATCH = 1024,       /* requests between two reports of progress */
    WALKING_BATCH = 16, /* a single walk may take milliseconds */
};

static Replay *replay_of(const Trace *trace, Machine *fresh)
{
    Replay *replay = must_alloc(1, sizeof *replay);
    *replay = (Replay){.trace = trace,
                       .machine = fresh,
                       .mark = NEVER,
                       .walks_from = fresh->heap.shortcuts || fresh->is_students ? NEVER : 0,
                       .window = WINDOW};
    replay->cache = must_alloc(1, sizeof *replay->cache);
    checkpoints_init(&replay->checkpoints, fresh);
    const Stats stats = machine_stats(fresh);
    ARRAY_PUSH(replay->samples,
               (Sample){0, stats.payload, stats.footprint, stats.external_fragmentation});
    return replay;
}

Replay *replay_new(const Trace *trace, const Settings *settings, bool walk)
{
    return replay_of(
        trace, machine_new(trace, settings, (IndexOptions){.walk = walk, .block_table = true}));
}

Replay *replay_new_at(const Trace *trace, const Settings *settings, uint64_t position,
                      const Progress *progress)
{
    Replay *replay = replay_of(trace, machine_new_deferring_table(trace, settings));

    Machine *machine = replay->machine;
    const uint64_t nearly = minus_or_zero(position, replay->window + 1);
    bool goes_on = true;
    /* An allocator that walks is slow at any pace, and is better off with checkpoints. */
    while (goes_on && machine_position(machine) < nearly && machine->heap.shortcuts &&
           !machine_has_crashed(machine)) {
        machine_run(machine, trace, min_u64(machine_position(machine) + BATCH, nearly));
        goes_on = progress_report(progress, "Replaying", machine_position(machine), position);
    }
    machine_build_block_table(machine);
    if (machine_is_suspect(machine))
        replay->walks_from = machine_position(machine);

    replay_seek(replay, goes_on ? position : machine_position(machine) + 1,
                goes_on && !machine->heap.shortcuts ? progress : NULL);
    return replay;
}

Replay *replay_new_student(const Trace *trace, const Settings *settings, const Student *student,
                           const Progress *progress, Error *error)
{
    AllocatorRun *run = run_new(student->allocator, trace);
    if (!run_reach(run, 0, progress, error)) {
        run_close(run);
        return NULL;
    }
    Replay *replay = replay_of(trace, machine_new_student(trace, settings, student, run));
    replay->student = student;
    replay->run = run;
    replay->is_scanned = machine_has_crashed(replay->machine);
    return replay;
}

Replay *replay_copy_at(const Replay *replay, uint64_t position, const Progress *progress)
{
    const Settings *settings = &replay->machine->heap.settings;
    if (!replay->student)
        return replay_new_at(replay->trace, settings, position, progress);
    Error ignored;
    Replay *copy = replay_new_student(replay->trace, settings, replay->student, progress, &ignored);
    if (copy)
        replay_seek(copy, position, progress);
    return copy;
}

uint64_t replay_reach(Replay *replay, uint64_t position, const Progress *progress)
{
    replay->why_stopped.message[0] = '\0';
    if (!replay->run || run_reach(replay->run, position, progress, &replay->why_stopped))
        return position;
    return min_u64(position, run_journal(replay->run)->starts.count - 1);
}

void replay_free(Replay *replay)
{
    if (!replay)
        return;
    machine_free(replay->machine);
    if (replay->run)
        run_close(replay->run);
    event_log_free(&replay->log);
    checkpoints_free(&replay->checkpoints);
    ARRAY_FREE(replay->samples);
    ARRAY_FREE(replay->cache->problems);
    text_free(&replay->cache->source_path);
    sources_free(&replay->cache->sources);
    free(replay->cache);
    free(replay);
}

static uint64_t next_sample_position(const Replay *replay)
{
    const uint64_t length = replay->trace->requests.count;
    const uint64_t last = replay->samples.items[replay->samples.count - 1].position;
    return last < length ? min_u64(last + length / SAMPLES + 1, length) : NEVER;
}

/* Notes what is worth keeping about a position that has just been reached. */
static void take_notes(Replay *replay)
{
    const Machine *machine = replay->machine;
    const uint64_t position = replay_position(replay), length = replay->trace->requests.count;
    const bool has_ended = position == length || machine_has_crashed(machine);
    const uint64_t next_sample = next_sample_position(replay);
    if (machine_is_suspect(machine))
        replay->walks_from = min_u64(replay->walks_from, position);
    if (position > replay->walks_from && !has_ended)
        checkpoints_save_after_long_walks(&replay->checkpoints, machine);
    if (position == next_sample) {
        const Stats stats = machine_stats(machine);
        ARRAY_PUSH(replay->samples, (Sample){position, stats.payload, stats.footprint,
                                             stats.external_fragmentation});
    }
    /* Ground that has been covered gets no more checkpoints, or those that the budget has thinned
     * out would be made again on every pass. */
    if (!has_ended && position == next_sample)
        checkpoints_save_if_due(&replay->checkpoints, machine, length);
    if (has_ended && position <= next_sample) {
        replay->is_scanned = true;
        replay->peak = machine->peak_position;
    }
}

/* False if stopped early, by `progress` or by a crash. */
static bool run_up_to(Replay *replay, uint64_t position, const Progress *progress)
{
    replay->cache->has_problems = false;
    Machine *machine = replay->machine;
    while (replay_position(replay) < position) {
        const uint64_t now = replay_position(replay);
        if (machine_has_crashed(machine) || !progress_report(progress, "Replaying", now, position))
            return false;
        const uint64_t batch_end =
            now + (machine->heap.shortcuts || replay->run ? BATCH : WALKING_BATCH);
        const uint64_t sample = next_sample_position(replay);
        const uint64_t goal = min_u64(min_u64(batch_end, position), sample > now ? sample : NEVER);
        if (replay_reach(replay, goal, progress) < goal)
            return false;
        machine_run(machine, replay->trace, goal);
        take_notes(replay);
    }
    return !machine_has_crashed(machine);
}

static void drop_mark(Replay *replay)
{
    store_unmark(replay->machine->store);
    replay->mark = NEVER;
}

static void set_mark(Replay *replay)
{
    store_mark(replay->machine->store);
    replay->mark = replay_position(replay);
}

static bool can_go_on_to(const Replay *replay, uint64_t position)
{
    return !replay->is_stale && !machine_has_crashed(replay->machine) &&
           replay_position(replay) <= position;
}

static uint64_t window_at(const Replay *replay, uint64_t position)
{
    return position > replay->walks_from ? min_u64(replay->window, WALKING_WINDOW) : replay->window;
}

static bool mark_serves(const Replay *replay, uint64_t position)
{
    return replay->mark <= position && position - replay->mark <= 2 * window_at(replay, position);
}

/* Puts the machine at or before `position`, as near to it as can be had without running requests.
 */
static void rewind_to(Replay *replay, uint64_t position)
{
    const Checkpoint *checkpoint = checkpoints_before(&replay->checkpoints, position);
    const uint64_t worth_restoring = minus_or_zero(
        checkpoint->position,
        position > replay->walks_from ? WALKING_WINDOW : replay->checkpoints.least_spacing);
    if (can_go_on_to(replay, position) && replay_position(replay) >= worth_restoring)
        return;
    if (replay->mark <= position && replay->mark >= worth_restoring) {
        store_roll_back(replay->machine->store);
    } else {
        store_restore(replay->machine->store, &checkpoint->image);
        machine_build_block_table(replay->machine);
        replay->mark = NEVER;
    }
    replay->is_stale = false;
}

/* Brings the machine to `position` with a mark not far behind it. False as for run_up_to. */
static bool approach(Replay *replay, uint64_t position, const Progress *progress)
{
    if (mark_serves(replay, position)) {
        rewind_to(replay, position);
    } else {
        const uint64_t place_for_mark = minus_or_zero(position, window_at(replay, position));
        rewind_to(replay, place_for_mark);
        drop_mark(replay);
        if (!run_up_to(replay, place_for_mark, progress))
            return false;
    }
    if (replay->mark == NEVER)
        set_mark(replay);
    return run_up_to(replay, position, progress);
}

static void run_with_log(Replay *replay, uint64_t pause_after)
{
    replay->machine->store_limit = pause_after;
    event_log_begin(&replay->log, &replay->machine->heap, pause_after);
    machine_run(replay->machine, replay->trace, replay_position(replay) + 1);
    event_log_end(&replay->log);
    replay->machine->store_limit = ALL_STORES;
}

bool replay_seek(Replay *replay, uint64_t position, const Progress *progress)
{
    const uint64_t reachable = replay_reach(replay, position, progress);
    const bool arrived =
        approach(replay, minus_or_zero(reachable, 1), reachable == position ? progress : NULL);
    event_log_clear(&replay->log);
    if (machine_has_crashed(replay->machine)) /* then once more, for the log */
        return replay_position(replay) == 0 || replay_seek(replay, replay_position(replay), NULL);
    if (reachable > 0) {
        run_with_log(replay, NEVER);
        take_notes(replay);
    }
    return arrived && reachable == position;
}

void replay_advance(Replay *replay)
{
    if (!mark_serves(replay, replay_position(replay)) && replay->mark != NEVER)
        drop_mark(replay);
    run_up_to(replay, replay_position(replay) + 1, NULL);
}

bool replay_scan(Replay *replay, const Progress *progress)
{
    const uint64_t home = replay_position(replay), length = replay->trace->requests.count;
    if (!replay->is_scanned && length > 0) {
        rewind_to(replay, min_u64(next_sample_position(replay), length) - 1);
        if (!mark_serves(replay, length))
            drop_mark(replay);
        run_up_to(replay, length, progress);
        replay_seek(replay, home, NULL);
    }
    return replay->is_scanned || length == 0;
}

void replay_rerun(Replay *replay, uint64_t pause_after)
{
    approach(replay, replay_position(replay) - 1, NULL);
    replay->machine->heap.shortcuts = NULL;
    run_with_log(replay, pause_after);
    replay->is_stale = true;
}

void replay_forget_after(Replay *replay, uint64_t position)
{
    if (replay->run)
        run_forget_after(replay->run, position);
    checkpoints_drop_after(&replay->checkpoints, position);
    while (replay->samples.items[replay->samples.count - 1].position > position)
        replay->samples.count--;
    if (replay->mark > position)
        drop_mark(replay);
    replay->is_stale |= replay_position(replay) > position;
    if (replay->walks_from > position)
        replay->walks_from = NEVER;
    replay->is_scanned = false;
    replay->peak = 0;
}

const Problems *replay_problems(const Replay *replay)
{
    ReplayCache *cache = replay->cache;
    if (!cache->has_problems) {
        cache->problems.count = 0;
        machine_check(replay->machine, replay->trace, &cache->problems);
        cache->has_problems = true;
    }
    return &cache->problems;
}
