/* Commands that move along the timeline. */
#include <time.h>

#include "heapscope/base/arith.h"
#include "heapscope/repl/blame.h"
#include "heapscope/repl/commands.h"
#include "heapscope/trace/writer.h"

static bool parse_count(const Call *call, uint64_t *count, Error *error)
{
    *count = 1;
    return call->words.count == 0 || number_parse(call->rest, "number of steps", count, error);
}

/* Tells where a move has ended. One that was interrupted fails, so that a script stops too. */
static bool arrive(Session *session, Stop stop, Error *error)
{
    if (stop.breakpoint) {
        text_addf(&session->output, IN_ALERT "Stopped at breakpoint %u" IN_PLAIN ": ",
                  stop.breakpoint->number);
        breakpoint_add_condition(&session->output, stop.breakpoint);
        text_add(&session->output, session->front.is_screen ? ". " : ".\n");
    }
    session_narrate(session);
    watch_report(session, stop.breakpoint);
    const char *trouble = timeline_trouble(&session->timeline);
    return !stop.interrupted || FAIL(error, "stopped at %s%s%s",
                                     number_grouped(timeline_position(&session->timeline)).text,
                                     *trouble ? ": " : "", trouble);
}

static bool seek(Session *session, uint64_t position, Error *error)
{
    return arrive(session, (Stop){.interrupted = !timeline_seek(&session->timeline, position)},
                  error);
}

static bool is_at_end(const Timeline *timeline)
{
    return timeline_position(timeline) == timeline_length(timeline) ||
           timeline_has_crashed(timeline);
}

static void tell_why_not(Session *session)
{
    const Timeline *timeline = &session->timeline;
    if (timeline_length(timeline) == 0)
        session_add_welcome(session);
    else if (timeline_has_crashed(timeline) && timeline_position(timeline) == 0)
        text_add(&session->output, "Init has failed, so no request can run. explain lists its "
                                   "stores; after an edit, type reload.\n");
    else if (timeline_has_crashed(timeline))
        text_add(&session->output,
                 "The program has crashed, so no more requests run. back or undo revives it.\n");
    else
        text_add(&session->output, "That was the last request. Type another, or go " IN_BOLD
                                   "back" IN_PLAIN ", or " IN_BOLD "goto 0" IN_PLAIN ".\n");
}

static Stop run_for(Session *session, uint64_t count)
{
    Timeline *timeline = &session->timeline;
    return timeline_run(timeline,
                        timeline_position(timeline) + min_u64(count, timeline_length(timeline)));
}

static bool go_forward(Session *session, uint64_t count, Error *error)
{
    if (!is_at_end(&session->timeline))
        return arrive(session, run_for(session, count), error);
    tell_why_not(session);
    return true;
}

bool run_step(Session *session, const Call *call, Error *error)
{
    if (!parse_count(call, &session->last_stride, error))
        return false;
    if (!session_is_explaining(session))
        return go_forward(session, session->last_stride, error);
    explanation_move(session, session->last_stride, true);
    return true;
}

bool run_continue(Session *session, const Call *call, Error *error)
{
    (void)call;
    return go_forward(session, UINT64_MAX, error);
}

bool run_back(Session *session, const Call *call, Error *error)
{
    uint64_t count;
    if (!parse_count(call, &count, error))
        return false;
    if (!session_is_explaining(session))
        return seek(session, minus_or_zero(timeline_position(&session->timeline), count), error);
    explanation_move(session, count, false);
    return true;
}

bool run_goto(Session *session, const Call *call, Error *error)
{
    uint64_t position;
    return timeline_parse_position(&session->timeline, call->rest, &position, error) &&
           seek(session, position, error);
}

void session_play(Session *session, uint64_t count)
{
    Error ignored;
    bool goes_on;
    text_clear(&session->output);
    if (session_is_explaining(session)) {
        goes_on = explanation_move(session, count, true);
    } else {
        const Stop stop = run_for(session, count);
        goes_on = arrive(session, stop, &ignored) && !stop.breakpoint && !stop.found_fault &&
                  !is_at_end(&session->timeline);
    }
    if (!goes_on)
        session->play_rate = 0;
}

/* Waits a little at a time, to notice Ctrl-C. */
static bool wait_until(const Session *session, double time)
{
    const struct timespec moment = {.tv_nsec = 5000000};
    while (progress_report(&session->timeline.progress, NULL, 0, 0)) {
        if (clock_seconds() >= time)
            return true;
        nanosleep(&moment, NULL);
    }
    return false;
}

/* Prints each step. Only someone who is watching is made to wait. */
static void play_plainly(Session *session)
{
    const double pause = session->front.display.is_terminal ? 1 / session->play_rate : 0;
    double due = clock_seconds();
    while (session->play_rate > 0 && wait_until(session, due)) {
        session_play(session, 1);
        session_flush(session);
        due += pause;
    }
    session->play_rate = 0;
}

/* Slow enough to read for a short trace, and about a minute for a long one. */
static double usual_rate(const Session *session)
{
    const uint64_t length = timeline_length(&session->timeline);
    return session_is_explaining(session) || length < 120 ? 1 : (double)length / 60;
}

bool run_play(Session *session, const Call *call, Error *error)
{
    char *end = NULL;
    const double rate = call->words.count ? strtod(call->rest, &end) : usual_rate(session);
    if ((end && *end) || !(rate >= 0.01 && rate <= 1e9))
        return FAIL(error, "the rate is steps a second, such as 0.5 or 200, not '%.60s'",
                    call->rest);
    if (is_at_end(&session->timeline) && !session_is_explaining(session)) {
        tell_why_not(session);
        return true;
    }
    session->play_rate = rate;
    if (session->front.is_screen)
        session_play(session, 1);
    else
        play_plainly(session);
    return true;
}

bool run_undo(Session *session, const Call *call, Error *error)
{
    (void)call;
    Timeline *timeline = &session->timeline;
    if (timeline->typed.count == 0)
        return FAIL(error, "no typed request is left to undo; back goes back through a trace");
    text_add(&session->output, "Took out " IN_BOLD);
    Scene scene = scene_of(timeline->main, NO_BLOCK);
    scene_add_call(
        &session->output, &scene,
        timeline->trace.requests.items[timeline->typed.items[timeline->typed.count - 1]]);
    scene_free(&scene);
    text_add(&session->output, IN_PLAIN ".\n");
    timeline_undo(timeline);
    return true;
}

bool run_reset(Session *session, const Call *call, Error *error)
{
    size_t ignored;
    Timeline *timeline = &session->timeline;
    if (call->words.count &&
        !words_choose((const char *const[]){"all", NULL}, "argument", call->rest, &ignored, error))
        return false;
    if (!session_autosave(session, error))
        return false;
    if (call->words.count) {
        session_let_go(session);
        timeline_load(timeline, &(Trace){0}, timeline_settings(timeline), 0);
    } else {
        timeline_reset(timeline);
    }
    text_add(&session->output, timeline_length(timeline) ? "Back at the start of the trace.\n"
                               : timeline->trace.start.blocks.count
                                   ? "The heap is as stated again.\n"
                                   : "The heap is empty again.\n");
    return true;
}
