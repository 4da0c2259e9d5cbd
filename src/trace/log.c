#include "log.h"

#include <inttypes.h>
#include <string.h>

#include "heapscope/base/must.h"
#include "line.h"

/* Far more than a program prints before it first allocates, yet read in a moment. */
enum { LINES_SOUGHT = 100000, BYTES_SOUGHT = 64 << 20 };

static const LogFormat *const FORMATS[] = {&MTRACE_LOG, &VALGRIND_LOG, &LTRACE_LOG, &OSTEP_LOG};

bool log_recognise(Log *log, const char *line, uint64_t line_number)
{
    ARRAY_PUSH(log->early_lines, (EarlyLine){line_number, log->early_text.length});
    text_add_bytes(&log->early_text, line, strlen(line) + 1);
    for (size_t i = 0; i < COUNT_OF(FORMATS) && !log->format; i++)
        if (FORMATS[i]->claims(line))
            log->format = FORMATS[i];
    return log->format != NULL;
}

bool log_seek(Log *log, Input *input)
{
    Error ignored;
    char *line;
    while (input_line_number(input) < LINES_SOUGHT && log->early_text.length < BYTES_SOUGHT &&
           input_next_line(input, &line, &ignored) == INPUT_LINE)
        if (log_recognise(log, line, input_line_number(input)))
            return true;
    return false;
}

void log_fail(Log *log)
{
    error_prefix(log->error, "%.400s:%" PRIu64 ": ", log->file, log->line);
    log->failed = true;
}

void log_add_call(Log *log, Call call)
{
    log->has_calls |= call.kind != CALL_EXEC;
    if (!log->failed && !converter_add(&log->converter, call, log->line, log->error))
        log_fail(log);
}

void log_skip(Log *log, LogSkip why)
{
    warning_count(&log->skipped[why], log->line, 0);
}

void log_skip_unknown(Log *log, const char *line)
{
    if (*line_skip_blanks(line))
        log_skip(log, log_shows_call(line) ? LOG_NOT_UNDERSTOOD : LOG_FOREIGN);
}

static void take_lines(Log *log, Input *input)
{
    for (size_t i = 0; i < log->early_lines.count && !log->failed; i++) {
        log->line = log->early_lines.items[i].number;
        log->format->take_line(log, log_early_line(log, i));
    }
    while (!log->failed) {
        char *line;
        const InputStatus status = input_next_line(input, &line, log->error);
        log->failed = status == INPUT_FAILED;
        if (status != INPUT_LINE)
            return;
        log->line = input_line_number(input);
        log->format->take_line(log, line);
    }
}

static bool has_content(const Log *log)
{
    const LogFormat *const format = log->format;
    if (log->has_calls || !format->if_no_calls)
        return true;
    if (log->skipped[LOG_NOT_UNDERSTOOD].count > 0)
        return FAIL(log->error, "%.400s:%" PRIu64 ": this call is not as %s writes them", log->file,
                    log->skipped[LOG_NOT_UNDERSTOOD].first_line, format->tool);
    if (log->skipped[LOG_OTHER_PROCESS].count > 0)
        return FAIL(log->error,
                    "%.400s:%" PRIu64 ": only child processes call the allocator, and they are "
                    "left out: run %s on the program itself, not on one that starts it",
                    log->file, log->skipped[LOG_OTHER_PROCESS].first_line, format->tool);
    return FAIL(log->error, "%s is %s %s log with no allocator calls: %s", log->file,
                format == &LTRACE_LOG ? "an" : "a", format->tool, format->if_no_calls);
}

static void warn_of_skips(const Log *log)
{
    const WarningCount *const skipped = log->skipped;
    warning_add(&skipped[LOG_NOT_UNDERSTOOD], log->file, log->warnings,
                "skipped what looks like an allocator call, but is not understood");
    warning_add(&skipped[LOG_NO_RESULT], log->file, log->warnings,
                "skipped a call whose result the log does not show");
    warning_add(&skipped[LOG_FOREIGN], log->file, log->warnings,
                "skipped a line that %s did not write", log->format->tool);
    warning_add(&skipped[LOG_OTHER_PROCESS], log->file, log->warnings,
                "skipped a call by another process");
    converter_warn(&log->converter, log->file, log->warnings);
}

bool log_read(Log *log, Input *input, Trace *trace, Words *warnings, Error *error)
{
    const LogFormat *const format = log->format;
    log->state = must_alloc(1, format->state_size);
    log->trace = trace;
    log->converter = (CallConverter){.trace = trace, .sees_every_call = format->sees_every_call};
    log->file = input_name(input);
    log->warnings = warnings;
    log->error = error;
    take_lines(log, input);
    format->finish(log);
    if (log->failed || !has_content(log))
        return false;
    if (trace->description.length == 0)
        text_addf(&trace->description, "Read from a log of %s.", format->tool);
    warn_of_skips(log);
    return true;
}

void log_free(Log *log)
{
    ARRAY_FREE(log->early_lines);
    text_free(&log->early_text);
    converter_free(&log->converter);
    free(log->state);
}
