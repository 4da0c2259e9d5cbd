/* Runs a session on whichever front end suits: the screen, a plain prompt, a pipe, or -c. */
#ifndef HEAPSCOPE_CLI_FRONT_END_H
#define HEAPSCOPE_CLI_FRONT_END_H

#include "cli.h"
#include "heapscope/repl/session.h"

#define PLAIN_OPTION                                                                               \
    {                                                                                              \
        "plain", 0, NULL, "use a plain prompt, not the full screen"                                \
    }

typedef bool (*Begin)(Session *session, const Invocation *invocation, Error *error);

/* Calls `begin`, and then takes commands. Returns the exit status. */
int front_end_run(const Invocation *invocation, Begin begin);

/* Calls `begin` and shows what it has to say, but takes no commands. */
int front_end_run_once(const Invocation *invocation, Begin begin);

#endif
