#include "heapscope/repl/paper.h"

#include "heapscope/design/presets.h"

static bool can_run(const Session *session, const Trace *trace, Error *error)
{
    const Timeline *timeline = &session->timeline;
    Settings rival = *timeline_settings(timeline);
    return design_can_run(trace, &rival, timeline->student, error) &&
           settings_apply(&rival, text_string(&session->rival_words), error) &&
           design_can_run(trace, &rival, NULL, error);
}

/* It is position 0 of a new timeline. A second design stays beside the first. */
static bool state_heap(Session *session, const char *keyword, const Call *call, Error *error)
{
    Trace trace = {0};
    Text line = {0};
    text_addf(&line, "%s %s", keyword, call->rest);
    const bool is_sound = start_parse(&trace.start, &trace.names, text_string(&line), error) &&
                          can_run(session, &trace, error) && session_autosave(session, error);
    text_free(&line);
    if (!is_sound) {
        trace_free(&trace);
        return false;
    }
    const Text rival_words = session->rival_words;
    session->rival_words = (Text){0};
    session_let_go(session);
    session->rival_words = rival_words;
    timeline_load(&session->timeline, &trace, timeline_settings(&session->timeline), 0);
    session_update_rival(session);
    session_narrate(session);
    if (session->timeline.trace.start.as_holes &&
        !settings_are_on_paper(timeline_settings(&session->timeline)))
        text_add(&session->output,
                 "In this design tags take room in each hole. For a book's answer, use " IN_BOLD
                 "preset paper" IN_PLAIN ".\n");
    return true;
}

bool run_heap(Session *session, const Call *call, Error *error)
{
    return state_heap(session, "heap", call, error);
}

bool run_holes(Session *session, const Call *call, Error *error)
{
    return state_heap(session, "holes", call, error);
}

bool run_compact(Session *session, const Call *call, Error *error)
{
    (void)call;
    Timeline *timeline = &session->timeline;
    if (timeline->student)
        return FAIL(error, "your own allocator cannot be told to compact");
    if (timeline_has_crashed(timeline))
        return FAIL(error, "the program has crashed; back or undo revives it");
    if (!timeline_insert(timeline, (Request){.name = NULL_NAME, .kind = REQUEST_COMPACT}, NULL,
                         error))
        return false;
    session->has_unsaved_work |= !session_is_guided(session);
    session_narrate(session);
    return true;
}
