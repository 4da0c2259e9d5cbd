/* valgrind --trace-malloc=yes:
 *
 *     ==51== Memcheck, a memory error detector
 *     --51-- malloc(24) = 0x4A41090
 *     --51-- realloc(0x0,10)malloc(10) = 0x4A42130     one call hands over to another
 *     --51-- malloc(300000000)Warning: set address...  a message cuts in
 *     --51--  = 0x4E41040
 */
#include <string.h>

#include "log.h"

/* Finds "--PID--" or "==PID==" and returns what follows. It may have a time in it, and may come
 * after words of the program's that ended no line. */
static const char *after_mark(const char *line, const char *fence, uint64_t *process)
{
    for (const char *mark = line; (mark = strstr(mark, fence)) != NULL; mark++) {
        const char *const inside = mark + 2, *const end = inside + strspn(inside, "0123456789:. ");
        const char *digits = end;
        while (digits > inside && digits[-1] != ' ')
            digits--;
        if (string_starts_with(end, fence) && log_scan_number(digits, process) == end)
            return end + 2 + strspn(end + 2, " \t");
    }
    return NULL;
}

/* Reads calls for as long as they follow each other, keeping the last. */
static const char *scan_calls(const char *cursor, LogThread *thread)
{
    for (;;) {
        const size_t length = strcspn(cursor, "( ");
        Call call;
        const char *end = log_scan_call(cursor, length, cursor + length, &call);
        if (!end || !(end = strchr(end, ')')))
            return cursor;
        thread->call = call;
        thread->in_call = true;
        cursor = end + 1;
    }
}

static bool claims(const char *line)
{
    uint64_t process;
    const char *const calls = after_mark(line, "--", &process);
    return (string_starts_with(line, "==") && after_mark(line, "==", &process)) ||
           (calls && scan_calls(calls, &(LogThread){0}) != calls);
}

/* valgrind runs one thread at a time, so the first process needs only one LogThread. */
static LogLine parse(LogState *state, const char *line, Call *call)
{
    LogThread *const first = &state->threads[0];
    uint64_t process;
    const char *cursor = after_mark(line, "--", &process);
    if (!cursor && !after_mark(line, "==", &process))
        return LOG_FOREIGN;
    if (!first->id)
        first->id = process;
    if (!cursor)
        return LOG_REMARK;
    if (process != first->id)
        return scan_calls(cursor, &(LogThread){0}) != cursor ? LOG_OTHER_PROCESS : LOG_REMARK;

    cursor = scan_calls(cursor, first);
    cursor += strspn(cursor, " \t");
    const bool returned = first->call.kind == CALL_FREE ||
                          (*cursor == '=' && log_scan_number(cursor + 1, &first->call.result));
    if (!first->in_call || !returned)
        return LOG_REMARK;
    first->in_call = false;
    *call = first->call;
    return LOG_CALL;
}

const LogFormat VALGRIND_LOG = {.tool = "valgrind",
                                .sees_every_call = true,
                                .if_no_calls = "run valgrind with --trace-malloc=yes",
                                .claims = claims,
                                .parse = parse};
