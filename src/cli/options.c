/* Reads a command line by a subcommand's table of options. */
#include <string.h>

#include "cli.h"
#include "heapscope/base/number.h"
#include "heapscope/design/presets.h"

const Option COMMON_OPTIONS[] = {
    {"help", 'h', NULL, "print this help"},
    {"version", 'V', NULL, "print the version"},
    {0},
};

const Option DESIGN_OPTIONS[] = {
    {"preset", 0, "NAME", "start from a classic design"},
    {"walk", 0, NULL, "really walk the lists, instead of asking the index"},
    {"strict", 0, NULL, "make warnings errors"},
    {0},
};

static const Option *find_in(const Option *options, const char *name, char letter)
{
    for (; options && options->name; options++)
        if (letter ? options->letter == letter : string_equals(options->name, name))
            return options;
    return NULL;
}

static void add_names_of(Words *words, const Option *options)
{
    for (; options && options->name; options++)
        words_add(words, label_format("--%s", options->name).text);
}

void cli_add_option_names(Words *words, const Subcommand *subcommand)
{
    add_names_of(words, subcommand->options);
    add_names_of(words, subcommand->takes_design ? DESIGN_OPTIONS : NULL);
    for (const Setting *setting = SETTINGS; setting->name && subcommand->takes_design; setting++)
        words_add(words, label_format("--%s", setting->name).text);
    add_names_of(words, COMMON_OPTIONS);
}

/* `word` is "--name", "--name=value", "-x" or "-xvalue". Sets `attached` to the value, or NULL. */
static bool find_option(const Subcommand *subcommand, const char *word, Option *found,
                        const char **attached, Error *error)
{
    const bool is_long = word[1] == '-';
    const size_t length = is_long ? strcspn(word, "=") : 2;
    const Label spelled = label_format("%.*s", (int)length, word);
    const Option *const tables[] = {subcommand->options, COMMON_OPTIONS,
                                    subcommand->takes_design ? DESIGN_OPTIONS : NULL};
    const Setting *setting =
        is_long && subcommand->takes_design ? setting_find(spelled.text + 2, NULL) : NULL;
    *attached = word[length] ? word + length + is_long : NULL;
    *found = (Option){setting ? setting->name : NULL, 0, "VALUE", NULL};
    for (size_t i = 0; i < COUNT_OF(tables) && !found->name; i++) {
        const Option *option = find_in(tables[i], spelled.text + 2, (char)(is_long ? 0 : word[1]));
        *found = option ? *option : *found;
    }
    if (!found->name) {
        Words names = {0};
        cli_add_option_names(&names, subcommand);
        words_reject(&names, "option", is_long ? spelled.text : word, error);
    }
    return found->name != NULL;
}

/* Moves `*arguments` on if the value is a word of its own. */
static bool take_option(const Subcommand *subcommand, char ***arguments, Invocation *invocation,
                        Error *error)
{
    Option option;
    const char *value;
    if (!find_option(subcommand, **arguments, &option, &value, error))
        return false;
    if (value && !option.value)
        return FAIL(error, "--%s takes no value", option.name);
    if (!value && option.value && !(*arguments)[1])
        return FAIL(error, "%s needs a value: %s %s", **arguments, **arguments, option.value);
    if (!value)
        value = option.value ? *++*arguments : "";
    ARRAY_PUSH(invocation->options, (GivenOption){option.name, value});
    return true;
}

/* The preset comes first wherever it stands. */
static bool settle_design(Invocation *invocation, Error *error)
{
    const char *name = cli_option(invocation, "preset");
    const Preset *preset = preset_find(name ? name : "default", error);
    if (!preset)
        return false;
    invocation->settings = preset_settings(preset);
    for (size_t i = 0; i < invocation->options.count; i++) {
        const GivenOption given = invocation->options.items[i];
        const Setting *setting = setting_find(given.name, NULL);
        if (setting && !setting_parse(setting, given.value, &invocation->settings, error))
            return false;
        if (setting)
            text_addf(&invocation->changes, " %s=%s", given.name, given.value);
    }

    if (!settings_check(&invocation->settings, error))
        return false;
    text_addf(&invocation->design, "%s%s", name ? name : "", text_string(&invocation->changes));
    invocation->walk = cli_option(invocation, "walk") != NULL;
    invocation->strict = cli_option(invocation, "strict") != NULL;
    return true;
}

static bool check_allocator_options(const Subcommand *subcommand, const Invocation *invocation,
                                    Error *error)
{
    const char *stray = cli_option(invocation, "layout") ? "layout" : "cflags";
    return !find_in(subcommand->options, "allocator", 0) || cli_option(invocation, "allocator") ||
           !cli_option(invocation, stray) || FAIL(error, "--%s needs --allocator FILE.c", stray);
}

bool cli_parse(const Subcommand *subcommand, char **arguments, Invocation *invocation, Error *error)
{
    for (bool in_options = true; *arguments; arguments++) {
        const char *word = *arguments;
        if (in_options && string_equals(word, "--")) {
            in_options = false;
        } else if (in_options && word[0] == '-' && word[1]) {
            if (!take_option(subcommand, &arguments, invocation, error))
                return false;
        } else {
            ARRAY_PUSH(invocation->operands, *arguments);
            in_options = in_options && !subcommand->operands_end_options;
        }
    }
    ARRAY_PUSH(invocation->operands, NULL);
    invocation->operands.count--;
    invocation->wants_help = cli_option(invocation, "help") != NULL;
    invocation->wants_version = cli_option(invocation, "version") != NULL;
    return check_allocator_options(subcommand, invocation, error) &&
           (!subcommand->takes_design || settle_design(invocation, error));
}

void cli_free(Invocation *invocation)
{
    ARRAY_FREE(invocation->options);
    ARRAY_FREE(invocation->operands);
    text_free(&invocation->design);
    text_free(&invocation->changes);
}

const char *cli_option(const Invocation *invocation, const char *name)
{
    for (size_t i = invocation->options.count; i-- > 0;)
        if (string_equals(invocation->options.items[i].name, name))
            return invocation->options.items[i].value;
    return NULL;
}

bool cli_number_option(const Invocation *invocation, const char *name, uint64_t *value,
                       Error *error)
{
    const char *given = cli_option(invocation, name);
    return !given || number_parse(given, name, value, error);
}
