#include "heapscope/timeline/results.h"

#include "heapscope/timeline/timeline.h"

static size_t built_in_designs(const Results *results)
{
    return results->sweep ? sweep_size(results->sweep) : 1;
}

static Settings settings_of(const Results *results, size_t design, const Settings *base,
                            const char *changes)
{
    return results->sweep ? sweep_settings(results->sweep, design, base, changes) : *base;
}

bool results_can_add(const Results *results, const Trace *trace, const Settings *base,
                     const char *changes, Error *error)
{
    for (size_t design = 0; design < built_in_designs(results); design++) {
        const Settings settings = settings_of(results, design, base, changes);
        if (!design_can_run(trace, &settings, NULL, error))
            return false;
    }
    return !results->student || design_can_run(trace, base, results->student, error);
}

void results_add(Results *results, const char *name, const Trace *trace, const Settings *base,
                 const char *changes, bool walk)
{
    words_add(&results->traces, name);
    for (size_t design = 0; design < built_in_designs(results); design++) {
        const Settings settings = settings_of(results, design, base, changes);
        ARRAY_PUSH(results->trials, (Trial){.trace = trace, .settings = settings, .walk = walk});
    }
    if (results->student)
        ARRAY_PUSH(results->trials, (Trial){.trace = trace, .student = results->student});
}

void results_free(Results *results)
{
    words_free(&results->traces);
    for (size_t i = 0; i < results->trials.count; i++)
        trial_free(&results->trials.items[i]);
    ARRAY_FREE(results->trials);
}

const char *results_value(const Results *results, size_t design, size_t axis)
{
    if (design < sweep_size(results->sweep))
        return sweep_value(results->sweep, design, axis);
    return axis == 0 ? results->student->allocator->file : "";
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
    if (results->trials.items[trial].student)
        return false;
    for (size_t other = first; other < first + built_in_designs(results); other++)
        if (rating_beats(rating_of(&results->trials.items[other]),
                         rating_of(&results->trials.items[trial])))
            return false;
    return true;
}
