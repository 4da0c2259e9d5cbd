/* A trace run on a student's allocator, in a child process, as far as it is asked. */
#ifndef HEAPSCOPE_STUDENT_RUN_H
#define HEAPSCOPE_STUDENT_RUN_H

#include "heapscope/student/allocator.h"
#include "heapscope/student/finding.h"

typedef struct AllocatorRun AllocatorRun;

/* Starts nothing yet. Both must outlive the run. Runs on different threads are independent. */
AllocatorRun *run_new(const Allocator *allocator, const Trace *trace);
void run_close(AllocatorRun *run);

/* Runs until the journal has entry `position`, which is at most the trace's length, or until the
 * allocator makes an error. It may go further. Fails if `progress` stops it (the message is
 * "interrupted", and it can be asked again), if the child cannot run, or at a request that no
 * student's allocator can be given. What is in the journal stays good. */
bool run_reach(AllocatorRun *run, uint64_t position, const Progress *progress, Error *error);

/* Says that the trace has changed after its first `position` requests. If the run had gone
 * further, the next run_reach starts the child anew. */
void run_forget_after(AllocatorRun *run, uint64_t position);

/* Always at the same address. */
const Journal *run_journal(const AllocatorRun *run);

/* The error that ended the run, or NULL. Its request is the journal's last entry, which holds the
 * stores up to and including the guilty one, and no payload. */
const Finding *run_error(const AllocatorRun *run);

/* Whether that error took the whole of the allocator's patience to find. */
bool run_has_timed_out(const AllocatorRun *run);

/* The first request by which the trace itself damages the heap, with a `write` outside a live
 * payload or a `free!` of a freed one; UINT64_MAX if none so far. From there on, nothing is the
 * allocator's fault. */
uint64_t run_first_misuse(const AllocatorRun *run);

#endif
