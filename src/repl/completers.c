#include "heapscope/repl/completers.h"

#include "heapscope/base/bundle.h"
#include "heapscope/design/presets.h"

static bool is_first(const Completing *gap)
{
    return gap->before->count == 0;
}

static void complete_first(const Completing *gap, Words *candidates, const char *const *choices)
{
    if (is_first(gap))
        words_add_all(candidates, choices);
}

static void complete_first_from(const Completing *gap, Words *candidates, void (*add)(Words *words))
{
    if (is_first(gap))
        add(candidates);
}

void complete_names(const Completing *gap, Words *candidates)
{
    if (is_first(gap))
        session_add_pointer_names(gap->session, gap->begun, false, candidates);
}

void complete_live_names(const Completing *gap, Words *candidates)
{
    if (is_first(gap))
        session_add_pointer_names(gap->session, gap->begun, true, candidates);
}

static void complete_values(const Completing *gap, Words *candidates)
{
    const char *name = gap->before->items[gap->before->count - 1];
    const Setting *setting = setting_find(name, NULL);
    if (setting)
        words_add_all(candidates, setting->choices);
    else if (string_equals(name, "preset"))
        presets_add_names(candidates);
}

void complete_settings(const Completing *gap, Words *candidates)
{
    if (gap->before->count % 2)
        complete_values(gap, candidates);
    else
        settings_add_names(candidates);
}

void complete_changes(const Completing *gap, Words *candidates)
{
    if (gap->follows_equals && !is_first(gap)) {
        complete_values(gap, candidates);
        return;
    }
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        words_add(candidates, label_format("%s=", setting->name).text);
    words_add(candidates, "preset=");
}

void complete_presets(const Completing *gap, Words *candidates)
{
    complete_first_from(gap, candidates, presets_add_names);
}

void complete_traces(const Completing *gap, Words *candidates)
{
    for (const Bundled *trace = BUNDLED_TRACES; trace->name && is_first(gap); trace++)
        words_add(candidates, trace->name);
}

void complete_positions(const Completing *gap, Words *candidates)
{
    complete_first(gap, candidates, (const char *const[]){"start", "peak", "end", NULL});
}

void complete_conditions(const Completing *gap, Words *candidates)
{
    complete_first(gap, candidates, (const char *const[]){"grow", "fail", "diverge", "name", NULL});
    complete_statistics(gap, candidates);
    complete_names(gap, candidates);
}

void complete_all(const Completing *gap, Words *candidates)
{
    complete_first(gap, candidates, (const char *const[]){"all", NULL});
}

void complete_subjects(const Completing *gap, Words *candidates)
{
    complete_first_from(gap, candidates, show_add_subjects);
}

void complete_zooms(const Completing *gap, Words *candidates)
{
    complete_first(gap, candidates,
                   (const char *const[]){"in", "out", "fit", "scale", "figure", NULL});
}

void complete_explains(const Completing *gap, Words *candidates)
{
    complete_first(gap, candidates, (const char *const[]){"all", "off", NULL});
}

void complete_statistics(const Completing *gap, Words *candidates)
{
    complete_first_from(gap, candidates, statistics_add_names);
}

void complete_topics(const Completing *gap, Words *candidates)
{
    if (is_first(gap))
        help_add_topics(gap->session, candidates);
}
