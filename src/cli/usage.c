/* --help, made from the tables. */
#include "cli.h"
#include "heapscope/base/number.h"
#include "heapscope/design/presets.h"
#include "heapscope/words/markup.h"

static void add_options(Text *help, const Option *options)
{
    for (; options && options->name; options++) {
        const Label letter = options->letter ? label_format("-%c, ", options->letter) : (Label){""};
        text_addf(help, "  %-22s  %s\n",
                  label_format("%s--%s %s", letter.text, options->name,
                               options->value ? options->value : "")
                      .text,
                  options->help);
    }
}

static void add_setting(Text *help, const Setting *setting)
{
    text_addf(help, "  --%-11s  ", setting->name);
    for (const char *const *choice = setting->choices; *choice; choice++)
        text_addf(help, "%s%s", choice == setting->choices ? "" : "|", *choice);
    text_addf(help, "%s: %s\n", setting->kind >= SETTING_NUMBER ? "|..." : "", setting->meaning);
}

static void add_settings(Text *help)
{
    text_add(help, "\nSettings, with the default first. They go on top of the preset:\n");
    for (SettingGroup group = 0; group < SETTING_GROUPS; group++) {
        text_addf(help, "%s\n", SETTING_GROUP_NAMES[group]);
        for (const Setting *setting = SETTINGS; setting->name; setting++)
            if (setting->group == group)
                add_setting(help, setting);
    }
    text_add(help, "\nPresets:\n ");
    for (const Preset *preset = PRESETS; preset->name; preset++)
        text_addf(help, " %s%s", preset->name, preset[1].name ? "," : "\n");
}

void cli_add_help(Text *help, const Subcommand *subcommand)
{
    const bool is_root = subcommand == SUBCOMMANDS[0];
    Text page = {0};
    text_addf(&page, "Usage: heapscope %s%s%s\n", subcommand->name, is_root ? "" : " ",
              subcommand->usage);
    text_addf(&page, "%s%s\n",
              is_root ? "       heapscope SUBCOMMAND [OPTION]... [ARGUMENT]...\n" : "",
              subcommand->summary);
    for (const Subcommand *const *other = SUBCOMMANDS + 1; is_root && *other; other++)
        text_addf(&page, "%s  %-10s  %s\n",
                  other == SUBCOMMANDS + 1 ? "\nSubcommands, each with its own --help:\n" : "",
                  (*other)->name, (*other)->summary);
    text_add(&page, "\nOptions:\n");
    add_options(&page, subcommand->options);
    add_options(&page, subcommand->takes_design ? DESIGN_OPTIONS : NULL);
    add_options(&page, COMMON_OPTIONS);
    if (subcommand->add_help) {
        text_add(&page, "\n");
        subcommand->add_help(&page);
    }
    if (subcommand->takes_design)
        add_settings(&page);
    markup_add_wrapped(help, text_string(&page), 80);
    text_free(&page);
}
