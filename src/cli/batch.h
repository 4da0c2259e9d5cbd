/* What `run` and `compare` share: the traces on a command line, each read once. */
#ifndef HEAPSCOPE_CLI_BATCH_H
#define HEAPSCOPE_CLI_BATCH_H

#include "cli.h"
#include "heapscope/files/document.h"
#include "heapscope/timeline/results.h"

typedef struct {
    Document *documents;
    size_t count;
    Results results;
    int status;
} Batch;

/* Reads the traces and runs them. One that cannot be read is reported and left out. `sweep` and
 * `student` may be NULL. */
Batch batch_run(const Invocation *invocation, const Sweep *sweep, const Student *student);

/* Returns the exit status. */
int batch_finish(Batch *batch);

#endif
