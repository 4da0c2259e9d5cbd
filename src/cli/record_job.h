/* What a command line asks `heapscope record` to do. */
#ifndef HEAPSCOPE_CLI_RECORD_JOB_H
#define HEAPSCOPE_CLI_RECORD_JOB_H

#include "cli.h"
#include "heapscope/process/record.h"

typedef struct {
    Invocation invocation; /* first, so that its address is the job's */
    Words arguments;       /* that it points into */
    Words sources;         /* the C files; none for a program that is built already */
    Words command;         /* the program's argv, followed by NULL */
    uint64_t cpu_seconds;
    Recording recording;
} RecordJob;

/* Call record_job_free even after a failure. */
bool record_job_read(RecordJob *job, const Invocation *given, Error *error);
void record_job_free(RecordJob *job);

#endif
