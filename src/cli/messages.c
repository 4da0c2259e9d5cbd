/* Results go to standard output. Warnings, errors and progress go to standard error. */
#include <unistd.h>

#include "cli.h"
#include "heapscope/base/arith.h"
#include "heapscope/words/markup.h"

static const double PATIENCE = 0.4, REFRESH = 0.1; /* seconds */

/* The state of the last line of standard error, of which there is one. */
static struct {
    double started, drawn, heard;
    bool is_showing;
} meter;

static bool show_progress(void *context, const char *doing, uint64_t done, uint64_t total)
{
    (void)context;
    const double now = clock_seconds();
    if (!doing || (now - meter.heard > 1 && !meter.is_showing))
        meter.started = now; /* this is new work */
    meter.heard = now;
    if (now - meter.started < PATIENCE || now - meter.drawn < REFRESH)
        return true;
    meter.drawn = now;
    meter.is_showing = true;
    fprintf(stderr, total ? "\r%s %3.0f%%  " : "\r%s...  ", doing, 100 * ratio_of(done, total));
    return true;
}

Progress cli_progress(void)
{
    return (Progress){isatty(STDERR_FILENO) ? show_progress : NULL, NULL};
}

void cli_end_progress(void)
{
    if (meter.is_showing)
        fprintf(stderr, "\r%24s\r", "");
    meter.is_showing = false;
    meter.heard = 0;
}

static void complain(const char *kind, const char *message)
{
    Text line = {0};
    cli_end_progress();
    text_addf(&line, "heapscope: %s", kind);
    text_add_safely(&line, message);
    fprintf(stderr, "%s\n", text_string(&line));
    text_free(&line);
}

int cli_fail(const Error *error)
{
    complain("", error->message);
    return EXIT_BAD_INPUT;
}

int cli_fail_usage(const Error *error)
{
    complain("", error->message);
    return EXIT_USAGE;
}

void cli_warn(Words *warnings)
{
    for (size_t i = 0; i < warnings->count; i++)
        complain("warning: ", warnings->items[i]);
    words_free(warnings);
}

void cli_print(Text *markup)
{
    cli_end_progress();
    markup_print(stdout, text_string(markup), display_of(stdout));
    text_free(markup);
}
