/* glibc's mtrace:
 *
 *     = Start
 *     @ ./demo:[0x120e] + 0x5650a0 0x18      an allocation
 *     @ ./demo:[0x124f] < 0x5650a0           a realloc, from here
 *     @ ./demo:[0x124f] > 0x5650e0 0xfa0     to here
 *     @ ./demo:[0x12df] ! 0x5650e0 0xfffff   a realloc that failed
 *     @ ./demo:[0x136c] - 0x5650e0           a free
 */
#include <string.h>

#include "log.h"

/* False unless the line is an event. `call` gets the address as its result. */
static bool scan_event(const char *line, char *sign, Call *call)
{
    const char *const caller_end = *line == '@' ? strrchr(line, ']') : NULL;
    const char *cursor = caller_end ? caller_end + 1 : line;
    cursor += strspn(cursor, " \t");
    *sign = *cursor;
    *call = (Call){0};
    if (!*sign || !strchr("+-<>!", *sign))
        return false;
    cursor = log_scan_number(cursor + 1, &call->result);
    if (cursor && *sign != '-' && *sign != '<')
        cursor = log_scan_number(cursor, &call->size);
    return cursor && !cursor[strspn(cursor, " \t")];
}

static bool claims(const char *line)
{
    char sign;
    Call call;
    return string_starts_with(line, "= Start") || (*line == '@' && scan_event(line, &sign, &call));
}

typedef struct {
    uint64_t resized; /* the address on a < line, until the > line */
    bool has_started;
    WarningCount restarts;
} Mtrace;

/* A forked child inherits what its parent has not yet written, "= Start" included, and writes it
 * again with its own calls. A parent that waits for its children comes last. */
static void start(Log *log)
{
    Mtrace *const mtrace = log->state;
    if (mtrace->has_started) {
        warning_count(&mtrace->restarts, log->line, 0);
        converter_free(&log->converter);
        trace_free(log->trace);
        log->converter = (CallConverter){.trace = log->trace, .sees_every_call = true};
    }
    mtrace->has_started = true;
    mtrace->resized = 0;
}

static void take_other_line(Log *log, const char *line)
{
    const char *const first = line + strspn(line, " \t");
    if (strstr(line, "= Start"))
        start(log);
    else if (*first == '@' || (*first && strchr("+-<>!", *first) && strstr(first, " 0x")))
        log_skip(log, LOG_NOT_UNDERSTOOD);
    else if (*first != '=')
        log_skip_unknown(log, line);
}

static void take_line(Log *log, const char *line)
{
    Mtrace *const mtrace = log->state;
    char sign;
    Call call;
    if (!scan_event(line, &sign, &call)) {
        take_other_line(log, line);
        return;
    }
    const uint64_t address = call.result;
    switch (sign) {
    case '<':
        mtrace->resized = address;
        return;
    case '>':
        call.kind = CALL_REALLOC;
        call.pointer = mtrace->resized;
        mtrace->resized = 0;
        break;
    case '!':
        call = (Call){.kind = CALL_REALLOC, .pointer = address, .size = call.size};
        break;
    case '-':
        call = (Call){.kind = CALL_FREE, .pointer = address};
        break;
    default:
        call.kind = CALL_MALLOC;
    }
    log_add_call(log, call);
}

static void finish(Log *log)
{
    const Mtrace *const mtrace = log->state;
    warning_add(&mtrace->restarts, log->file, log->warnings,
                "the log starts again, as it does after a fork, so only its last part is read");
}

const LogFormat MTRACE_LOG = {.tool = "mtrace",
                              .sees_every_call = true,
                              .state_size = sizeof(Mtrace),
                              .claims = claims,
                              .take_line = take_line,
                              .finish = finish};
