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

static LogLine parse(LogState *state, const char *line, Call *call)
{
    LogThread *const thread = &state->threads[0];
    char sign;
    if (!scan_event(line, &sign, call))
        return string_starts_with(line, "= ") ? LOG_REMARK : LOG_FOREIGN;
    const uint64_t address = call->result;
    switch (sign) {
    case '<':
        thread->call.pointer = address;
        return LOG_REMARK;
    case '>':
        call->kind = CALL_REALLOC;
        call->pointer = thread->call.pointer;
        thread->call.pointer = 0;
        break;
    case '!':
        *call = (Call){.kind = CALL_REALLOC, .pointer = address, .size = call->size};
        break;
    case '-':
        *call = (Call){.kind = CALL_FREE, .pointer = address};
        break;
    default:
        call->kind = CALL_MALLOC;
    }
    return LOG_CALL;
}

const LogFormat MTRACE_LOG = {
    .tool = "mtrace", .sees_every_call = true, .claims = claims, .parse = parse};
