/* `explain`: the last request, a decision at a time. To show the heap at a decision, the request is
 * run again and paused there, so what is on the screen is what was really in the bytes. */
#include "heapscope/repl/commands.h"

static void prepare(Session *session)
{

    decisions_free(&session->explanation.decisions);
    timeline_pause_at(&session->timeline, NEVER);
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    narrate_decisions(&session->explanation.decisions, &scene);
    scene_free(&scene);
}

void explanation_end(Session *session)
{
    if (!session_is_explaining(session))
        return;
    if (session->guide && !session->guide->is_running)
        session->guide->is_disturbed = true;
    decisions_free(&session->explanation.decisions);
    session->view.selected = NO_BLOCK;
    timeline_resume(&session->timeline);
}

static void show_decision(Session *session, size_t number)
{
    Explanation *explanation = &session->explanation;
    const Decision *decision = &explanation->decisions.items[number];
    explanation->current = number;
    timeline_pause_at(&session->timeline, decision->event);
    session->view.selected = decision->focus;
    text_addf(&session->output, IN_COOL "%zu of %zu" IN_PLAIN "  %s", number + 1,
              explanation->decisions.count, text_string(&decision->words));
}

/* Moves the explanation on to the next or the previous request. */
static bool change_request(Session *session, bool forward)
{
    Timeline *timeline = &session->timeline;
    const uint64_t position = timeline_position(timeline);
    explanation_end(session);
    timeline_seek(timeline, forward ? position + 1 : position - 1);
    if (timeline_position(timeline) == position || timeline_position(timeline) == 0)
        return false;
    prepare(session);
    return true;
}

bool explanation_move(Session *session, uint64_t count, bool forward)
{
    const Decisions *decisions = &session->explanation.decisions;
    size_t current = session->explanation.current;
    for (; count > 0 && progress_report(&session->timeline.progress, "Explaining", 0, 0); count--) {
        if (forward ? current + 1 < decisions->count : current > 0) {
            current = forward ? current + 1 : current - 1;
        } else if (change_request(session, forward)) {
            current = forward ? 0 : decisions->count - 1;
        } else {
            session_narrate(session);
            return false;
        }
    }
    show_decision(session, current);
    return count == 0;
}

static void add_decisions(Text *text, const Decisions *decisions)
{
    for (size_t i = 0; i < decisions->count; i++)
        text_addf(text, IN_COOL "%3zu" IN_PLAIN "  %s", i + 1,
                  text_string(&decisions->items[i].words));
}

static void list_decisions(Session *session)
{
    add_decisions(&session->output, &session->explanation.decisions);
    explanation_end(session);
}

/* The stores of a student's init. There is no earlier position to run it again from, so no pausing.
 */
static void list_init(Session *session)
{
    Decisions decisions = {0};
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    narrate_decisions(&decisions, &scene);
    add_decisions(&session->output, &decisions);
    scene_free(&scene);
    decisions_free(&decisions);
}

bool run_explain(Session *session, const Call *call, Error *error)
{
    const bool wants_all = string_equals(call->rest, "all") ||
                           (session->guide && session->guide->holds_position) ||
                           (!call->words.count && !session->front.is_screen);
    uint64_t number = 1;
    if (string_equals(call->rest, "off")) {
        explanation_end(session);
        session_narrate(session);
        return true;
    }
    if (call->words.count && !wants_all && !number_parse(call->rest, "decision", &number, error))
        return FAIL(error, "explain takes the number of a decision, all or off, not '%.60s'",
                    call->rest);
    if (timeline_position(&session->timeline) == 0 && session->timeline.student) {
        list_init(session);
        return true;
    }
    if (timeline_position(&session->timeline) == 0)
        return FAIL(error, "no request has run yet, so there is nothing to explain");
    prepare(session);
    const size_t count = session->explanation.decisions.count;
    if (number == 0 || number > count) {
        explanation_end(session);
        return FAIL(error, "this request has decisions 1 to %zu", count);
    }
    if (wants_all)
        list_decisions(session);
    else
        show_decision(session, (size_t)number - 1);
    return true;
}
