/* A machine whose allocator is a student's. That has run already, in a child process; here its
 * journal is played back. */
#include "machine_parts.h"

static void stop_if_it_has(Machine *machine, JournalEntry entry)
{
    if (machine->student.is_paused)
        machine->crash.kind = CRASH_PAUSED;
    else if (entry.failed)
        machine->crash.kind = CRASH_FINDING;
}

Machine *machine_new_student(const Trace *trace, const Settings *settings, const Student *student,
                             const AllocatorRun *run)
{
    Machine *machine = machine_new_bare();
    machine->heap.settings = *settings;
    machine->is_students = true;
    machine->store_limit = ALL_STORES;
    student_heap_init(&machine->student,
                      (StudentInputs){student->allocator, &student->format, run, trace},
                      machine->store);
    stop_if_it_has(machine, journal_entry(run_journal(run), 0));
    return machine;
}

void machine_follow_student(Machine *machine, const Trace *trace, Request request)
{
    StudentHeap *heap = &machine->student;
    const JournalEntry entry =
        journal_entry(run_journal(heap->inputs.run), machine_position(machine));
    const Detail detail = trace_detail(trace, request);
    const Address returned = entry.returned == NO_OFFSET ? NULL_POINTER : entry.returned;
    pointers_begin_request(machine, trace, request);
    student_heap_step(heap, machine->store_limit);
    stop_if_it_has(machine, entry);
    machine->last.grew = heap->grew;
    if (machine->crash.kind != CRASH_NONE)
        return;
    if (request.kind == REQUEST_MALLOC || request.kind == REQUEST_CALLOC)
        pointers_assign(machine, request.name, returned, request.size,
                        request.kind == REQUEST_CALLOC ? request.size : 0);
    else if (request.kind == REQUEST_REALLOC)
        pointers_reallocate(machine, trace, request, returned);
    else if (request.kind == REQUEST_ASSIGN)
        pointers_copy(machine, request.name, trace_source(trace, request), detail.offset);
    else if (request.kind == REQUEST_WRITE || request.kind == REQUEST_TOUCH)
        pointers_note_write(machine, request, detail);
    else if (request.kind != REQUEST_DECLARE && was_passed_a_block(machine))
        pointers_retire(machine, request.name);
}
