#include "log.h"

#include <inttypes.h>

#include "heapscope/trace/call_converter.h"
#include "line.h"

/* Far more than a program prints before it first allocates, yet read in a moment. */
enum { LINES_SOUGHT = 100000 };

static const LogFormat *const FORMATS[LOG_FORMAT_COUNT] = {&MTRACE_LOG, &VALGRIND_LOG, &LTRACE_LOG};

bool log_recognise(Log *log, const char *line, uint64_t line_number)
{
    for (size_t i = 0; i < LOG_FORMAT_COUNT; i++) {
        if (FORMATS[i]->claims(line)) {
            log->format = i;
            log->state = (LogState){0};
            return true;
        }
        if (FORMATS[i]->parse(&log->state, line, &(Call){0}) == LOG_FOREIGN &&
            *line_skip_blanks(line))
            warning_count(&log->foreign_lines[i], line_number, 0);
    }
    return false;
}

bool log_seek(Log *log, Input *input, char **line)
{
    Error ignored;
    while (input_line_number(input) < LINES_SOUGHT &&
           input_next_line(input, line, &ignored) == INPUT_LINE)
        if (log_recognise(log, *line, input_line_number(input)))
            return true;
    return false;
}

static bool take_line(Log *log, CallConverter *converter, const char *line, const Input *input,
                      Error *error)
{
    const uint64_t number = input_line_number(input);
    Call call;
    switch (FORMATS[log->format]->parse(&log->state, line, &call)) {
    case LOG_CALL:
        log->has_calls = true;
        if (converter_add(converter, call, number, error))
            return true;
        error_prefix(error, "%s:%" PRIu64 ": ", input_name(input), number);
        return false;
    case LOG_OTHER_PROCESS:
        warning_count(&log->other_processes, number, 0);
        break;
    case LOG_FOREIGN:
        if (*line_skip_blanks(line))
            warning_count(&log->foreign_lines[log->format], number, 0);
        break;
    case LOG_REMARK:
        break;
    }
    return true;
}

static bool take_lines(Log *log, CallConverter *converter, char *line, Input *input, Error *error)
{
    InputStatus status = INPUT_LINE;
    for (; status == INPUT_LINE; status = input_next_line(input, &line, error))
        if (!take_line(log, converter, line, input, error))
            return false;
    const LogFormat *const format = FORMATS[log->format];
    return status == INPUT_END && (log->has_calls || !format->if_no_calls ||
                                   FAIL(error, "%s is a log of %s with no allocator calls: %s",
                                        input_name(input), format->tool, format->if_no_calls));
}

bool log_read(Log *log, char *line, Input *input, Trace *trace, Words *warnings, Error *error)
{
    const LogFormat *const format = FORMATS[log->format];
    CallConverter converter = {.trace = trace, .sees_every_call = format->sees_every_call};
    const bool read = take_lines(log, &converter, line, input, error);
    if (read) {
        const char *const file = input_name(input);
        text_addf(&trace->description, "Read from a log of %s.", format->tool);
        warning_add(&log->foreign_lines[log->format], file, warnings,
                    "skipped a line that %s did not write", format->tool);
        warning_add(&log->other_processes, file, warnings, "skipped a call by another process");
        converter_warn(&converter, file, warnings);
    }
    converter_free(&converter);
    return read;
}
