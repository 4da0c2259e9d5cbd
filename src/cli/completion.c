/* A bash completion script, made from the same tables as the options themselves. */
#include "cli.h"
#include "heapscope/base/bundle.h"
#include "heapscope/design/presets.h"

/* Prints the words in single quotes, and frees them. */
static void print_words(Words *words)
{
    for (size_t i = 0; i < words->count; i++)
        printf("%s%s", i ? " " : "'", words->items[i]);
    printf("%s", words->count ? "'" : "''");
    words_free(words);
}

static void print_values(const char *option, Words *values)
{
    printf("    --%s) words=", option);
    print_words(values);
    puts(" files= ;;");
}

static void print_value_cases(void)
{
    Words words = {0};
    for (const Setting *setting = SETTINGS; setting->name; setting++) {
        words_add_all(&words, setting->choices);
        print_values(setting->name, &words);
    }
    presets_add_names(&words);
    print_values("preset", &words);
    settings_add_names(&words);
    words_add(&words, "preset");
    print_values("vary", &words);
    words_add_all(&words, (const char *const[]){"peak", "end", NULL});
    print_values("at", &words);
}

static void print_subcommand_case(const Subcommand *subcommand)
{
    const bool is_root = subcommand == SUBCOMMANDS[0];
    Words words = {0};
    printf("    %s)\n        options=", is_root ? "*" : subcommand->name);
    cli_add_option_names(&words, subcommand);
    print_words(&words);
    for (const Subcommand *const *other = SUBCOMMANDS + 1; is_root && *other; other++)
        words_add(&words, (*other)->name);
    if (subcommand->add_operands)
        subcommand->add_operands(&words);
    for (const Bundled *trace = BUNDLED_TRACES;
         trace->name && subcommand->takes_design && subcommand->most_operands; trace++)
        words_add(&words, trace->name);
    printf("\n        words=");
    print_words(&words);
    printf(" files=%s ;;\n", subcommand->add_operands || !subcommand->most_operands ? "" : "yes");
}

static int run_completion(const Invocation *invocation)
{
    (void)invocation;
    puts("# bash completion for heapscope, printed by `heapscope completion`.\n"
         "_heapscope() {\n"
         "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]}\n"
         "    local options words files subcommand=\n"
         "    # bash makes three words of --fit=best.\n"
         "    [[ $before == = ]] && before=--${COMP_WORDS[COMP_CWORD-2]#--}\n"
         "    [[ $word == = ]] && word= before=--${before#--}\n"
         "    ((COMP_CWORD > 1)) && subcommand=${COMP_WORDS[1]}\n"
         "    case $subcommand in");
    for (const Subcommand *const *subcommand = SUBCOMMANDS + 1; *subcommand; subcommand++)
        print_subcommand_case(*subcommand);
    print_subcommand_case(SUBCOMMANDS[0]);
    puts("    esac\n"
         "    [[ $word == -* ]] && words=$options files=\n"
         "    case $before in\n"
         "    -o | --output | --allocator) words= files=yes ;;");
    print_value_cases();
    puts("    esac\n"
         "    local match\n"
         "    COMPREPLY=()\n"
         "    while IFS= read -r match; do COMPREPLY+=(\"$match\"); done < <(\n"
         "        compgen -W \"$words\" -- \"$word\"\n"
         "        [[ $files ]] && compgen -f -- \"$word\"\n"
         "    )\n"
         "}\n"
         "complete -o filenames -F _heapscope heapscope");
    return EXIT_DONE;
}

const Subcommand COMPLETION_SUBCOMMAND = {
    .name = "completion",
    .usage = "",
    .summary = "Print a completion script for bash.",
    .run = run_completion,
};
