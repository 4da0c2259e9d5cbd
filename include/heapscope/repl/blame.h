/* `blame` and `watch`: who wrote this word, and who will next? */
#ifndef HEAPSCOPE_REPL_BLAME_H
#define HEAPSCOPE_REPL_BLAME_H

#include "heapscope/repl/commands.h"

Run run_blame, run_watch;

/* Tells who changed the word, if the breakpoint watches one. It may be NULL. */
void watch_report(Session *session, const Breakpoint *hit);

#endif
