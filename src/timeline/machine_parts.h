/* What the files of a Machine share. */
#ifndef HEAPSCOPE_TIMELINE_MACHINE_PARTS_H
#define HEAPSCOPE_TIMELINE_MACHINE_PARTS_H

#include "heapscope/timeline/machine.h"

/* Makes one request, under heap_guard, and leaves its outcome in `last`. */
void machine_do(Machine *machine, const Trace *trace, Request request);

void machine_write(Machine *machine, Request request, Detail detail);
void machine_touch(Machine *machine, Request request);
void machine_set_written(Machine *machine, NameId name, uint64_t extent);

#endif
