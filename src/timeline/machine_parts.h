#ifndef HEAPSCOPE_TIMELINE_MACHINE_REQUESTS_H
#define HEAPSCOPE_TIMELINE_MACHINE_REQUESTS_H

#include "heapscope/timeline/machine.h"

/* Makes one request, under heap_guard, and leaves its outcome in `last`. */
void machine_do(Machine *machine, const Trace *trace, Request request);

#endif
