/* ltrace, whose options put a process, a time and a caller in front of each call:
 *
 *     malloc(24)                                = 0x5650a0
 *     [pid 52] demo->realloc(0x5650a0, 40 <unfinished ...>
 *     [pid 52] <... realloc resumed> )          = 0x5650e0
 *     operator new(unsigned long)(4, 0, 0, 0)   = 0x565120
 *
 * Where one call leads to another, as new does to malloc, the innermost counts. */
#include <ctype.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "tasks.h"

enum { CLONE_MAKES_THREAD = 0x10000, TASKS_SEARCHED = 256 };

typedef struct {
    uint64_t thread; /* 0 if the log names none */
    const char *function;
    size_t length;
    const char *arguments;     /* at their bracket, or NULL on a line that resumes a call */
    bool returned, has_result; /* the second, if that is a number or <void> */
    uint64_t result;
} Line;

static uint64_t thread_of(const char *line)
{
    const char *const label = strstr(line, "[pid ");
    uint64_t thread;
    const char *const end = log_scan_number(label ? label + strlen("[pid ") : line, &thread);
    return end && *end == (label ? ']' : ' ') ? thread : 0;
}

static bool is_name_character(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

/* The name stands before the first bracket, or before an @library there. */
static bool scan_function(const char *text, Line *line)
{
    const char *end = text + strcspn(text, "(#");
    if (*end != '(')
        return false;
    const char *const demangled = strstr(text, "operator ");
    if (demangled && demangled < end) {
        line->function = demangled;
        line->length = (size_t)(end - demangled);
        line->arguments = strchr(end + 1, '(');
        return line->arguments != NULL;
    }
    line->arguments = end;
    for (const char *at = end; at > text && at[-1] != ' ' && at[-1] != '>'; at--)
        if (at[-1] == '@')
            end = at - 1;
    line->function = end;
    while (line->function > text && is_name_character(line->function[-1]))
        line->function--;
    line->length = (size_t)(end - line->function);
    return true;
}

/* What may follow a result is the time that the call took: <0.000508>. */
static bool scan_result(const char *text, uint64_t *result)
{
    text += strspn(text, " \t");
    const char *end = string_starts_with(text, "<void>") ? text + strlen("<void>")
                                                         : log_scan_number(text, result);
    if (!end)
        return false;
    end += strspn(end, " \t");
    return !*end || (*end == '<' && isdigit((unsigned char)end[1]));
}

static bool scan_line(const char *text, Line *line)
{
    const char *const equals = strrchr(text, '='), *const resumed = strstr(text, "<... ");
    *line = (Line){.thread = thread_of(text), .returned = equals != NULL};
    line->has_result = equals && scan_result(equals + 1, &line->result);
    if (resumed) {
        line->function = resumed + strlen("<... ");
        line->length = strcspn(line->function, " @");
        return true;
    }
    if (!scan_function(text, line))
        return false;
    if (strstr(text, " ...>")) {
        line->returned = false;
        return true;
    }
    /* A wrapper that prints its calls gives free no result. */
    if (!equals && string_starts_with(line->function, "free(0x") &&
        string_equals(line->arguments + strcspn(line->arguments, ")"), ")"))
        line->returned = line->has_result = true;
    return line->returned && (!equals || equals > line->arguments);
}

static bool calls(const Line *line, const char *function)
{
    return line->length == strlen(function) && strncmp(line->function, function, line->length) == 0;
}

/* posix_memalign returns its block through a pointer, which ltrace does not follow. */
static bool scan_call(const Line *line, Call *call)
{
    return line->arguments && (line->has_result || !line->returned) &&
           !calls(line, "posix_memalign") &&
           log_scan_call(line->function, line->length, line->arguments, call);
}

static bool names_allocator(const Line *line)
{
    return calls(line, "operator") || log_is_allocator(line->function, line->length);
}

static bool tells_of_exit(const char *text)
{
    return strstr(text, "+++ exited (status ") || strstr(text, "+++ killed by ");
}

static bool claims(const char *text)
{
    Line line;
    if (!scan_line(text, &line))
        return strstr(text, "+++ exited (status ") != NULL;
    return scan_call(&line, &(Call){0}) && !string_ends_with(text, ")");
}

/* If another thread is given the old block of a realloc, that realloc has happened by now. */
static void reserve_for_realloc(Log *log, uint64_t address)
{
    Tasks *const tasks = log->state;
    const size_t count = tasks->tasks.count;
    for (size_t i = (size_t)minus_or_zero(count, TASKS_SEARCHED); address && i < count; i++) {
        Task *const task = &tasks->tasks.items[i];
        if (task->in_call && task->call.kind == CALL_REALLOC && task->call.pointer == address &&
            !task->reserved) {
            tasks_add_event(tasks, log, (NameId)i, TASK_WAITS, task->call);
            task->reserved = log->failed ? 0 : tasks->events.count;
        }
    }
}

static void end_call(Log *log, NameId id, uint64_t result)
{
    Tasks *const tasks = log->state;
    Task *const task = &tasks->tasks.items[id];
    task->in_call = false;
    task->call.result = result;
    if (task->call.kind == CALL_FREE)
        return;
    if (task->reserved) {
        tasks->events.items[task->reserved - 1] =
            (TaskEvent){TASK_CALLS, id, log->line, task->call};
    } else {
        reserve_for_realloc(log, result);
        tasks_add_event(tasks, log, id, TASK_CALLS, task->call);
    }
}

/* A free counts as it begins, since another thread may be given the block before it returns. */
static void begin_call(Log *log, NameId id, const Line *line, Call call)
{
    Tasks *const tasks = log->state;
    Task *const task = &tasks->tasks.items[id];
    const bool counted_already =
        task->in_call && task->call.kind == CALL_FREE && task->call.pointer == call.pointer;
    if (call.kind == CALL_FREE && !counted_already)
        tasks_add_event(tasks, log, id, TASK_CALLS, call);
    *task = (Task){.id = task->id, .in_call = true, .call = call, .call_line = log->line};
    if (line->returned)
        end_call(log, id, line->result);
}

static bool calls_any(const Line *line, const char *const *functions)
{
    while (*functions && !calls(line, *functions))
        functions++;
    return *functions != NULL;
}

static bool clone_makes_thread(const Line *line)
{
    const char *cursor = line->arguments;
    uint64_t flags = 0;
    for (int i = 0; i < 3 && cursor && *cursor; i++) /* the flags come third */
        cursor = log_scan_number(cursor + 1, &flags);
    return cursor && (flags & CLONE_MAKES_THREAD);
}

static void take_other_call(Log *log, NameId id, const Line *line)
{
    static const char *const FORKS[] = {"fork", "vfork", "_Fork", "forkpty", NULL};
    static const char *const WAITS[] = {"wait", "waitpid", "wait3", "wait4", NULL};
    Tasks *const tasks = log->state;
    const bool clones = calls(line, "clone") && line->arguments;
    const bool makes_thread = calls(line, "pthread_create") || calls(line, "thrd_create") ||
                              (clones && clone_makes_thread(line));
    if (makes_thread && line->arguments)
        tasks_add_event(tasks, log, id, TASK_MAKES_THREAD, (Call){0});
    if (makes_thread || !line->thread || !line->has_result || line->result > INT32_MAX)
        return;
    const bool forks = calls_any(line, FORKS);
    if (line->result ? forks || clones || calls_any(line, WAITS) : forks)
        tasks_add_event(tasks, log, line->result ? tasks_find(tasks, log, line->result) : id,
                        TASK_IS_CHILD, (Call){0});
}

static void take_remark(Log *log, const char *text)
{
    Tasks *const tasks = log->state;
    const TaskEventKind kind = tells_of_exit(text)                  ? TASK_EXITS
                               : strstr(text, "--- Called exec() ") ? TASK_EXECS
                               : strstr(text, "--- SIGCHLD ")       ? TASK_GETS_SIGCHLD
                                                                    : TASK_WAITS;
    if (kind != TASK_WAITS)
        tasks_add_event(tasks, log, tasks_find(tasks, log, thread_of(text)), kind, (Call){0});
    if (log_shows_call(text) || (kind == TASK_WAITS && *text != ')' && !strstr(text, "--- SIG")))
        log_skip_unknown(log, text);
}

static void take_line(Log *log, const char *text)
{
    Tasks *const tasks = log->state;
    Line line;
    Call call;
    if (!scan_line(text, &line)) {
        take_remark(log, text);
        return;
    }
    const NameId id = tasks_find(tasks, log, line.thread);
    if (log->failed)
        return;
    if (scan_call(&line, &call))
        begin_call(log, id, &line, call);
    else if (!names_allocator(&line))
        take_other_call(log, id, &line);
    else if (line.arguments || (line.returned && !line.has_result))
        log_skip(log, LOG_NOT_UNDERSTOOD);
    else if (line.returned && tasks->tasks.items[id].in_call)
        end_call(log, id, line.result);
    if (!names_allocator(&line) && !strchr(text, '"') && log_shows_call(text))
        log_skip(log, LOG_NOT_UNDERSTOOD); /* behind words of the program's that hold a bracket */
}

static void finish(Log *log)
{
    Tasks *const tasks = log->state;
    if (!log->failed)
        tasks_replay(tasks, log);
    for (size_t i = 0; i < tasks->tasks.count; i++) {
        const Task *const task = &tasks->tasks.items[i];
        if (task->in_call && task->call.kind != CALL_FREE && task->role != ROLE_CHILD)
            warning_count(&log->skipped[LOG_NO_RESULT], task->call_line, 0);
    }
    tasks_free(tasks);
}

/* ltrace shows the calls that the program makes, but as a rule not those inside its libraries. */
const LogFormat LTRACE_LOG = {
    .tool = "ltrace",
    .sees_every_call = false,
    .if_no_calls = "add -x malloc+calloc+realloc+free to see those inside the C library",
    .state_size = sizeof(Tasks),
    .claims = claims,
    .take_line = take_line,
    .finish = finish};
