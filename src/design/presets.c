#include "heapscope/design/presets.h"

#include <string.h>
#include <strings.h>

#include "heapscope/base/must.h"

#define THIRTY_TWO_BIT "header=4 link=4 align=8 chunk=4096 "
#define PAPER                                                                                      \
    "metadata=outside header=0 align=1 order=address grow=fixed heap-size=1M radix=decimal "
#define BARE "footer=none align=8 sentinels=off "

const Preset PRESETS[] = {
    {"default", "a 64-bit explicit list with boundary tags", ""},
    {"csapp", "the CS:APP textbook's implicit list",
     THIRTY_TWO_BIT "list=implicit realloc=move trim=off"},
    {"cs107-implicit", "Stanford CS107: headers only, no coalescing",
     BARE "list=implicit coalesce=none grow=fixed heap-size=4G realloc=fit trim=off zero=block"},
    {"cs107-explicit", "CS107: address order, merges rightward",
     BARE "order=address coalesce=right grow=fixed heap-size=4G zero=block"},
    {"cs107-segregated", "CS107: quick lists, deferred coalescing, selective splitting",
     THIRTY_TWO_BIT "link=8 list=segregated classes=quick heads=inside coalesce=deferred "
                    "grow=double split-below=53 realloc=both trim=off"},
    {"ece650", "Duke ECE 650: 32-byte metadata, address order, sbrk on demand",
     BARE "header=32 order=address grow=exact realloc=move trim=off"},
    {"comp221", "COMP 221: explicit LIFO, in-place realloc, a shortcut for repeated sizes",
     THIRTY_TWO_BIT "trim=off repeat=30"},
    {"mit6172", "MIT 6.172: power-of-two buckets with boundary tags",
     "list=segregated align=8 sentinels=off grow=exact realloc=fit trim=off"},
    {"buddy", "the binary buddy system", "list=buddy"},
    {"paper", "exercises on paper: no headers, holes in address order", PAPER},
    {"ostep", "the homework simulator of OSTEP, chapter 17",
     PAPER "base=1000 heap-size=100 fit=best coalesce=none early-stop=off"},
    {0},
};

void presets_add_names(Words *words)
{
    for (const Preset *preset = PRESETS; preset->name; preset++)
        words_add(words, preset->name);
}

const Preset *preset_find(const char *name, Error *error)
{
    for (const Preset *preset = PRESETS; preset->name; preset++)
        if (strcasecmp(preset->name, name) == 0)
            return preset;
    if (error) {
        Words names = {0};
        presets_add_names(&names);
        words_reject(&names, "preset", name, error);
    }
    return NULL;
}

Settings preset_settings(const Preset *preset)
{
    Settings settings = settings_default();
    Error never;
    settings_apply(&settings, preset->settings, &never);
    return settings;
}

const Preset *preset_nearest(const Settings *settings)
{
    const Preset *nearest = PRESETS;
    unsigned fewest = UINT32_MAX;
    for (const Preset *preset = PRESETS; preset->name; preset++) {
        const Settings base = preset_settings(preset);
        const unsigned differences = settings_add_difference(NULL, settings, &base);
        if (differences < fewest && base.metadata == settings->metadata) {
            fewest = differences;
            nearest = preset;
        }
    }
    return nearest;
}

static bool apply_word(Settings *settings, char *word, Error *error)
{
    char *equals = strchr(word, '=');
    if (equals)
        *equals = '\0';
    if (equals && strcasecmp(word, "preset") != 0)
        return settings_set(settings, word, equals + 1, error);
    const Setting *setting = equals ? NULL : setting_find(word, NULL);
    if (setting)
        return FAIL(error, "%s needs a value, as in %s=%s", word, word, setting->choices[1]);
    const Preset *preset = preset_find(equals ? equals + 1 : word, error);
    const Setting *meant = preset || equals ? NULL : setting_with_choice(word);
    if (preset)
        *settings = preset_settings(preset);
    else if (meant)
        error_format(error, "unknown preset '%s'. Did you mean %s=%s?", word, meant->name, word);
    return preset != NULL;
}

bool settings_apply(Settings *settings, const char *words, Error *error)
{
    Settings changed = *settings;
    char *copy = must_copy_string(words), *rest = NULL;
    bool applied = true;
    for (char *word = strtok_r(copy, " \t", &rest); word && applied;
         word = strtok_r(NULL, " \t", &rest))
        applied = apply_word(&changed, word, error);
    free(copy);
    applied = applied && settings_check(&changed, error);
    if (applied)
        *settings = changed;
    return applied;
}

void settings_add_recipe(Text *text, const Settings *settings)
{
    const Preset *preset = preset_nearest(settings);
    const Settings base = preset_settings(preset);
    text_addf(text, "%s%s", preset->name,
              settings_add_difference(NULL, settings, &base) ? " " : "");
    settings_add_difference(text, settings, &base);
}
