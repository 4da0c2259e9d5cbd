#include "heapscope/trace/workloads.h"

#include <inttypes.h>

#include "generator.h"
#include "heapscope/base/words.h"

/* The ECE 650 workloads stop where the course takes its measurement. */
enum {
    ECE650_BLOCKS = 10000,
    ECE650_ROUND = 2 * ECE650_BLOCKS,
    ECE650_SMALL_COUNT = ECE650_BLOCKS + 100 * ECE650_ROUND,
    ECE650_LARGE_COUNT = ECE650_BLOCKS + 50 * ECE650_ROUND,
    /* The last round allocates blocks 0 to 5000 and frees 0 to 4000. */
    ECE650_EQUAL_COUNT = 3 * ECE650_BLOCKS + 99 * ECE650_ROUND + 5001 + 4001,
};

/* The defaults are: seed, count, live, smallest size, largest size. */
const Workload WORKLOADS[] = {
    {"random",
     "Random sizes and lifetimes, a few reallocs: a busy heap's steady state.",
     {1, 10000, 500, 1, 512},
     generate_random},
    {"ramp",
     "Live data that keeps growing: whether holes are used again on the way up.",
     {1, 10000, 2000, 1, 512},
     generate_ramp},
    {"peaks",
     "Phases that free nearly all they built: how survivors break up the heap.",
     {1, 10000, 1000, 1, 512},
     generate_peaks},
    {"plateau",
     "Lasting data, then short-lived blocks: the cost of passing used blocks.",
     {1, 10000, 1000, 1, 512},
     generate_plateau},
    {"alternating",
     "Small and large blocks in turn, then larger ones: holes that fit nothing.",
     {1, 6000, 1000, 32, 512},
     generate_alternating},
    {"realloc",
     "One block that keeps growing among small ones: in place, or by copying.",
     {1, 3000, 2, 64, 65536},
     generate_realloc},
    {"coalescing",
     "Pieces freed, then their sum asked for: only merging keeps the heap small.",
     {1, 3600, 8, 16, 512},
     generate_coalescing},
    {"ece650-small",
     "ECE 650, 13 small sizes: exact fits are common, so best fit stops early.",
     {0, ECE650_SMALL_COUNT, ECE650_BLOCKS, 4 * 32, 16 * 32},
     generate_ece650_range},
    {"ece650-large",
     "ECE 650, sizes up to 64K: exact fits are rare, so best fit searches long.",
     {0, ECE650_LARGE_COUNT, ECE650_BLOCKS, 32, 2048 * 32},
     generate_ece650_range},
    {"ece650-equal",
     "ECE 650, one size between spacers: every hole fits, so all fits are alike.",
     {0, ECE650_EQUAL_COUNT, 2 * ECE650_BLOCKS, 128, 128},
     generate_ece650_equal},
    {0},
};

const Workload *workload_find(const char *name, Error *error)
{
    const char *names[COUNT_OF(WORKLOADS)];
    for (size_t i = 0; i < COUNT_OF(WORKLOADS); i++)
        names[i] = WORKLOADS[i].name;
    size_t index;
    return words_choose(names, "workload", name, &index, error) ? &WORKLOADS[index] : NULL;
}

bool workload_check(const WorkloadOptions *options, Error *error)
{
    const Label most = number_grouped(TRACE_MAX_REQUESTS);
    if (options->count > TRACE_MAX_REQUESTS)
        return FAIL(error, "--count must be at most %s", most.text);
    if (options->live < 1 || options->live > TRACE_MAX_REQUESTS)
        return FAIL(error, "--live must be from 1 to %s", most.text);
    if (options->min_size < 1)
        return FAIL(error, "--min-size must be at least 1");
    if (options->min_size > options->max_size)
        return FAIL(error, "--min-size (%" PRIu64 ") is larger than --max-size (%" PRIu64 ")",
                    options->min_size, options->max_size);
    return true;
}

static void describe(const Workload *workload, const WorkloadOptions *options, Text *description)
{
    text_addf(description,
              "%s\nheapscope gen %s --seed %" PRIu64 " --count %" PRIu64 " --live %" PRIu64
              " --min-size %" PRIu64 " --max-size %" PRIu64,
              workload->shows, workload->name, options->seed, options->count, options->live,
              options->min_size, options->max_size);
}

bool workload_generate(const Workload *workload, const WorkloadOptions *options, Trace *trace,
                       Error *error)
{
    if (!workload_check(options, error))
        return false;
    Generator generator = {
        .options = *options, .random = {options->seed}, .trace = trace, .error = error};
    generator.scratch = calloc((size_t)options->live, WORDS_PER_LIVE * sizeof *generator.scratch);
    if (!generator.scratch)
        return FAIL(error, "out of memory for %s", number_of(options->live, "live block").text);
    (void)trace_reserve(trace, options->count); /* or it grows until it can say how far it got */
    describe(workload, options, &trace->description);
    workload->generate(&generator);
    free(generator.scratch);
    if (generator.failed)
        trace_free(trace);
    return !generator.failed;
}
