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

#include "log.h"

typedef struct {
    uint64_t thread; /* 0 if the log names none */
    const char *function;
    size_t length;
    const char *arguments; /* at their bracket, or NULL on a line that resumes a call */
    bool returned;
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

static bool scan_line(const char *text, Line *line)
{
    const char *const equals = strrchr(text, '='), *const resumed = strstr(text, "<... ");
    *line = (Line){.thread = thread_of(text), .returned = equals && equals[1] == ' '};
    if (line->returned)
        (void)log_scan_number(equals + 1, &line->result); /* <void> stays 0 */
    if (resumed) {
        line->function = resumed + strlen("<... ");
        line->length = strcspn(line->function, " @");
        return true;
    }
    return scan_function(text, line) &&
           (strstr(text, " ...>") || (line->returned && equals > line->arguments));
}

static bool calls(const Line *line, const char *function)
{
    return line->length == strlen(function) && strncmp(line->function, function, line->length) == 0;
}

/* posix_memalign returns its block through a pointer, which ltrace does not follow. */
static bool scan_call(const Line *line, Call *call)
{
    return line->arguments && !calls(line, "posix_memalign") &&
           log_scan_call(line->function, line->length, line->arguments, call);
}

static bool resumes_allocator(const Line *line)
{
    return !line->arguments &&
           (calls(line, "operator") || log_is_allocator(line->function, line->length));
}

static bool claims(const char *text)
{
    Line line;
    return scan_line(text, &line) && scan_call(&line, &(Call){0});
}

/* A thread that is in no call has nothing to remember, so its place can go to another. */
static LogThread *find_thread(LogState *state, uint64_t id)
{
    LogThread *idle = NULL;
    for (LogThread *thread = state->threads; thread < state->threads + state->thread_count;
         thread++) {
        if (thread->id == id)
            return thread;
        if (!thread->in_call && !thread->is_child)
            idle = thread;
    }
    if (!idle)
        idle = state->thread_count < LOG_MAX_THREADS ? &state->threads[state->thread_count++]
                                                     : &state->threads[id % LOG_MAX_THREADS];
    *idle = (LogThread){.id = id};
    return idle;
}

/* A free counts as it begins, since another thread may be given the block before it returns. */
static LogLine begin_call(LogThread *thread, const Line *line, Call *call)
{
    const bool is_free = call->kind == CALL_FREE;
    const bool counted_already = is_free && thread->in_call && thread->call.kind == CALL_FREE &&
                                 thread->call.pointer == call->pointer;
    call->result = line->result;
    thread->call = *call;
    thread->in_call = !line->returned;
    return (is_free ? !counted_already : line->returned) ? LOG_CALL : LOG_REMARK;
}

static LogLine resume_call(LogThread *thread, const Line *line, Call *call)
{
    if (!thread->in_call || !line->returned || !resumes_allocator(line))
        return LOG_REMARK;
    thread->in_call = false;
    *call = thread->call;
    call->result = line->result;
    return call->kind == CALL_FREE ? LOG_REMARK : LOG_CALL;
}

static LogLine parse(LogState *state, const char *text, Call *call)
{
    Line line;
    if (!scan_line(text, &line)) {
        const bool tools = *text == ')' || strstr(text, "+++ ") || strstr(text, "--- ");
        return tools ? LOG_REMARK : LOG_FOREIGN;
    }
    if (calls(&line, "fork") && line.returned && line.thread)
        find_thread(state, line.result ? line.result : line.thread)->is_child = true;
    LogThread *const thread = find_thread(state, line.thread);
    if (!scan_call(&line, call))
        return resume_call(thread, &line, call);
    return thread->is_child ? LOG_OTHER_PROCESS : begin_call(thread, &line, call);
}

/* ltrace shows the calls that the program makes, but as a rule not those inside its libraries. */
const LogFormat LTRACE_LOG = {
    .tool = "ltrace", .sees_every_call = false, .claims = claims, .parse = parse};
