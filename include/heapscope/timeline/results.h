/* The results of whole runs. */
#ifndef HEAPSCOPE_TIMELINE_RESULTS_H
#define HEAPSCOPE_TIMELINE_RESULTS_H

#include "heapscope/timeline/sweep.h"
#include "heapscope/timeline/trial.h"

/* For each trace, a trial of each design. Without a sweep there is one design. */
typedef struct {
    const Sweep *sweep;
    const Student *student; /* one more design, after the sweep's; or NULL */
    Words traces;           /* their names, which may be any strings */
    ARRAY(Trial) trials;
} Results;

/* Whether every design can run the trace. results_add takes no other. */
bool results_can_add(const Results *results, const Trace *trace, const Settings *base,
                     const char *changes, Error *error);
void results_add(Results *results, const char *name, const Trace *trace, const Settings *base,
                 const char *changes, bool walk);
void results_free(Results *results);

static inline size_t results_designs(const Results *results)
{
    return (results->sweep ? sweep_size(results->sweep) : 1) + (results->student != NULL);
}

static inline double trial_probes_per_request(const Trial *trial)
{
    return trial->stats.requests
               ? (double)trial->stats.counts.probes / (double)trial->stats.requests
               : 0;
}

static inline double trial_speed(const Trial *trial)
{
    return trial->seconds > 0 ? (double)trial->stats.requests / trial->seconds : 0;
}

/* What a design has on one axis of the sweep. A student's has its file on the first. */
const char *results_value(const Results *results, size_t design, size_t axis);

const char *results_trace_of(const Results *results, size_t trial);

/* What designs are ranked by. */
typedef struct {
    double utilization, probes;
    bool has_crashed;
} Rating;

/* At least as good on both counts, and better on one. */
bool rating_beats(Rating a, Rating b);

/* Whether no other design beats this trial's on both utilization and probes, for its trace. A
 * student's probes are not known, so it is never that. */
bool results_is_unbeaten(const Results *results, size_t trial);

#endif
