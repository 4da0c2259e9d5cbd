/* What the files of a Machine share. */
#ifndef HEAPSCOPE_TIMELINE_MACHINE_PARTS_H
#define HEAPSCOPE_TIMELINE_MACHINE_PARTS_H

#include "heapscope/timeline/machine.h"

/* One with pointers, and no heap yet. */
Machine *machine_new_bare(void);

/* Makes one request, under heap_guard, and leaves its outcome in `last`. */
void machine_do(Machine *machine, const Trace *trace, Request request);

/* machine_student.c: the same, for a student's allocator, whose journal has the answers. */
void machine_follow_student(Machine *machine, const Trace *trace, Request request);

/* machine_pointers.c: what requests do to the program's pointers, whatever the allocator. */
void pointers_begin_request(Machine *machine, const Trace *trace, Request request);
void pointers_assign(Machine *machine, NameId name, Address payload, uint64_t size,
                     uint64_t written);
void pointers_retire(Machine *machine, NameId name);
void pointers_reallocate(Machine *machine, const Trace *trace, Request request, Address payload);
void pointers_copy(Machine *machine, NameId name, NameId source, int64_t offset);
void pointers_move(Machine *machine, NameId name, Address from, Address to);
void pointers_note_write(Machine *machine, Request request, Detail detail);

/* Whether the last request was passed a pointer that free and realloc can take. */
static inline bool was_passed_a_block(const Machine *machine)
{
    return machine->last.passed.state == POINTER_LIVE && machine->last.inset == 0;
}

/* start.c. A stated heap is as large as its blocks, even past heap-size. */
Settings start_settings(const StartingHeap *start, const Settings *settings);
void start_heap(Machine *machine, const StartingHeap *start);

/* machine_write.c */
void machine_write(Machine *machine, Request request, Detail detail);
void machine_touch(Machine *machine, Request request);

#endif
