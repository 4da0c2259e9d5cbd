/* Commands that choose designs, and weigh them. */
#include <string.h>

#include "heapscope/design/layout.h"
#include "heapscope/design/presets.h"
#include "heapscope/repl/commands.h"
#include "heapscope/words/report.h"
#include "heapscope/words/results.h"

/* The rival is the main design with its own words on top, so it follows every other change. */
bool session_update_rival(Session *session)
{
    Settings settings = *timeline_settings(&session->timeline);
    Error never;
    settings_apply(&settings, text_string(&session->rival_words), &never);
    return timeline_set_rival(&session->timeline, session->rival_words.length ? &settings : NULL);
}

static void add_change(Text *text, const Scene *scene, const char *name, const char *words,
                       const Stats *before)
{
    const Statistic *statistic = statistic_find(name);
    const uint64_t old = statistic_integer(statistic, before),
                   now = statistic_integer(statistic, &scene->stats);
    const bool is_size = statistic->kind == STATISTIC_BYTES;
    const Label from = is_size ? scene_bytes(scene, old) : number_brief(old),
                to = is_size ? scene_bytes(scene, now) : number_brief(now);
    if (!string_equals(from.text, to.text))
        text_addf(text, ", %s from %s to %s", words, from.text, to.text);
}

static void add_changes(Text *text, const Timeline *timeline, const Stats *before)
{
    Scene scene = scene_of(timeline->main, NO_BLOCK);
    add_change(text, &scene, "footprint", "footprint", before);
    add_change(text, &scene, "probes", "probes", before);
    add_change(text, &scene, "insert_steps", "steps to keep lists sorted", before);
    add_change(text, &scene, "bytes_copied", "bytes copied", before);
    scene_free(&scene);
}

static bool redesign(Session *session, const Settings *settings, Error *error)
{
    Timeline *timeline = &session->timeline;
    Text *text = &session->output;
    Settings rival = *settings;
    if (!design_can_run(&timeline->trace, settings, timeline->student, error))
        return false;
    if (!settings_apply(&rival, text_string(&session->rival_words), error) ||
        !design_can_run(&timeline->trace, &rival, NULL, error)) {
        error_prefix(error, "for heap B, ");
        return false;
    }
    const Stats before = timeline_stats(timeline);
    timeline_set_rival(timeline, NULL);
    const bool arrived = timeline_redesign(timeline, settings);
    if (!session_update_rival(session) || !arrived)
        return FAIL(error, "the design has changed, but the replay was stopped at %s",
                    number_grouped(timeline_position(timeline)).text);

    const Stats after = timeline_stats(timeline);
    text_add(text, "Now " IN_BOLD);
    settings_add_design(text, settings);
    text_add(text, IN_PLAIN);
    if (after.requests)
        add_changes(text, timeline, &before);
    text_add(text, ".");
    Words adjustments = {0};
    layout_list_adjustments(settings, &adjustments);
    if (timeline->student)
        text_add(text, " Your own allocator is still the one that runs: this is for versus, and "
                       "for after allocator off.");
    for (size_t i = 0; i < adjustments.count; i++)
        text_addf(text, " In this design %s.", adjustments.items[i]);
    words_free(&adjustments);
    text_add(text, "\n");
    if (after.requests)
        session_narrate(session);
    return true;
}

bool run_set(Session *session, const Call *call, Error *error)
{
    Settings settings = *timeline_settings(&session->timeline);
    char *const *words = call->words.items;
    if (call->words.count == 0) {
        report_settings(&session->output, &settings);
        return true;
    }
    if (call->words.count > 2 && !strchr(call->rest, '='))
        return FAIL(error, "set takes a name and one value, so '%.60s' is too much", words[2]);
    Text changes = {0};
    if (call->words.count == 2 && !strchr(call->rest, '='))
        text_addf(&changes, "%s=%s", words[0], words[1]);
    else if (call->words.count == 3 && string_equals(words[1], "="))
        text_addf(&changes, "%s=%s", words[0], words[2]);
    else if (strchr(words[0], '='))
        text_add(&changes, call->rest);
    else
        text_addf(&changes, "%s=", words[0]); /* which gets the list of choices as its error */
    const bool applied = settings_apply(&settings, text_string(&changes), error);
    text_free(&changes);
    return applied && redesign(session, &settings, error);
}

bool run_preset(Session *session, const Call *call, Error *error)
{
    if (call->words.count == 0)
        return session_run(session, "help presets", error);
    const Preset *preset = preset_find(call->rest, error);
    if (!preset)
        return false;
    const Settings settings = preset_settings(preset);
    return redesign(session, &settings, error);
}

bool run_versus(Session *session, const Call *call, Error *error)
{
    Settings settings = *timeline_settings(&session->timeline);
    const bool is_off = string_equals(call->rest, "off");
    Text words = {0};
    if (call->words.count == 2 && !strchr(call->rest, '='))
        text_addf(&words, "%s=%s", call->words.items[0], call->words.items[1]);
    for (size_t i = 0, count = words.length || is_off ? 0 : call->words.count; i < count; i++)
        text_addf(&words, "%s%s", i ? " " : "", call->words.items[i]);
    if (!settings_apply(&settings, text_string(&words), error) ||
        !design_can_run(&session->timeline.trace, &settings, NULL, error)) {
        text_free(&words);
        return false;
    }
    text_free(&session->rival_words);
    session->rival_words = words;
    if (!session_update_rival(session))
        return FAIL(error, "the replay was stopped at %s",
                    number_grouped(timeline_position(&session->timeline)).text);
    const bool narrates = !is_off && timeline_position(&session->timeline);
    if (is_off)
        text_add(&session->output, "One heap again.\n");
    else if (narrates && session->front.is_screen) /* more would cover the two heaps */
        text_addf(&session->output, "B is " IN_BOLD "%s" IN_PLAIN ". versus off ends it.\n",
                  text_string(&words));
    else
        text_addf(&session->output,
                  "B is " IN_BOLD "%s" IN_PLAIN
                  ". break diverge stops where it differs from A; versus off ends it.\n",
                  text_string(&words));
    if (narrates)
        session_narrate(session);
    return true;
}

static bool compare_designs(Session *session, const Sweep *sweep, Error *error)
{
    const Timeline *timeline = &session->timeline;
    Results results = {.sweep = sweep, .student = timeline->student};
    if (!results_can_add(&results, &timeline->trace, timeline_settings(timeline), "", error))
        return false;
    results_add(&results, session->path ? text_string(&session->title) : "Typed", &timeline->trace,
                timeline_settings(timeline), "", timeline->walk);
    const bool finished = trials_run(results.trials.items, results.trials.count, TRIAL_WITH_PEAK,
                                     &timeline->progress);
    if (finished)
        results_add_comparison(&session->output, &results, session->front.display);
    results_free(&results);
    return finished || FAIL(error, "the comparison was stopped");
}

bool run_compare(Session *session, const Call *call, Error *error)
{
    if (timeline_length(&session->timeline) == 0)
        return FAIL(error,
                    "there are no requests to compare designs on; type some, or open a trace");
    Sweep sweep = {0};
    bool succeeded = true;
    for (size_t i = 0; i < call->words.count && succeeded; i++)
        succeeded = string_equals(call->words.items[i], "--vary") ||
                    sweep_add(&sweep, call->words.items[i], error);
    sweep_fill_if_empty(&sweep);
    succeeded = succeeded && compare_designs(session, &sweep, error);
    sweep_free(&sweep);
    return succeeded;
}
