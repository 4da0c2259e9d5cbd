/* Other programs, run away from the terminal. Neither they nor their children outlive heapscope. */
#ifndef HEAPSCOPE_PROCESS_CHILD_H
#define HEAPSCOPE_PROCESS_CHILD_H

#include <sys/types.h>

#include "heapscope/base/progress.h"
#include "heapscope/base/text.h"
#include "heapscope/base/words.h"

/* A shell that leads a new process group, and runs a script once heapscope lets go of it or dies.
 * A zeroed Watcher is none. */
typedef struct {
    pid_t id;
    int pipe;
} Watcher;

/* The script gets `argument` as $1. */
bool watcher_start(Watcher *watcher, const char *script, const char *argument, Error *error);
/* Returns when the script has run. */
void watcher_finish(Watcher *watcher);

enum { CHILD_CHANNEL = 3 };

typedef enum {
    CHILD_OUTPUT,     /* the socket is its standard output */
    CHILD_ALL_OUTPUT, /* and its standard error */
    CHILD_ON_CHANNEL, /* the socket is its descriptor CHILD_CHANNEL */
} ChildWiring;

/* A zeroed Child is none. */
typedef struct {
    pid_t id;
    int socket; /* does not block. The child's other standard streams are /dev/null. */
    Watcher killer;
} Child;

/* The first word is looked for in PATH. `temp_path` becomes its TMPDIR, unless it is NULL. On
 * failure errno says why. */
bool child_start(Child *child, const Words *command, ChildWiring wiring, const char *temp_path,
                 Error *error);

/* Kills it and all that it started. Returns its wait status. */
int child_stop(Child *child);

/* Runs a command to its end, and adds what it prints to `output`. Fails if it cannot be started,
 * is stopped through `progress`, or exits with a status other than 0; only in the last case is the
 * error's message empty. */
bool child_run(const Words *command, ChildWiring wiring, const char *temp_path, Text *output,
               const Progress *progress, Error *error);

/* The second half of child_run, for a child that was left to work meanwhile. */
bool child_finish(Child *child, Text *output, const Progress *progress, Error *error);

/* Whether PATH has such a program. */
bool program_exists(const char *name);

#endif
