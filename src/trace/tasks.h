/* ltrace -f numbers threads and processes alike, as tasks. Threads share the program's heap and
 * children do not, but what a task was may show only after its calls. So events are kept until the
 * log ends. */
#ifndef HEAPSCOPE_TRACE_TASKS_H
#define HEAPSCOPE_TRACE_TASKS_H

#include "log.h"

typedef enum {
    TASK_CALLS,        /* the allocator */
    TASK_IS_CHILD,     /* fork, clone or wait has given its number */
    TASK_MAKES_THREAD, /* whose number the log does not give */
    TASK_EXECS,
    TASK_EXITS,
    TASK_GETS_SIGCHLD,
    TASK_APPEARS,
    TASK_WAITS, /* keeps the place of a call that has not returned yet */
} TaskEventKind;

typedef struct {
    TaskEventKind kind;
    NameId task;
    uint64_t line;
    Call call;
} TaskEvent;

typedef enum { ROLE_UNKNOWN, ROLE_THREAD, ROLE_CHILD } TaskRole;

typedef struct {
    uint64_t id;
    TaskRole role;
    bool follows_child; /* it appeared after one, which may have made it */
    bool in_call;       /* which began on one line and will return on another */
    Call call;
    uint64_t call_line;
    size_t reserved; /* 1 + the place in `events` where that call belongs, or 0 for the end */
} Task;

/* A zeroed Tasks is empty. */
typedef struct {
    Names ids; /* an id is interned as a name is, to get its place in `tasks` */
    ARRAY(Task) tasks;
    ARRAY(TaskEvent) events;
} Tasks;

/* Both fail the log if memory runs out. `task` is then NULL_NAME, and an event of it is dropped. */
NameId tasks_find(Tasks *tasks, Log *log, uint64_t id);
void tasks_add_event(Tasks *tasks, Log *log, NameId task, TaskEventKind kind, Call call);

/* Gives the log the calls of the first process and its threads. */
void tasks_replay(Tasks *tasks, Log *log);
void tasks_free(Tasks *tasks);

#endif
