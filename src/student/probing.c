#include "probing.h"

#include "heapscope/base/must.h"
#include "heapscope/base/random.h"

enum { MOST_LIVE = 48, LONG_PROBE = 300 };

typedef struct {
    unsigned requests;
    unsigned least_bits, most_bits; /* of a size, which is spread evenly over its logarithm */
    unsigned realloc_percent;
} ProbePlan;

/* Separate runs, so that a bug which ends one leaves the others to learn from. The large sizes
 * visit the lists of large blocks. */
static const ProbePlan PLANS[PROBE_COUNT] = {
    {40, 1, 8, 0},   {60, 4, 10, 0}, {400, 1, 6, 0},  {400, 3, 9, 0},   {400, 1, 12, 0},
    {300, 6, 17, 0}, {80, 3, 9, 30}, {400, 1, 7, 30}, {400, 4, 10, 30}, {300, 2, 14, 30},
};

static void append(Trace *trace, RequestKind kind, uint64_t id, uint64_t size)
{
    Error error;
    NameId name;
    if (!names_intern_number(&trace->names, id, &name, &error) ||
        !trace_append(trace, (Request){.size = size, .name = name, .kind = kind & 15U}, NULL,
                      &error))
        must_fail();
}

/* After an opening that even a badly broken allocator survives, it fills and drains the heap by
 * turns. */
static void make_trace(Trace *trace, const ProbePlan *plan, uint64_t seed)
{
    Random random = {seed};
    bool is_live[MOST_LIVE] = {0};
    while (trace->requests.count < plan->requests) {
        const uint64_t made = trace->requests.count;
        const uint64_t bits = random_between(&random, plan->least_bits, plan->most_bits);
        const uint64_t size =
            random_between(&random, UINT64_C(1) << bits >> 1, UINT64_C(1) << bits);
        const bool is_opening = made < PROBE_OPENING;
        const uint64_t id = made < PROBE_MALLOCS ? made
                            : is_opening         ? (made - PROBE_MALLOCS) * 4 + 1
                                                 : random_below(&random, MOST_LIVE);
        const bool is_draining = made / 64 % 2 == 1;
        if (!is_opening && is_live[id] != is_draining && random_below(&random, 4) > 0)
            continue;
        if (!is_live[id]) {
            append(trace, REQUEST_MALLOC, id, size);
        } else if (!is_opening && random_below(&random, 70) < plan->realloc_percent) {
            append(trace, REQUEST_REALLOC, id, size);
            continue;
        } else {
            append(trace, REQUEST_FREE, id, 0);
        }
        is_live[id] = !is_live[id];
    }
}

bool probes_run(Probes *probes, const Allocator *allocator, const Progress *progress, Error *error)
{
    *probes = (Probes){.allocator = allocator};
    for (size_t i = 0; i < PROBE_COUNT; i++) {
        Probe *probe = &probes->each[i];
        make_trace(&probe->trace, &PLANS[i], i + 1);
        probe->run = run_new(allocator, &probe->trace);
        if (!run_reach(probe->run, PLANS[i].requests, progress, error))
            return false;
        const Finding *fault = run_error(probe->run);
        probe->length = fault ? minus_or_zero(fault->request, 1) : PLANS[i].requests;
        probe->has_reallocs = PLANS[i].realloc_percent > 0;
        probe->is_long = PLANS[i].requests >= LONG_PROBE;
        probe->failed = fault && fault->kind != FINDING_MEMORY;
        if ((fault && fault->request <= 1) || run_has_timed_out(probe->run))
            break; /* and so would the others */
    }
    return true;
}

void probes_free(Probes *probes)
{
    for (size_t i = 0; i < PROBE_COUNT; i++) {
        if (probes->each[i].run)
            run_close(probes->each[i].run);
        trace_free(&probes->each[i].trace);
    }
}

void probe_visit(const Probes *probes, const Probe *probe, const BlockFormat *format,
                 unsigned stride, Visitor *visit, void *context)
{
    if (probe->length == 0)
        return;
    Store store;
    StudentHeap heap;
    store_init(&store, NULL, 0);
    student_heap_init(&heap, (StudentInputs){probes->allocator, format, probe->run, &probe->trace},
                      &store);
    for (uint64_t done = 1; done <= probe->length; done++) {
        student_heap_step(&heap, ALL_STORES);
        if ((done % stride == 0 || done == probe->length) && !visit(&heap, context))
            break;
    }
    store_free(&store);
}

typedef struct {
    Visitor *visit;
    void *context;
} Visit;

static bool visit_while_walkable(const StudentHeap *heap, void *context)
{
    const Visit *visit = context;
    return !heap->walk_broke && visit->visit(heap, visit->context);
}

void probes_visit(const Probes *probes, const BlockFormat *format, unsigned stride, Visitor *visit,
                  void *context)
{
    for (size_t i = 0; i < PROBE_COUNT; i++) {
        /* A run that ended early has few moments to learn from. */
        const Probe *probe = &probes->each[i];
        const unsigned often = probe->failed || !probe->is_long ? 3 : 1;
        probe_visit(probes, probe, format, (unsigned)divide_up(stride, often), visit_while_walkable,
                    &(Visit){visit, context});
    }
}

uint64_t tally_holds_from(const TallyBySize *tally)
{
    uint64_t from = 0;
    for (uint64_t size = 0; size <= SMALL_BLOCK; size++)
        if (2 * tally->small[size].kept < tally->small[size].seen)
            from = size + 1;
    return from;
}
