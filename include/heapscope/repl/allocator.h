/* The commands that compile and run a student's allocator. */
#ifndef HEAPSCOPE_REPL_ALLOCATOR_H
#define HEAPSCOPE_REPL_ALLOCATOR_H

#include "heapscope/repl/commands.h"

bool run_allocator(Session *session, const Call *call, Error *error);
bool run_reload(Session *session, const Call *call, Error *error);

#endif
