#include "heapscope/design/settings.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/number.h"

enum { DEFAULT_POW2_CLASSES = 16, MOST_POW2_CLASSES = 40 };

/* Enum fields are reached through their offsets, as unsigned ints. */
_Static_assert(sizeof(Fit) == sizeof(unsigned), "enums are the size of an int");

static void *field_of(const Setting *setting, Settings *settings)
{
    return (char *)settings + setting->offset;
}

static const void *value_of(const Setting *setting, const Settings *settings)
{
    return (const char *)settings + setting->offset;
}

static bool allows_auto(const Setting *setting)
{
    return string_equals(setting->choices[0], "auto");
}

static bool parse_in_range(const char *word, const char *what, uint64_t least, uint64_t most,
                           uint64_t *number, Error *error)
{
    if (!number_parse(word, what, number, error))
        return false;
    if (*number < least || *number > most)
        return FAIL(error, "the %s must be from %s to %s, not %.60s", what, number_size(least).text,
                    number_size(most).text, word);
    return true;
}

static bool parse_bounds(const char *list, Classes *classes, Error *error)
{
    *classes = (Classes){.kind = CLASSES_BOUNDS, .count = 1};
    for (uint64_t previous = 0;; list++) {
        const size_t length = strcspn(list, ",");
        if (classes->count == MAX_LISTS)
            return FAIL(error, "there can be at most %d class bounds", MAX_LISTS - 1);
        uint64_t *bound = &classes->bounds[classes->count++ - 1];
        if (!parse_in_range(label_format("%.*s", (int)length, list).text, "class bound", 1,
                            UINT64_C(1) << 44, bound, error))
            return false;
        if (*bound <= previous)
            return FAIL(error, "class bounds must ascend, but %" PRIu64 " follows %" PRIu64, *bound,
                        previous);
        previous = *bound;
        list += length;
        if (!*list)
            return true;
    }
}

static bool parse_classes(const char *word, Classes *classes, Error *error)
{
    uint64_t count = DEFAULT_POW2_CLASSES;
    if (word[0] >= '0' && word[0] <= '9')
        return parse_bounds(word, classes, error);
    if (strcasecmp(word, "quick") == 0) {
        *classes = (Classes){.kind = CLASSES_QUICK};
        return true;
    }
    if (strncasecmp(word, "pow2:", 5) == 0) {
        if (!parse_in_range(word + 5, "number of classes", 1, MOST_POW2_CLASSES, &count, error))
            return false;
    } else if (strcasecmp(word, "pow2") != 0) {
        return FAIL(
            error,
            "unknown classes '%.60s'. Choices: pow2, pow2:N, quick, or bounds such as 32,64,512.",
            word);
    }
    *classes = (Classes){.kind = CLASSES_POW2, .count = (unsigned)count};
    return true;
}

static bool setting_has_choice(const Setting *setting, const char *word)
{
    const char *const *choice = setting->choices;
    while (*choice && strcasecmp(*choice, word) != 0)
        choice++;
    return *choice != NULL;
}

const Setting *setting_with_choice(const char *word)
{
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        if (setting->kind == SETTING_CHOICE && setting_has_choice(setting, word))
            return setting;
    return NULL;
}

static bool parse_choice(const Setting *setting, const char *word, void *field, Error *error)
{
    size_t choice;
    if (strcasecmp(word, "off") == 0 && setting_has_choice(setting, "none"))
        word = "none";
    if (!words_choose(setting->choices, setting->name, word, &choice, error))
        return false;
    if (setting->kind == SETTING_WIDTH)
        return number_parse(word, setting->name, field, error);
    if (setting->kind == SETTING_SWITCH)
        *(bool *)field = choice == 0;
    else
        *(unsigned *)field = (unsigned)choice;
    return true;
}

static bool parse_field(const Setting *setting, const char *word, void *field, Error *error)
{
    if (setting->kind == SETTING_CLASSES)
        return parse_classes(word, field, error);
    if (setting->kind != SETTING_NUMBER && !setting->most)
        return parse_choice(setting, word, field, error);
    if (!allows_auto(setting) || strcasecmp(word, "auto") != 0)
        return parse_in_range(word, setting->name, setting->least, setting->most, field, error);
    *(uint64_t *)field = MIN_BLOCK_AUTO;
    return true;
}

bool setting_parse(const Setting *setting, const char *value, Settings *settings, Error *error)
{
    Settings changed = *settings;
    if (!parse_field(setting, value, field_of(setting, &changed), error))
        return false;
    *settings = changed;
    return true;
}

Settings settings_default(void)
{
    Settings settings = {0};
    Error never;
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        setting_parse(setting, setting->choices[0], &settings, &never);
    return settings;
}

static bool check_width(const char *name, uint64_t width, uint64_t most, const char *usual,
                        Error *error)
{
    if (width >= 4 && width <= most && width == power_of_two_up(width))
        return true;
    return FAIL(error,
                "%s=%" PRIu64 " needs metadata=outside, as in preset paper. With tags inside the "
                "heap, the choices are: %s.",
                name, width, usual);
}

bool settings_check(const Settings *settings, Error *error)
{
    if (settings->align != power_of_two_up(settings->align))
        return FAIL(error, "align must be a power of two, not %" PRIu64, settings->align);
    if (settings_are_on_paper(settings))
        return true;
    if (settings->link == 4 && settings->base > UINT32_MAX / 2)
        return FAIL(error, "with link=4 the base must be below 2G, since a link holds an address");
    return check_width("header", settings->header, 32, "8, 4, 16, 32", error) &&
           check_width("align", settings->align, 16, "16, 8, 4", error);
}

Label settings_address(const Settings *settings, uint64_t address)
{
    address += settings->base;
    return settings->radix == RADIX_DECIMAL ? number_digits(address) : number_address(address);
}

void settings_add_names(Words *words)
{
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        words_add(words, setting->name);
}

const Setting *setting_find(const char *name, Error *error)
{
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        if (strcasecmp(setting->name, name) == 0)
            return setting;
    if (!error)
        return NULL;
    const Setting *meant = setting_with_choice(name);
    if (meant) {
        error_format(error, "unknown setting '%s'. Did you mean %s=%s?", name, meant->name, name);
    } else {
        Words names = {0};
        settings_add_names(&names);
        words_reject(&names, "setting", name, error);
    }
    return NULL;
}

bool settings_set(Settings *settings, const char *name, const char *value, Error *error)
{
    const Setting *setting = setting_find(name, error);
    return setting && setting_parse(setting, value, settings, error);
}

uint64_t setting_number(const Setting *setting, const Settings *settings)
{
    const void *value = value_of(setting, settings);
    return setting->kind == SETTING_SWITCH ? *(const bool *)value : *(const uint64_t *)value;
}

static void add_classes(Text *text, const Classes *classes)
{
    if (classes->kind == CLASSES_QUICK)
        text_add(text, "quick");
    else if (classes->kind == CLASSES_BOUNDS)
        for (unsigned i = 0; i + 1 < classes->count; i++)
            text_addf(text, "%s%" PRIu64, i ? "," : "", classes->bounds[i]);
    else if (classes->count == DEFAULT_POW2_CLASSES)
        text_add(text, "pow2");
    else
        text_addf(text, "pow2:%u", classes->count);
}

void setting_add_value(Text *text, const Setting *setting, const Settings *settings)
{
    if (setting->kind == SETTING_CLASSES)
        add_classes(text, value_of(setting, settings));
    else if (setting->kind == SETTING_CHOICE)
        text_add(text, setting->choices[*(const unsigned *)value_of(setting, settings)]);
    else if (setting->kind == SETTING_SWITCH)
        text_add(text, setting_number(setting, settings) ? "on" : "off");
    else if (allows_auto(setting) && setting_number(setting, settings) == MIN_BLOCK_AUTO)
        text_add(text, "auto");
    else if (setting->offset == offsetof(Settings, base) &&
             setting_number(setting, settings)) /* an address, not a size */
        text_add(text, settings_address(settings, 0).text);
    else
        text_add(text, number_size(setting_number(setting, settings)).text);
}

bool setting_differs(const Setting *setting, const Settings *a, const Settings *b)
{
    if (setting->kind == SETTING_NUMBER)
        return setting_number(setting, a) != setting_number(setting, b);
    Text first = {0}, second = {0};
    setting_add_value(&first, setting, a);
    setting_add_value(&second, setting, b);
    const bool differs = !string_equals(text_string(&first), text_string(&second));
    text_free(&first);
    text_free(&second);
    return differs;
}

unsigned settings_add_difference(Text *text, const Settings *settings, const Settings *base)
{
    unsigned count = 0;
    for (const Setting *setting = SETTINGS; setting->name; setting++) {
        if (!setting_differs(setting, settings, base))
            continue;
        if (text) {
            text_addf(text, "%s%s=", count ? " " : "", setting->name);
            setting_add_value(text, setting, settings);
        }
        count++;
    }
    return count;
}
