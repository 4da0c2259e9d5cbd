#include "offers.h"

#include "heapscope/alloc/presets.h"
#include "heapscope/base/bundle.h"
#include "heapscope/repl/lesson.h"

static bool is_first(const Gap *gap)
{
    return gap->before->count == 0;
}

static void offer_first(const Gap *gap, Words *offers, const char *const *choices)
{
    if (is_first(gap))
        words_add_all(offers, choices);
}

static void offer_first_from(const Gap *gap, Words *offers, void (*add)(Words *words))
{
    if (is_first(gap))
        add(offers);
}

void offer_names(const Gap *gap, Words *offers)
{
    if (is_first(gap))
        session_add_pointer_names(gap->session, gap->begun, false, offers);
}

void offer_live_names(const Gap *gap, Words *offers)
{
    if (is_first(gap))
        session_add_pointer_names(gap->session, gap->begun, true, offers);
}

static void offer_values(const Gap *gap, Words *offers)
{
    const char *name = gap->before->items[gap->before->count - 1];
    const Setting *setting = setting_find(name, NULL);
    if (setting)
        words_add_all(offers, setting->choices);
    else if (string_equals(name, "preset"))
        presets_add_names(offers);
}

void offer_settings(const Gap *gap, Words *offers)
{
    if (gap->before->count % 2)
        offer_values(gap, offers);
    else
        settings_add_names(offers);
}

void offer_changes(const Gap *gap, Words *offers)
{
    if (gap->follows_equals && !is_first(gap)) {
        offer_values(gap, offers);
        return;
    }
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        words_add(offers, label_format("%s=", setting->name).text);
    words_add(offers, "preset=");
}

void offer_presets(const Gap *gap, Words *offers)
{
    offer_first_from(gap, offers, presets_add_names);
}

void offer_traces(const Gap *gap, Words *offers)
{
    for (const Bundled *trace = BUNDLED_TRACES; trace->name && is_first(gap); trace++)
        words_add(offers, trace->name);
}

void offer_positions(const Gap *gap, Words *offers)
{
    offer_first(gap, offers, (const char *const[]){"start", "peak", "end", NULL});
}

void offer_conditions(const Gap *gap, Words *offers)
{
    offer_first(gap, offers, (const char *const[]){"grow", "fail", "diverge", "name", NULL});
    offer_statistics(gap, offers);
    offer_names(gap, offers);
}

void offer_all(const Gap *gap, Words *offers)
{
    offer_first(gap, offers, (const char *const[]){"all", NULL});
}

void offer_subjects(const Gap *gap, Words *offers)
{
    offer_first_from(gap, offers, show_add_subjects);
}

void offer_zooms(const Gap *gap, Words *offers)
{
    offer_first(gap, offers, (const char *const[]){"in", "out", "fit", NULL});
}

void offer_explains(const Gap *gap, Words *offers)
{
    offer_first(gap, offers, (const char *const[]){"all", "off", NULL});
}

void offer_lessons(const Gap *gap, Words *offers)
{
    offer_first_from(gap, offers, lessons_add_names);
    if (gap->session->lesson)
        offer_first(gap, offers, (const char *const[]){"next", "back", "off", NULL});
}

void offer_statistics(const Gap *gap, Words *offers)
{
    offer_first_from(gap, offers, statistics_add_names);
}

void offer_topics(const Gap *gap, Words *offers)
{
    offer_first_from(gap, offers, help_add_topics);
}
