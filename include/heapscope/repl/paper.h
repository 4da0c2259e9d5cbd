/* Commands for exercises on paper. */
#ifndef HEAPSCOPE_REPL_PAPER_H
#define HEAPSCOPE_REPL_PAPER_H

#include "heapscope/repl/commands.h"

Run run_heap, run_holes, run_compact;

#endif
