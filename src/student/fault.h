/* Puts what the driver reports into a student's words, and finds the store to blame. */
#ifndef HEAPSCOPE_STUDENT_FAULT_H
#define HEAPSCOPE_STUDENT_FAULT_H

#include "commands.h"
#include "heapscope/student/allocator.h"
#include "heapscope/student/finding.h"

typedef struct {
    const Allocator *allocator;
    const Trace *trace;
    const Journal *journal; /* which ends with the failed request */
    const CommandWriter *writer;
    const Fault *fault;
    uint64_t request;
} FaultScene;

void fault_describe(const FaultScene *scene, Finding *finding);

/* A finding on its way to being written. */
typedef struct {
    FaultScene scene;
    const Fault *fault;
    Finding *finding;
    Text text;
} FaultReport;

/* fault_phrases.c. Addresses are the driver's. */
uint64_t fault_heap_offset(const FaultReport *report, uint64_t address); /* or NO_OFFSET */
void fault_add_address(FaultReport *report, uint64_t address);
/* "p (24 bytes, from request 3)" */
void fault_add_block(FaultReport *report);
/* " mm.c:88 (place) wrote it in request 12.", if anything did. */
void fault_add_last_writer(FaultReport *report, uint64_t address, uint64_t size);
/* A sentence on the word that the fault's address came from, if that is known. */
void fault_add_origin(FaultReport *report);
void fault_add_last_printed(FaultReport *report);

/* fault_payloads.c: the faults in what malloc, calloc and realloc return. */
void fault_describe_payload(FaultReport *report);
void fault_describe_lost(FaultReport *report);
void fault_describe_dirty(FaultReport *report);

#endif
