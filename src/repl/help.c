/* `help`, made from the tables of commands, settings, presets, statistics and terms. */
#include <string.h>
#include <strings.h>

#include "glossary.h"
#include "heapscope/design/presets.h"
#include "heapscope/repl/commands.h"

static void add_entry(Text *text, int width, const char *name, const char *meaning)
{
    text_addf(text, "  " IN_BOLD "%-*s" IN_PLAIN "  %s\n", width, name, meaning);
}

static void add_commands(Text *text, const Session *session)
{
    static const char *const groups[] = {"Requests", "Design",   "Time", "Looking",
                                         "Files",    "Teaching", "Other"};
    for (Group group = 0; group < COUNT_OF(groups); group++) {
        text_addf(text, IN_COOL "%s\n", groups[group]);
        const Command *command;
        for (size_t i = 0; (command = command_at(session, i)); i++)
            if (command->group == group)
                text_addf(text, "  " IN_BOLD "%s" IN_PLAIN " %-*s  %s\n", command->name,
                          22 - (int)strlen(command->name), command->arguments, command->summary);
    }
    text_addf(text, "More: help COMMAND, help settings, help presets, help stats, help terms%s\n",
              session->front.add_key_help ? ", help keys" : "");
}

static void add_settings(Text *text, const Session *session)
{
    (void)session;
    for (SettingGroup group = 0; group < SETTING_GROUPS; group++) {
        text_addf(text, IN_COOL "%s\n", SETTING_GROUP_NAMES[group]);
        for (const Setting *setting = SETTINGS; setting->name; setting++)
            if (setting->group == group)
                add_entry(text, 11, setting->name, setting->meaning);
    }
    text_add(text,
             "help NAME says what each choice trades off. show settings gives their values.\n");
}

static void add_preset(Text *text, const Preset *preset)
{
    const Settings settings = preset_settings(preset), usual = settings_default();
    add_entry(text, 16, preset->name, preset->design);
    if (settings_add_difference(NULL, &settings, &usual) == 0)
        return;
    text_addf(text, "%20s" IN_DIM, "");
    settings_add_difference(text, &settings, &usual);
    text_add(text, "\n");
}

static void add_presets(Text *text, const Session *session)
{
    (void)session;
    for (const Preset *preset = PRESETS; preset->name; preset++)
        add_preset(text, preset);
}

static void add_statistics(Text *text, const Session *session)
{
    (void)session;
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++)
        add_entry(text, 22, statistic->name, statistic->meaning);
}

static void add_terms(Text *text, const Session *session)
{
    (void)session;
    for (const Term *term = GLOSSARY; term->name; term++)
        add_entry(text, 13, term->name, term->meaning);
}

static void add_keys(Text *text, const Session *session)
{
    if (session->front.add_key_help)
        session->front.add_key_help(text);
    else
        text_add(text, "Single keys work on the full screen, which this is not.\n");
}

static const struct {
    const char *name;
    void (*add)(Text *text, const Session *session);
} PAGES[] = {{"commands", add_commands}, {"settings", add_settings}, {"presets", add_presets},
             {"stats", add_statistics},  {"terms", add_terms},       {"keys", add_keys}};

static void add_command(Text *text, const Command *command)
{
    text_addf(text, IN_BOLD "%s" IN_PLAIN " %s: %s\n", command->name, command->arguments,
              command->summary);
    if (command->details)
        text_addf(text, "%s\n", command->details);
    if (command->aliases)
        text_addf(text, IN_DIM "Also: %s\n", command->aliases);
}

static void add_setting(Text *text, const Setting *setting, const Settings *settings)
{
    const bool is_open_ended = setting->kind == SETTING_NUMBER || setting->kind == SETTING_CLASSES;
    text_addf(text, IN_BOLD "set %s" IN_PLAIN " ", setting->name);
    for (const char *const *choice = setting->choices; *choice; choice++)
        text_addf(text, "%s%s", choice == setting->choices ? "" : " | ", *choice);
    text_addf(text, "%s: %s (now ", is_open_ended ? " | ..." : "", setting->meaning);
    setting_add_value(text, setting, settings);
    text_addf(text, ")\n%s\n", setting->trade_off);
}

/* A word can be several things at once, as realloc is a command and a setting. */
static void add_topic(Text *text, const Session *session, const char *topic)
{
    const Command *command = command_find(session, topic);
    const Setting *setting = setting_find(topic, NULL);
    const Statistic *statistic = statistic_find(topic);
    const Preset *preset = preset_find(topic, NULL);
    if (command)
        add_command(text, command);
    if (setting)
        add_setting(text, setting, timeline_settings(&session->timeline));
    if (statistic)
        add_entry(text, 0, statistic->name, statistic->meaning);
    if (preset)
        add_preset(text, preset);
    for (const Term *term = GLOSSARY; term->name; term++)
        if (strcasecmp(term->name, topic) == 0)
            add_entry(text, 0, term->name, term->meaning);
    for (size_t i = 0; i < COUNT_OF(PAGES); i++)
        if (strcasecmp(PAGES[i].name, topic) == 0)
            PAGES[i].add(text, session);
}

void help_add_topics(const Session *session, Words *words)
{
    commands_add_names(session, words);
    settings_add_names(words);
    statistics_add_names(words);
    presets_add_names(words);
    for (const Term *term = GLOSSARY; term->name; term++)
        words_add(words, term->name);
    for (size_t i = 0; i < COUNT_OF(PAGES); i++)
        words_add(words, PAGES[i].name);
}

bool run_help(Session *session, const Call *call, Error *error)
{
    char *const *words = call->words.items;
    Text page = {0};
    if (call->words.count == 2) /* "double free", "external fragmentation", "set fit" */
        add_topic(&page, session, label_format("%s-%s", words[0], words[1]).text);
    for (size_t i = call->words.count; i > 0 && page.length == 0; i--)
        add_topic(&page, session, string_equals(words[i - 1], "free!") ? "free" : words[i - 1]);
    if (call->words.count == 0)
        add_commands(&page, session);
    const bool is_known = page.length > 0;
    markup_add_wrapped(&session->output, text_string(&page), session->front.display.width);
    text_free(&page);
    if (!is_known) {
        Words topics = {0};
        help_add_topics(session, &topics);
        words_reject(&topics, "help topic", call->rest, error);
        const Error cause = *error;
        error_format(error, "%s help, help settings and help terms list the topics.",
                     cause.message);
    }
    return is_known;
}
