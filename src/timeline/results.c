#include "heapscope/timeline/results.h"

void results_add(Results *results, const char *name, const Trace *trace, const Settings *base,
                 const char *changes, bool walk)
{
    words_add(&results->traces, name);
    for (size_t design = 0; design < results_designs(results); design++) {
        const Settings settings =
            results->sweep ? sweep_settings(results->sweep, design, base, changes) : *base;
        ARRAY_PUSH(results->trials, (Trial){.trace = trace, .settings = settings, .walk = walk});
    }
}

void results_free(Results *results)
{
    words_free(&results->traces);
    ARRAY_FREE(results->trials);
}

const char *results_trace_of(const Results *results, size_t trial)
{
    return results->traces.items[trial / results_designs(results)];
}

bool rating_beats(Rating a, Rating b)
{
    if (a.has_crashed || b.has_crashed)
        return b.has_crashed;
    return a.utilization >= b.utilization && a.probes <= b.probes &&
           (a.utilization > b.utilization || a.probes < b.probes);
}

static Rating rating_of(const Trial *trial)
{
    return (Rating){trial->stats.utilization, trial_probes_per_request(trial),
                    trial->crash.kind != CRASH_NONE};
}

bool results_is_unbeaten(const Results *results, size_t trial)
{
    const size_t designs = results_designs(results), first = trial - trial % designs;
    for (size_t other = first; other < first + designs; other++)
        if (rating_beats(rating_of(&results->trials.items[other]),
                         rating_of(&results->trials.items[trial])))
            return false;
    return true;
}
