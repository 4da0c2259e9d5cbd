/* Files that users take for traces: what each is, and what to use in its place. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "line.h"
#include "log.h"

enum { LINES_JUDGED = 40 };

#define USE_INSTEAD "Use heapscope record PROGRAM, or valgrind --trace-malloc=yes"

static bool begins_json(const char *line)
{
    line = line_skip_blanks(line);
    if (*line == '[')
        line = line_skip_blanks(line + 1);
    if (*line != '{')
        return false;
    line = line_skip_blanks(line + 1);
    return !*line || *line == '"';
}

/* "v 10400 3": the versions of heaptrack and of its format. */
static bool begins_heaptrack(const Log *log)
{
    const char *const first = log_early_line(log, 0);
    return log->early_lines.count > 1 && string_starts_with(first, "v ") &&
           isxdigit((unsigned char)first[2]) &&
           !first[2 + strspn(first + 2, "0123456789abcdef ")] &&
           strchr("xXI", *log_early_line(log, 1));
}

static bool explain_line(const char *line, bool after_fence, Error *error)
{
    if (string_starts_with(line, "time_unit: ") || string_starts_with(line, "Massif arguments:"))
        error_format(error, "this is a profile by valgrind's massif, which holds totals and not "
                            "the calls. " USE_INSTEAD);
    else if (string_starts_with(line, "MOST CALLS TO ALLOCATION FUNCTIONS"))
        error_format(error, "this is a report by heaptrack, which holds totals and not the "
                            "calls. " USE_INSTEAD);
    else if (begins_json(line))
        error_format(error, "this is JSON %s. If it is a snapshot, remove all but the JSON",
                     after_fence ? "in a Markdown fence" : "after a comment or other text");
    else if (log_shows_call(line) && strstr(line, "0x") && line[strcspn(line, "(=#")] == '(')
        error_format(error, "this looks like a log of allocator calls, but not as valgrind, ltrace "
                            "or mtrace writes one. " USE_INSTEAD);
    else
        return false;
    return true;
}

void log_explain_refusal(const Log *log, const char *file, Error *error)
{
    if (log->early_lines.count > 0 && begins_heaptrack(log)) {
        error_format(error, "%s is heaptrack's data, which heapscope does not read. " USE_INSTEAD,
                     file);
        return;
    }
    bool after_fence = false;
    for (size_t i = 0; i < log->early_lines.count && i < LINES_JUDGED; i++) {
        const char *const line = line_skip_blanks(log_early_line(log, i));
        if (explain_line(line, after_fence, error)) {
            error_prefix(error, "%.400s:%" PRIu64 ": ", file, log->early_lines.items[i].number);
            return;
        }
        after_fence |= string_starts_with(line, "```") || string_starts_with(line, "~~~");
    }
}
