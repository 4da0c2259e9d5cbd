/* Synthetic traces. The same options give the same trace on every system. */
#ifndef HEAPSCOPE_TRACE_WORKLOADS_H
#define HEAPSCOPE_TRACE_WORKLOADS_H

#include "heapscope/trace/trace.h"

typedef struct {
    uint64_t seed;
    uint64_t count; /* exactly this many requests */
    uint64_t live;  /* about this many blocks at the peak */
    uint64_t min_size, max_size;
} WorkloadOptions;

typedef struct Generator Generator;

typedef struct {
    const char *name, *shows;
    WorkloadOptions defaults;
    void (*generate)(Generator *generator);
} Workload;

/* Ends with a row whose name is NULL. */
extern const Workload WORKLOADS[];

/* NULL, with the choices in the error, if there is none. */
const Workload *workload_find(const char *name, Error *error);

/* Whether the options make sense together. Start from the workload's `defaults`. */
bool workload_check(const WorkloadOptions *options, Error *error);

/* Fills an empty trace, which is empty again after a failure. Its description says what it shows
 * and how to make it again. */
bool workload_generate(const Workload *workload, const WorkloadOptions *options, Trace *trace,
                       Error *error);

#endif
