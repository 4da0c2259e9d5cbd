#include "tasks.h"

#include <inttypes.h>

/* An id so far below the first one seen came later, after the ids had wrapped round. */
enum { WRAPPED_BELOW = 10000 };

typedef struct {
    Task *tasks;
    NameId program;
    uint64_t own_threads_due, other_threads_due; /* made, and not yet seen */
    NameId last_exited;                          /* since the last SIGCHLD, of unknown role */
    bool child_exited;                           /* likewise */
    bool program_exited, has_children, forks_unseen;
} Evidence;

static void fail_for_memory(const Tasks *tasks, Log *log)
{
    error_format(log->error, "out of memory after %s", number_of(tasks->events.count, "call").text);
    log_fail(log);
}

void tasks_add_event(Tasks *tasks, Log *log, NameId task, TaskEventKind kind, Call call)
{
    if (log->failed)
        return;
    if (tasks->events.count < TRACE_MAX_REQUESTS &&
        ARRAY_TRY_RESERVE(tasks->events, tasks->events.count + 1))
        tasks->events.items[tasks->events.count++] = (TaskEvent){kind, task, log->line, call};
    else
        fail_for_memory(tasks, log);
}

NameId tasks_find(Tasks *tasks, Log *log, uint64_t id)
{
    NameId task;
    if (!ARRAY_TRY_RESERVE(tasks->tasks, tasks->tasks.count + 1) ||
        !names_intern_number(&tasks->ids, id, &task, log->error)) {
        fail_for_memory(tasks, log);
        return NULL_NAME;
    }
    if (task == tasks->tasks.count) {
        tasks->tasks.items[tasks->tasks.count++] = (Task){.id = id};
        tasks_add_event(tasks, log, task, TASK_APPEARS, (Call){0});
    }
    return task;
}

/* Ids count upwards, and the program need not be the first to make a call. */
static NameId find_program(const Tasks *tasks)
{
    const Task *const items = tasks->tasks.items;
    NameId program = NULL_NAME;
    for (NameId i = 0; i < tasks->tasks.count; i++)
        if (items[i].role != ROLE_CHILD &&
            (program == NULL_NAME ||
             (items[i].id < items[program].id && items[program].id - items[i].id < WRAPPED_BELOW)))
            program = i;
    return program;
}

static void weigh_arrival(Evidence *evidence, Task *task)
{
    const bool own = evidence->own_threads_due > 0, other = evidence->other_threads_due > 0;
    task->follows_child = evidence->has_children;
    if (task->role != ROLE_UNKNOWN || own == other)
        return;
    task->role = own ? ROLE_THREAD : ROLE_CHILD;
    --*(own ? &evidence->own_threads_due : &evidence->other_threads_due);
}

static void weigh_sigchld(Evidence *evidence)
{
    if (!evidence->child_exited && evidence->last_exited != NULL_NAME) {
        evidence->tasks[evidence->last_exited].role = ROLE_CHILD;
        evidence->forks_unseen = true;
    }
    evidence->last_exited = NULL_NAME;
    evidence->child_exited = false;
    evidence->has_children = true;
}

static void weigh(Evidence *evidence, const TaskEvent *event)
{
    Task *const task = &evidence->tasks[event->task];
    if (evidence->program_exited && task->role == ROLE_UNKNOWN)
        task->role = ROLE_CHILD; /* no thread outlives its process */
    evidence->has_children |= task->role == ROLE_CHILD;
    if (event->kind == TASK_APPEARS) {
        weigh_arrival(evidence, task);
    } else if (event->kind == TASK_MAKES_THREAD) {
        ++*(task->role == ROLE_CHILD ? &evidence->other_threads_due : &evidence->own_threads_due);
    } else if (event->kind == TASK_GETS_SIGCHLD) {
        weigh_sigchld(evidence);
    } else if (event->kind == TASK_EXITS) {
        evidence->program_exited |= event->task == evidence->program;
        evidence->child_exited |= task->role == ROLE_CHILD;
        if (task->role == ROLE_UNKNOWN)
            evidence->last_exited = event->task;
    }
}

static Evidence assign_roles(Tasks *tasks)
{
    Evidence evidence = {.tasks = tasks->tasks.items, .last_exited = NULL_NAME};
    const TaskEvent *const events = tasks->events.items;
    for (size_t i = 0; i < tasks->events.count; i++)
        if (events[i].kind == TASK_IS_CHILD)
            evidence.tasks[events[i].task].role = ROLE_CHILD;
    evidence.program = find_program(tasks);
    for (size_t i = 0; i < tasks->events.count; i++)
        if (events[i].kind == TASK_EXECS)
            evidence.tasks[events[i].task].role = ROLE_CHILD;
    if (evidence.program != NULL_NAME)
        evidence.tasks[evidence.program].role = ROLE_THREAD;
    for (size_t i = 0; i < tasks->events.count; i++)
        weigh(&evidence, &events[i]);
    return evidence;
}

void tasks_replay(Tasks *tasks, Log *log)
{
    const Evidence evidence = assign_roles(tasks);
    WarningCount guesses = {0};
    for (size_t i = 0; i < tasks->events.count && !log->failed; i++) {
        const TaskEvent *const event = &tasks->events.items[i];
        Task *const task = &tasks->tasks.items[event->task];
        log->line = event->line;
        if (event->kind == TASK_CALLS && task->role == ROLE_UNKNOWN) {
            task->role = evidence.forks_unseen ? ROLE_CHILD : ROLE_THREAD;
            if (evidence.forks_unseen || task->follows_child)
                warning_count(&guesses, event->line, task->id);
        }
        if (event->kind == TASK_CALLS && task->role == ROLE_CHILD)
            log_skip(log, LOG_OTHER_PROCESS);
        else if (event->kind == TASK_CALLS)
            log_add_call(log, event->call);
        else if (event->kind == TASK_EXECS && event->task == evidence.program)
            log_add_call(log, (Call){.kind = CALL_EXEC});
    }
    warning_add(&guesses, log->file, log->warnings,
                "%" PRIu64 " is taken for a %s; to be sure, have ltrace show fork and "
                "pthread_create",
                guesses.subject, evidence.forks_unseen ? "child process" : "thread");
}

void tasks_free(Tasks *tasks)
{
    names_free(&tasks->ids);
    ARRAY_FREE(tasks->tasks);
    ARRAY_FREE(tasks->events);
}
