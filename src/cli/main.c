#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"
#include "heapscope/base/bundle.h"
#include "heapscope/design/layout.h"

static const Subcommand *find_subcommand(const char *name)
{
    for (const Subcommand *const *subcommand = SUBCOMMANDS + 1; name && *subcommand; subcommand++)
        if (string_equals((*subcommand)->name, name))
            return *subcommand;
    return NULL;
}

/* Without a subcommand, a word that is no file is most likely one, mistyped or out of place. */
static bool is_stray_subcommand(const char *word, Error *error)
{
    if (!word || access(word, F_OK) == 0 || bundle_find(BUNDLED_TRACES, word))
        return false;
    Words names = {0};
    for (const Subcommand *const *subcommand = SUBCOMMANDS + 1; *subcommand; subcommand++)
        words_add(&names, (*subcommand)->name);
    const char *nearest = strpbrk(word, "./") ? NULL : words_nearest(&names, word);
    if (nearest && string_equals(nearest, word))
        error_format(error, "the subcommand comes before the options: heapscope %s ...", word);
    else if (nearest)
        error_format(error, "there is no file or subcommand '%s'. Did you mean '%s'?", word,
                     nearest);
    words_free(&names);
    return nearest != NULL;
}

static bool check_operands(const Subcommand *subcommand, const Invocation *invocation, Error *error)
{
    const size_t count = invocation->operands.count;
    const char *space = *subcommand->name ? " " : "";
    if (subcommand == SUBCOMMANDS[0] && is_stray_subcommand(invocation->operands.items[0], error))
        return false;
    if (subcommand == SUBCOMMANDS[0] && count > 1 &&
        string_ends_with(invocation->operands.items[0], ".c"))
        return FAIL(
            error,
            "too many arguments. To run an allocator on a trace, put --allocator before %.200s",
            invocation->operands.items[0]);
    if (count < subcommand->fewest_operands || count > subcommand->most_operands)
        return FAIL(error, "too %s arguments. Usage: heapscope%s%s %s",
                    count < subcommand->fewest_operands ? "few" : "many", space, subcommand->name,
                    subcommand->usage);
    return true;
}

static void warn_of_adjustments(const Settings *settings)
{
    Words phrases = {0}, warnings = {0};
    layout_list_adjustments(settings, &phrases);
    for (size_t i = 0; i < phrases.count; i++) {
        Error sentence;
        error_format(&sentence, "in this design %s", phrases.items[i]);
        words_add(&warnings, sentence.message);
    }
    words_free(&phrases);
    cli_warn(&warnings);
}

static int run(const Subcommand *subcommand, char **arguments, Invocation *invocation)
{
    Error error;
    Text text = {0};
    if (!cli_parse(subcommand, arguments, invocation, &error))
        return cli_fail_usage(&error);
    if (subcommand->takes_design)
        warn_of_adjustments(&invocation->settings);
    if (invocation->wants_help)
        cli_add_help(&text, subcommand);
    else if (invocation->wants_version)
        text_add(&text, "heapscope " HEAPSCOPE_VERSION "\n");
    else
        return check_operands(subcommand, invocation, &error) ? subcommand->run(invocation)
                                                              : cli_fail_usage(&error);
    cli_print(&text);
    return EXIT_DONE;
}

static void do_nothing(int number)
{
    (void)number;
}

/* A closed pipe or a file that is too large then fails a write, which is reported, instead of
 * killing the process. A handler, unlike SIG_IGN, is not passed on to a program that `record` runs.
 */
static void survive(int number)
{
    struct sigaction action;
    if (sigaction(number, NULL, &action) != 0 || action.sa_handler == SIG_IGN)
        return;
    action.sa_handler = do_nothing;
    sigaction(number, &action, NULL);
}

int main(int argc, char **argv)
{
    if (argc < 1)
        return EXIT_USAGE;
    setlocale(LC_CTYPE, ""); /* and no more, so that numbers are written the same everywhere */
    survive(SIGPIPE);
    survive(SIGXFSZ);

    static char help_option[] = "--help";
    if (argc > 1 && argc < 4 && string_equals(argv[1], "help")) { /* "help run" is "run --help" */
        argv[1] = argv[argc - 1];
        argv[argc - 1] = help_option;
    }
    const Subcommand *named = find_subcommand(argv[1]);
    Invocation invocation = {.program = argv[0]};
    const int status = run(named ? named : SUBCOMMANDS[0], argv + (named ? 2 : 1), &invocation);
    cli_free(&invocation);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    Error error;
    error_format(&error, "cannot write standard output: %s", strerror(errno));
    return cli_fail(&error);
}
