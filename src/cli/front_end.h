/* Runs a session on whichever front end suits: the screen, a plain prompt, a pipe, or -c. */
#ifndef HEAPSCOPE_CLI_FRONT_END_H
#define HEAPSCOPE_CLI_FRONT_END_H

#include "cli.h"
#include "heapscope/repl/session.h"

#define PLAIN_OPTION                                                                               \
    {                                                                                              \
        "plain", 0, NULL, "use a plain prompt, not the full screen"                                \
    }

#define COMMAND_OPTION                                                                             \
    {                                                                                              \
        "command", 'c', "CMDS", "run commands, divided by ';', print and exit"                     \
    }

typedef bool (*Begin)(Session *session, const Invocation *invocation, Error *error);

/* Calls `begin`, and then takes commands. Returns the exit status. */
int front_end_run(const Invocation *invocation, Begin begin);

/* Calls `begin` and shows what it has to say, but takes no commands. */
int front_end_run_once(const Invocation *invocation, Begin begin);

/* Runs the commands of each -c, in place of whatever the session had to say so far. */
bool front_end_run_commands(Session *session, const Invocation *invocation, Error *error);

/* After `gen random | heapscope -`, the keyboard is still there to be used. */
bool front_end_turn_to_keyboard(void);

#endif
