/* The results of whole runs: as tables, JSON and CSV. */
#ifndef HEAPSCOPE_TIMELINE_RESULTS_H
#define HEAPSCOPE_TIMELINE_RESULTS_H

#include "heapscope/timeline/sweep.h"
#include "heapscope/timeline/trial.h"
#include "heapscope/words/markup.h"

/* For each trace, a trial of each design. Without a sweep there is one design. */
typedef struct {
    const Sweep *sweep;
    Words traces; /* their names, which may be any strings */
    ARRAY(Trial) trials;
} Results;

void results_add(Results *results, const char *name, const Trace *trace, const Settings *base,
                 const char *changes, bool walk);
void results_free(Results *results);

static inline size_t results_designs(const Results *results)
{
    return results->sweep ? sweep_size(results->sweep) : 1;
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

/* A row for each trace. */
void results_add_summary(Text *text, const Results *results);

/* A table of designs for each trace, and one of the means. */
void results_add_comparison(Text *text, const Results *results, Display display);

/* Whether no other design beats this trial's on both utilization and probes, for its trace. */
bool results_is_unbeaten(const Results *results, size_t trial);

void results_write_json(FILE *stream, const Results *results);
void results_write_csv(FILE *stream, const Results *results);

#endif
