/* What a subcommand is made of. Parsing, --help and shell completion all read these tables. */
#ifndef HEAPSCOPE_CLI_CLI_H
#define HEAPSCOPE_CLI_CLI_H

#include <stdbool.h>
#include <stdint.h>

#include "heapscope/base/array.h"
#include "heapscope/base/error.h"
#include "heapscope/base/progress.h"
#include "heapscope/base/text.h"
#include "heapscope/base/words.h"
#include "heapscope/design/settings.h"

typedef enum { EXIT_DONE, EXIT_BAD_INPUT, EXIT_USAGE } ExitStatus;

typedef struct {
    const char *name;  /* "output", for --output. A row with NULL here ends a table. */
    char letter;       /* 'o', for -o, or 0 */
    const char *value; /* "FILE", or NULL if it takes none */
    const char *help;
} Option;

typedef struct {
    const char *name, *value;
} GivenOption;

typedef struct {
    const char *program;        /* argv[0] */
    ARRAY(GivenOption) options; /* in the order given */
    ARRAY(char *) operands;     /* followed by NULL, as execvp wants */
    Settings settings;          /* --preset, with the settings' own options on top */
    Text design;                /* the same, as words to put on top of a snapshot's settings */
    Text changes;               /* those words without the preset */
    bool walk, strict, wants_help, wants_version;
} Invocation;

typedef struct {
    const char *name;
    const char *usage; /* what follows the name: "[OPTION]... TRACE..." */
    const char *summary;
    const Option *options;
    size_t fewest_operands, most_operands;
    bool takes_design;                  /* --preset, every setting, --walk and --strict */
    bool operands_end_options;          /* as for a program to run, whose options are its own */
    void (*add_help)(Text *help);       /* more for --help; may be NULL */
    void (*add_operands)(Words *words); /* what completion offers; NULL for files */
    int (*run)(const Invocation *invocation);
} Subcommand;

/* The first is heapscope without a subcommand. The list ends with NULL. */
extern const Subcommand *const SUBCOMMANDS[];
extern const Subcommand PROMPT_SUBCOMMAND, RUN_SUBCOMMAND, COMPARE_SUBCOMMAND, EXPORT_SUBCOMMAND,
    GEN_SUBCOMMAND, SHRINK_SUBCOMMAND, RECORD_SUBCOMMAND, LESSON_SUBCOMMAND, QUIZ_SUBCOMMAND,
    COMPLETION_SUBCOMMAND;

/* Options that every subcommand has, and those that come with `takes_design` beside the settings.
 */
extern const Option COMMON_OPTIONS[], DESIGN_OPTIONS[];

/* `arguments` follow the subcommand's name, and end with NULL. */
bool cli_parse(const Subcommand *subcommand, char **arguments, Invocation *invocation,
               Error *error);
void cli_free(Invocation *invocation);
void cli_add_help(Text *help, const Subcommand *subcommand);

/* Every long option that a subcommand takes, with its dashes. */
void cli_add_option_names(Words *words, const Subcommand *subcommand);

/* The last value given for an option: "" if it takes none, NULL if it was not given. */
const char *cli_option(const Invocation *invocation, const char *name);

/* Leaves `value` alone if the option was not given. */
bool cli_number_option(const Invocation *invocation, const char *name, uint64_t *value,
                       Error *error);

/* Each prints to standard error and returns the exit status that goes with it. */
int cli_fail(const Error *error);
int cli_fail_usage(const Error *error);

/* Prints the warnings to standard error, and frees them. */
void cli_warn(Words *warnings);

/* Prints markup to standard output, and frees it. */
void cli_print(Text *markup);

/* Shows long work on standard error, if that is a terminal. The functions above wipe it away. */
Progress cli_progress(void);
void cli_end_progress(void);

#endif
