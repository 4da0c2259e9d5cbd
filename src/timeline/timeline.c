#include "heapscope/timeline/timeline.h"

#include "heapscope/base/arith.h"
#include "heapscope/timeline/replay.h"
#include "heapscope/timeline/trial.h"

enum { REQUESTS_BETWEEN_REPORTS = 64 };

void timeline_init(Timeline *timeline, const Settings *settings, bool walk)
{
    *timeline = (Timeline){.walk = walk};
    timeline->main = replay_new(&timeline->trace, settings, walk);
}

void timeline_free(Timeline *timeline)
{
    replay_free(timeline->main);
    replay_free(timeline->rival);
    student_free(timeline->student);
    trace_free(&timeline->trace);
    ARRAY_FREE(timeline->typed);
    ARRAY_FREE(timeline->breakpoints.set);
}

const Settings *timeline_settings(const Timeline *timeline)
{
    return &timeline->main->machine->heap.settings;
}

uint64_t timeline_position(const Timeline *timeline)
{
    return replay_position(timeline->main);
}

bool timeline_has_crashed(const Timeline *timeline)
{
    return machine_has_crashed(timeline->main->machine);
}

Stats timeline_stats(const Timeline *timeline)
{
    return machine_stats(timeline->main->machine);
}

Pointer timeline_pointer(const Timeline *timeline, NameId name)
{
    return machine_pointer(timeline->main->machine, name);
}

Address timeline_payload_of(const Timeline *timeline, NameId name)
{
    return machine_payload_of(timeline->main->machine, name);
}

const char *timeline_trouble(const Timeline *timeline)
{
    return timeline->main->why_stopped.message;
}

/* An allocator that has run once nearly always starts again. If not, the built-in one stands in. */
static bool start_student(Timeline *timeline, const Settings *settings, uint64_t position)
{
    Error error;
    timeline->main =
        replay_new_student(&timeline->trace, settings, timeline->student, NULL, &error);
    if (timeline->main)
        return replay_seek(timeline->main, position, &timeline->progress);
    student_free(timeline->student);
    timeline->student = NULL;
    timeline->main = replay_new(&timeline->trace, settings, timeline->walk);
    error_format(&timeline->main->why_stopped, "your allocator is off: %s", error.message);
    return false;
}

/* `settings` may belong to the replay that goes, which goes first, to make room. */
static bool replace_replay(Timeline *timeline, Replay **replay, const Settings *settings,
                           uint64_t position)
{
    const Settings kept = *settings;
    replay_free(*replay);
    *replay = NULL;
    if (timeline->student && replay == &timeline->main)
        return start_student(timeline, &kept, position);
    if (!timeline->walk) {
        *replay = replay_new_at(&timeline->trace, &kept, position, &timeline->progress);
        return replay_position(*replay) == position || machine_has_crashed((*replay)->machine);
    }
    *replay = replay_new(&timeline->trace, &kept, timeline->walk);
    return replay_seek(*replay, position, &timeline->progress);
}

bool timeline_load(Timeline *timeline, Trace *trace, const Settings *settings, uint64_t position)
{
    trace_free(&timeline->trace);
    timeline->trace = *trace;
    *trace = (Trace){0};
    timeline->typed.count = 0;
    timeline->cut_short_of = 0;
    timeline_set_rival(timeline, NULL);
    return replace_replay(timeline, &timeline->main, settings, position);
}

/* If the rival is stopped on its way, the main heap meets it there. */
static bool rival_catches_up(Timeline *timeline)
{
    if (!timeline->rival ||
        replay_seek(timeline->rival, timeline_position(timeline), &timeline->progress))
        return true;
    replay_seek(timeline->main, replay_position(timeline->rival), NULL);
    return false;
}

bool timeline_seek(Timeline *timeline, uint64_t position)
{
    timeline->cut_short_of = 0;
    const bool arrived = replay_seek(timeline->main, min_u64(position, timeline_length(timeline)),
                                     &timeline->progress);
    return rival_catches_up(timeline) && arrived;
}

bool timeline_restart_at(Timeline *timeline, uint64_t position)
{
    const bool arrived =
        replace_replay(timeline, &timeline->main, timeline_settings(timeline), position);
    return rival_catches_up(timeline) && arrived;
}

bool timeline_redesign(Timeline *timeline, const Settings *settings)
{
    const uint64_t position = max_u64(timeline_position(timeline), timeline->cut_short_of);
    const bool arrived = replace_replay(timeline, &timeline->main, settings, position);
    timeline->cut_short_of = timeline_has_crashed(timeline) ? position : 0;
    return rival_catches_up(timeline) && arrived;
}

bool timeline_set_student(Timeline *timeline, Student *student, Error *error)
{
    if (!design_can_run(&timeline->trace, timeline_settings(timeline), student, error)) {
        student_free(student);
        return false;
    }
    Student *old = timeline->student;
    timeline->student = student;
    const bool arrived = timeline_redesign(timeline, timeline_settings(timeline));
    student_free(old);
    return arrived ||
           FAIL(error, "stopped at %s. %s", number_grouped(timeline_position(timeline)).text,
                timeline_trouble(timeline));
}

bool timeline_set_rival(Timeline *timeline, const Settings *settings)
{
    if (!settings) {
        replay_free(timeline->rival);
        timeline->rival = NULL;
    } else if (!replace_replay(timeline, &timeline->rival, settings, timeline_position(timeline))) {
        replay_seek(timeline->main, replay_position(timeline->rival), NULL);
        return false;
    }
    return true;
}

/* In a student's allocator, or in a recorded program, whose only writes are its bugs. */
static bool has_new_fault(const Timeline *timeline)
{
    const uint64_t position = timeline_position(timeline);
    if (timeline->student && student_new_finding(&timeline->main->machine->student))
        return true;
    if (position == 0)
        return false;
    const Request request = timeline->trace.requests.items[position - 1];
    return (request.kind == REQUEST_WRITE || request.kind == REQUEST_FORCE_FREE) &&
           trace_site(&timeline->trace, request);
}

static const Breakpoint *breakpoint_hit(Timeline *timeline)
{
    return breakpoints_hit(&timeline->breakpoints, &timeline->trace, timeline->main->machine,
                           timeline->rival ? timeline->rival->machine : NULL);
}

Stop timeline_run(Timeline *timeline, uint64_t position)
{
    position = min_u64(position, timeline_length(timeline));
    if (position <= timeline_position(timeline) || timeline_has_crashed(timeline))
        return (Stop){0};
    if (timeline->breakpoints.set.count == 0 && !timeline->student &&
        !sites_count(&timeline->trace.sites))
        return (Stop){.interrupted = !timeline_seek(timeline, position)};

    if (replay_reach(timeline->main, position, &timeline->progress) < position)
        return (Stop){.interrupted = true};
    Stop stop = {0};
    breakpoints_arm(&timeline->breakpoints, timeline->main->machine);
    /* Only the last request needs an event log, so the others take the quick way. */
    while (timeline_position(timeline) + 1 < position) {
        replay_advance(timeline->main);
        if (timeline->rival)
            replay_advance(timeline->rival);
        const uint64_t now = timeline_position(timeline);
        stop.breakpoint = breakpoint_hit(timeline);
        stop.interrupted = now % REQUESTS_BETWEEN_REPORTS == 0 &&
                           !progress_report(&timeline->progress, "Running", now, position);
        stop.found_fault = has_new_fault(timeline);
        if (stop.breakpoint || stop.interrupted || stop.found_fault ||
            timeline_has_crashed(timeline)) {
            replay_seek(timeline->main, now, NULL);
            if (timeline->rival)
                replay_seek(timeline->rival, now, NULL);
            return stop;
        }
    }
    stop.interrupted = !timeline_seek(timeline, position);
    stop.breakpoint = stop.interrupted ? NULL : breakpoint_hit(timeline);
    stop.found_fault = has_new_fault(timeline);
    return stop;
}

void timeline_pause_at(Timeline *timeline, uint64_t step)
{
    replay_rerun(timeline->main, step);
}

void timeline_resume(Timeline *timeline)
{
    replay_seek(timeline->main, timeline_position(timeline), NULL);
}

bool timeline_walks(const Timeline *timeline)
{
    return timeline->main->walks_from != NEVER ||
           (timeline->rival && timeline->rival->walks_from != NEVER);
}

bool timeline_is_scanned(const Timeline *timeline)
{
    return timeline_length(timeline) == 0 ||
           (timeline->main->is_scanned && (!timeline->rival || timeline->rival->is_scanned));
}

bool timeline_scan(Timeline *timeline, const Progress *progress)
{
    return replay_scan(timeline->main, progress) &&
           (!timeline->rival || replay_scan(timeline->rival, progress));
}

bool position_parse(const char *word, Position *position, Error *error)
{
    static const char *const names[] = {"start", "peak", "end", NULL};
    size_t kind = POSITION_NUMBER;
    *position = (Position){0};
    const bool is_number = word[0] == '-' || (word[0] >= '0' && word[0] <= '9');
    const bool parsed = is_number ? number_parse(word, "position", &position->number, error)
                                  : words_choose(names, "position", word, &kind, error);
    position->kind = (unsigned)kind;
    return parsed;
}

static bool find_peak(Timeline *timeline, uint64_t *position)
{
    if (timeline->student && !replay_scan(timeline->main, &timeline->progress))
        return false;
    Trial trial = {.trace = &timeline->trace,
                   .settings = *timeline_settings(timeline),
                   .peak_position = timeline->main->peak};
    const bool is_found = timeline->main->is_scanned || timeline->student ||
                          trials_run(&trial, 1, TRIAL_END_ONLY, &timeline->progress);
    *position = trial.peak_position;
    return is_found;
}

bool timeline_parse_position(Timeline *timeline, const char *word, uint64_t *position, Error *error)
{
    const uint64_t length = timeline_length(timeline);
    Position given;
    if (!position_parse(word, &given, error))
        return false;
    if (given.number > length)
        return FAIL(error, "there is no position %s: the last is %s", word,
                    number_grouped(length).text);
    *position = given.kind == POSITION_END ? length : given.number;
    return given.kind != POSITION_PEAK || find_peak(timeline, position) ||
           FAIL(error, "stopped before the peak was found");
}

static void forget_after(Timeline *timeline, uint64_t position)
{
    replay_forget_after(timeline->main, position);
    if (timeline->rival)
        replay_forget_after(timeline->rival, position);
}

/* Returns where the request was. */
static uint64_t remove_last_typed(Timeline *timeline)
{
    const uint64_t place = timeline->typed.items[--timeline->typed.count];
    for (size_t i = 0; i < timeline->typed.count; i++)
        timeline->typed.items[i] -= timeline->typed.items[i] > place;
    trace_remove(&timeline->trace, (size_t)place);
    forget_after(timeline, place);
    return place;
}

bool timeline_insert(Timeline *timeline, Request request, const Detail *detail, Error *error)
{
    const uint64_t position = timeline_position(timeline);
    if (!trace_insert(&timeline->trace, (size_t)position, request, detail, error))
        return false;
    for (size_t i = 0; i < timeline->typed.count; i++)
        timeline->typed.items[i] += timeline->typed.items[i] >= position;
    ARRAY_PUSH(timeline->typed, position);
    forget_after(timeline, position);
    timeline_seek(timeline, position + 1);
    if (timeline->student && timeline_position(timeline) == position &&
        !timeline_has_crashed(timeline)) {
        remove_last_typed(timeline);
        timeline_seek(timeline, position);
        return FAIL(error,
                    "your allocator was stopped before it returned, so the request is left out");
    }
    return true;
}

void timeline_undo(Timeline *timeline)
{
    uint64_t position = timeline_position(timeline);
    for (bool goes_on = true; goes_on && timeline->typed.count;) {
        const uint64_t place = timeline->typed.items[timeline->typed.count - 1];
        goes_on = trace_detail(&timeline->trace, timeline->trace.requests.items[place]).continues;
        position -= remove_last_typed(timeline) < position;
    }
    timeline_seek(timeline, position);
}

void timeline_reset(Timeline *timeline)
{
    while (timeline->typed.count)
        remove_last_typed(timeline);
    timeline_seek(timeline, 0);
}

bool timeline_is_typed(const Timeline *timeline, uint64_t request_number)
{
    for (size_t i = 0; i < timeline->typed.count; i++)
        if (timeline->typed.items[i] == request_number)
            return true;
    return false;
}
