/* What a workload is written with. It may ask for more than the count allows: once the generator is
 * done, requests are dropped, so only a workload's loops need to watch for the end. */
#ifndef HEAPSCOPE_TRACE_GENERATOR_H
#define HEAPSCOPE_TRACE_GENERATOR_H

#include "heapscope/base/random.h"
#include "heapscope/trace/workloads.h"

struct Generator {
    WorkloadOptions options;
    Random random;
    Trace *trace;
    uint32_t
        *scratch; /* WORDS_PER_LIVE * options.live zeroed numbers, for the workload's own use */
    bool failed;
    Error *error;
};

enum { WORDS_PER_LIVE = 3 };

bool generator_done(const Generator *generator);

/* A random size between the smallest and the largest. */
uint64_t generator_size(Generator *generator);

void generator_malloc(Generator *generator, uint64_t id, uint64_t size);
void generator_realloc(Generator *generator, uint64_t id, uint64_t size);
void generator_free(Generator *generator, uint64_t id);

/* In patterns.c */
void generate_random(Generator *generator);
void generate_ramp(Generator *generator);
void generate_peaks(Generator *generator);
void generate_plateau(Generator *generator);
void generate_alternating(Generator *generator);
void generate_realloc(Generator *generator);
void generate_coalescing(Generator *generator);

/* In ece650.c */
void generate_ece650_range(Generator *generator);
void generate_ece650_equal(Generator *generator);

#endif
