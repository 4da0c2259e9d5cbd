/* valgrind --trace-malloc=yes. A call and its result are printed apart, so anything may cut in:
 *
 *     ==51== Memcheck, a memory error detector
 *     --51-- malloc(24) = 0x4A41090
 *     --51-- realloc(0x0,10)malloc(10) = 0x4A42130     one call hands over to another
 *     --51-- malloc(300000000)Warning: set address...  a message
 *     --51--  = 0x4E41040
 *     --51-- malloc(500)malloc(40) = 0x4A42180         another thread
 *     --51--  = 0x4A421F0                              for the 500, perhaps much later
 */
#include <ctype.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "log.h"

enum { MOST_WAITING = 512 }; /* a call for each thread, of which valgrind allows 500 */

typedef struct {
    Call call;
    uint64_t line;
} WaitingCall;

typedef struct {
    uint64_t process; /* the first, which alone is read */
    bool has_started;
    WaitingCall waiting[MOST_WAITING]; /* for their results, oldest first */
    size_t waiting_count;
    bool newest_is_running; /* no other thread has been heard of since it began */
    bool other_is_running;  /* another process is in a call */
    /* Older versions turn realloc(0, n) into malloc and realloc(p, 0) into free, and newer ones
     * give those a result of their own. This counts the first kind less the second. */
    int64_t handovers;
    uint64_t allocations;
    WarningCount uncertain, mixed_processes;
} Valgrind;

/* Reads "--PID--" or "==PID==", which may have a time in it, and returns what follows. */
static const char *scan_mark(const char *mark, uint64_t *process)
{
    if ((*mark != '-' && *mark != '=') || mark[1] != *mark)
        return NULL;
    const char *const inside = mark + 2, *const end = inside + strspn(inside, "0123456789:. ");
    const char *digits = end;
    while (digits > inside && digits[-1] != ' ')
        digits--;
    return end[0] == *mark && end[1] == *mark && log_scan_number(digits, process) == end ? end + 2
                                                                                         : NULL;
}

/* A mark may come after words of the program's that ended no line. */
static const char *find_mark(const char *text)
{
    for (uint64_t process; (text = strpbrk(text, "-=")) != NULL; text++)
        if (scan_mark(text, &process))
            return text;
    return NULL;
}

static const char *scan_call(const char *cursor, Call *call)
{
    const size_t length = log_name_length(cursor);
    const char *const end = log_scan_call(cursor, length, cursor + length, call);
    const char *const bracket = end ? end + strcspn(end, "()") : NULL;
    return bracket && *bracket == ')' ? bracket + 1 : NULL;
}

static bool claims(const char *line)
{
    const char *const mark = find_mark(line);
    uint64_t process;
    if (!mark || *mark == '=')
        return mark == line;
    const char *const rest = scan_mark(mark, &process);
    return scan_call(rest + strspn(rest, " \t"), &(Call){0}) != NULL;
}

static Call stop_waiting(Valgrind *valgrind, size_t i)
{
    WaitingCall *const place = &valgrind->waiting[i];
    const Call call = place->call;
    memmove(place, place + 1, (--valgrind->waiting_count - i) * sizeof *place);
    return call;
}

static void give_up_waiting(Log *log, size_t keep)
{
    Valgrind *const valgrind = log->state;
    while (valgrind->waiting_count > keep) {
        warning_count(&log->skipped[LOG_NO_RESULT], valgrind->waiting[0].line, 0);
        stop_waiting(valgrind, 0);
    }
}

static bool may_hand_over(Call call)
{
    return call.kind == CALL_REALLOC && (!call.pointer || !call.size);
}

static bool hands_over(Call from, Call to)
{
    if (!may_hand_over(from))
        return false;
    return from.pointer ? to.kind == CALL_FREE && to.pointer == from.pointer
                        : to.kind == CALL_MALLOC && to.size == from.size;
}

static void begin_call(Log *log, Call call)
{
    Valgrind *const valgrind = log->state;
    for (size_t i = valgrind->waiting_count; i-- > 0;) {
        const bool follows = valgrind->newest_is_running && i + 1 == valgrind->waiting_count;
        if (hands_over(valgrind->waiting[i].call, call) && (follows || valgrind->handovers >= 0)) {
            stop_waiting(valgrind, i);
            valgrind->handovers++;
            break;
        }
    }
    uint64_t bytes;
    valgrind->newest_is_running = false;
    if (call.kind == CALL_FREE) {
        log_add_call(log, call);
    } else if (checked_multiply(call.count, call.size, &bytes) && /* or no result is printed */
               !(may_hand_over(call) && valgrind->handovers > 1)) {
        give_up_waiting(log, MOST_WAITING - 1);
        valgrind->waiting[valgrind->waiting_count++] = (WaitingCall){call, log->line};
        valgrind->newest_is_running = true;
    }
}

static bool all_wait_alike(const Valgrind *valgrind)
{
    for (size_t i = 1; i < valgrind->waiting_count; i++)
        if (memcmp(&valgrind->waiting[i].call, &valgrind->waiting[0].call, sizeof(Call)) != 0)
            return false;
    return true;
}

/* The log names no threads. They take turns, so the one that has waited longest comes back first.
 */
static void end_call(Log *log, uint64_t result)
{
    Valgrind *const valgrind = log->state;
    if (valgrind->waiting_count == 0) {
        log_skip(log, LOG_NOT_UNDERSTOOD);
        return;
    }
    if (!valgrind->newest_is_running && !all_wait_alike(valgrind))
        warning_count(&valgrind->uncertain, log->line, 0);
    Call call =
        stop_waiting(valgrind, valgrind->newest_is_running ? valgrind->waiting_count - 1 : 0);
    valgrind->newest_is_running = false;
    valgrind->handovers -= may_hand_over(call);
    valgrind->allocations += result != 0;
    call.result = result;
    log_add_call(log, call);
}

static void take_result(Log *log, uint64_t result, bool is_ours)
{
    Valgrind *const valgrind = log->state;
    if (valgrind->other_is_running && valgrind->newest_is_running)
        warning_count(&valgrind->mixed_processes, log->line, 0);
    if (is_ours)
        end_call(log, result);
    else
        valgrind->other_is_running = false;
}

/* Takes calls and results up to the next mark. Only an address is the result of an allocation:
 * malloc_usable_size and a realloc that handed over to free give a decimal number. */
static bool take_calls(Log *log, const char *cursor, const char *end, bool is_ours)
{
    Valgrind *const valgrind = log->state;
    bool taken = false, after_words = false;
    while ((cursor += strspn(cursor, " \t")) < end) {
        Call call;
        uint64_t result;
        const char *next = after_words ? NULL : scan_call(cursor, &call);
        const bool awaited = is_ours ? valgrind->newest_is_running : valgrind->other_is_running;
        if (next && is_ours) {
            begin_call(log, call);
        } else if (next) {
            log_skip(log, LOG_OTHER_PROCESS);
            valgrind->other_is_running = call.kind != CALL_FREE;
        } else if (string_starts_with(cursor, "= 0x") && (awaited || !after_words) &&
                   (next = log_scan_number(cursor + 1, &result)) != NULL) {
            take_result(log, result, is_ours);
        } else if (string_starts_with(cursor, "malloc_usable_size(")) {
            next = cursor + strcspn(cursor, ")");
            next += *next != '\0';
            valgrind->newest_is_running &= !is_ours;
        } else if (!after_words && !*end && log_shows_call(cursor)) {
            log_skip(log, LOG_NOT_UNDERSTOOD);
        }
        taken |= next != NULL;
        after_words = !next;
        cursor = next ? next : cursor + 1;
    }
    return taken;
}

static void check_summary(Log *log, const char *number)
{
    const Valgrind *const valgrind = log->state;
    uint64_t stated = 0;
    for (; isdigit((unsigned char)*number) || *number == ','; number++)
        if (*number != ',')
            stated = stated * 10 + (uint64_t)(*number - '0');
    if (log->has_calls && stated != valgrind->allocations)
        warning_add(&(WarningCount){.count = 1, .first_line = log->line}, log->file, log->warnings,
                    "valgrind counted %s, but the log shows %s",
                    number_of(stated, "allocation").text,
                    number_grouped(valgrind->allocations).text);
}

/* With --trace-children, a second opening message means that the process called exec. */
static void take_message(Log *log, const char *message)
{
    static const char SUMMARY[] = "total heap usage: ";
    Valgrind *const valgrind = log->state;
    message += strspn(message, " \t");
    if (string_starts_with(message, "Command: ")) {
        give_up_waiting(log, 0);
        valgrind->newest_is_running = false;
        valgrind->allocations = 0;
        log_add_call(log, (Call){.kind = CALL_EXEC});
    } else if (string_starts_with(message, SUMMARY)) {
        check_summary(log, message + strlen(SUMMARY));
    }
}

/* What cut in may have ended the line, and then the result comes without a mark. */
static bool take_late_result(Log *log, const char *line, const char *end)
{
    const Valgrind *const valgrind = log->state;
    return (valgrind->newest_is_running || valgrind->other_is_running) &&
           string_starts_with(line + strspn(line, " "), "= 0x") &&
           take_calls(log, line, end, valgrind->newest_is_running);
}

static void take_line(Log *log, const char *line)
{
    Valgrind *const valgrind = log->state;
    const char *const end = line + strlen(line), *mark = find_mark(line);
    if (!take_late_result(log, line, mark ? mark : end) && !mark)
        log_skip_unknown(log, line);
    while (mark) {
        uint64_t process = 0;
        const char *const rest = scan_mark(mark, &process), *const next = find_mark(rest);
        if (!valgrind->has_started)
            valgrind->process = process;
        valgrind->has_started = true;
        if (*mark == '-')
            take_calls(log, rest, next ? next : end, process == valgrind->process);
        else if (process == valgrind->process)
            take_message(log, rest);
        mark = next;
    }
}

static void finish(Log *log)
{
    const Valgrind *const valgrind = log->state;
    give_up_waiting(log, 0);
    warning_add(&valgrind->uncertain, log->file, log->warnings,
                "several threads wait for this result, and it goes to the one that came first");
    warning_add(&valgrind->mixed_processes, log->file, log->warnings,
                "this result may be another process's: run valgrind with --log-file=NAME.%%p");
}

const LogFormat VALGRIND_LOG = {.tool = "valgrind",
                                .sees_every_call = true,
                                .if_no_calls = "run valgrind with --trace-malloc=yes",
                                .state_size = sizeof(Valgrind),
                                .claims = claims,
                                .take_line = take_line,
                                .finish = finish};
