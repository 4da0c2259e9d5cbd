/* Delta debugging: leave out half of the blocks, then quarters, and so on down to single ones, and
 * keep every omission after which the allocator still fails. */
#include "heapscope/student/shrink.h"

#include "heapscope/base/must.h"
#include "heapscope/student/run.h"

typedef struct {
    Request request;
    uint32_t part; /* what it is left out with, counted in order of appearance; or NO_PART */
} Step;

typedef ARRAY(Step) Steps;

#define NO_PART UINT32_MAX

enum { MOST_BLOCKS_TO_PAIR = 12 };

typedef struct {
    const Student *student;
    const Progress *progress;
    Error *error;
    bool stopped;

    Trace candidate; /* has requests of its own, and borrows the rest */
    Steps steps;     /* the shortest that fail so far */
    FindingKind kind;
    Finding finding; /* that they end in */
} Shrinker;

static bool find_error(Shrinker *shrinker, Finding *finding)
{
    const Trace *trace = &shrinker->candidate;
    AllocatorRun *run = run_new(shrinker->student->allocator, trace);
    shrinker->stopped = !run_reach(run, trace->requests.count, shrinker->progress, shrinker->error);
    const bool found = !shrinker->stopped && run_error(run);
    if (found)
        *finding = *run_error(run);
    run_close(run);
    return found;
}

static bool find_first(Shrinker *shrinker, Finding *finding)
{
    Verdict verdict;
    shrinker->stopped = !student_judge(shrinker->student, &shrinker->candidate, false, &verdict,
                                       shrinker->progress, shrinker->error);
    const bool found = !shrinker->stopped && verdict.findings.count > 0;
    if (found)
        *finding = verdict.findings.items[0];
    verdict_free(&verdict);
    return found;
}

/* Runs the candidate. A warning is the finding only if one is wanted. */
static bool find(Shrinker *shrinker, bool wants_warning, Finding *finding)
{
    return wants_warning ? find_first(shrinker, finding) : find_error(shrinker, finding);
}

/* The parts from `first` on, `count` of them, and one more unless that is NO_PART. */
typedef struct {
    uint32_t first, count, also;
} Omission;

static bool is_among(uint32_t part, Omission omission)
{
    return part != NO_PART && (part - omission.first < omission.count || part == omission.also);
}

/* Keeps the omission if it still fails, and drops all that comes after the failure. */
static bool try_without(Shrinker *shrinker, Omission omission)
{
    Steps *steps = &shrinker->steps;
    Trace *candidate = &shrinker->candidate;
    candidate->requests.count = 0;
    for (size_t i = 0; i < steps->count; i++)
        if (!is_among(steps->items[i].part, omission))
            ARRAY_PUSH(candidate->requests, steps->items[i].request);
    Finding finding;
    if (candidate->requests.count == steps->count ||
        !find(shrinker, shrinker->kind >= FINDING_WALK, &finding) || finding.kind != shrinker->kind)
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < steps->count && kept < finding.request; i++)
        if (!is_among(steps->items[i].part, omission))
            steps->items[kept++] = steps->items[i];
    steps->count = kept;
    shrinker->finding = finding;
    return true;
}

/* Makes a part of each block, and returns how many there are. */
static uint32_t divide_into_blocks(Shrinker *shrinker)
{
    const Trace *trace = &shrinker->candidate;
    uint32_t *block_of =
        must_alloc(names_count(&trace->names), sizeof *block_of); /* 1 + its part */
    uint32_t count = 0;
    for (size_t i = 0; i < shrinker->steps.count; i++) {
        Step *step = &shrinker->steps.items[i];
        const Request request = step->request;
        const NameId source = trace_source(trace, request);
        const bool is_new = request.kind == REQUEST_MALLOC || request.kind == REQUEST_CALLOC ||
                            source == NULL_NAME || !block_of[source];
        step->part = is_new ? count++ : block_of[source] - 1;
        if (request.name != NULL_NAME)
            block_of[request.name] = step->part + 1;
    }
    free(block_of);
    return count;
}

/* Makes a part of each request that its block can do without, and that leaves no name to be given a
 * second block while it holds a first. */
static uint32_t divide_into_requests(Shrinker *shrinker)
{
    const Trace *trace = &shrinker->candidate;
    bool *is_used_later = must_alloc(names_count(&trace->names), sizeof *is_used_later);
    uint32_t count = 0;
    for (size_t i = shrinker->steps.count; i-- > 0;) {
        Step *step = &shrinker->steps.items[i];
        const Request request = step->request;
        const bool is_named = request.name != NULL_NAME;
        const bool is_needed = request.kind == REQUEST_FREE
                                   ? is_named && is_used_later[request.name]
                               : request.kind == REQUEST_REALLOC
                                   ? trace_source(trace, request) != request.name
                                   : request.kind != REQUEST_TOUCH && request.kind != REQUEST_WRITE;
        step->part = is_needed ? NO_PART : count++;
        if (is_named)
            is_used_later[request.name] = true;
    }
    free(is_used_later);
    return count;
}

/* From the last parts to the first, since late omissions disturb the least. Returns whether any
 * was kept. */
static bool leave_out_parts(Shrinker *shrinker, uint32_t (*divide)(Shrinker *shrinker))
{
    const size_t before = shrinker->steps.count;
    uint32_t size = UINT32_MAX;
    do {
        uint32_t end = divide(shrinker);
        size = (uint32_t)divide_up(min_u64(size, end), 2);
        while (end > 0 && !shrinker->stopped) {
            const uint32_t first = end > size ? end - size : 0;
            try_without(shrinker, (Omission){first, end - first, NO_PART});
            end = first;
        }
    } while (size > 1 && !shrinker->stopped);
    return shrinker->steps.count < before;
}

/* Often two blocks can go only together, as when one fills the hole that the other leaves. */
static bool leave_out_a_pair(Shrinker *shrinker)
{
    const uint32_t count = divide_into_blocks(shrinker);
    for (uint32_t second = count <= MOST_BLOCKS_TO_PAIR ? count : 0; second-- > 0;)
        for (uint32_t first = 0; first < second && !shrinker->stopped; first++)
            if (try_without(shrinker, (Omission){first, 1, second}))
                return true;
    return false;
}

static bool begin(Shrinker *shrinker, const Trace *trace)
{
    for (size_t i = 0; i < trace->requests.count; i++)
        ARRAY_PUSH(shrinker->candidate.requests, trace->requests.items[i]);
    Finding *finding = &shrinker->finding;
    if (!find(shrinker, false, finding) && (shrinker->stopped || !find(shrinker, true, finding)))
        return !shrinker->stopped &&
               FAIL(shrinker->error, "%s runs it without a finding, so there is nothing to shrink",
                    shrinker->student->allocator->file);
    shrinker->kind = finding->kind;
    for (size_t i = 0; i < finding->request; i++)
        ARRAY_PUSH(shrinker->steps, (Step){trace->requests.items[i], NO_PART});
    return true;
}

bool trace_shrink(Trace *trace, const Student *student, Finding *finding, const Progress *progress,
                  Error *error)
{
    Shrinker shrinker = {student, progress, error, .candidate = *trace};
    memset(&shrinker.candidate.requests, 0, sizeof shrinker.candidate.requests);
    bool done = begin(&shrinker, trace);
    while (done &&
           (leave_out_parts(&shrinker, divide_into_blocks) ||
            leave_out_parts(&shrinker, divide_into_requests) || leave_out_a_pair(&shrinker)))
        continue;
    done = done && !shrinker.stopped;
    if (done) {
        trace->requests.count = shrinker.steps.count;
        for (size_t i = 0; i < shrinker.steps.count; i++)
            trace->requests.items[i] = shrinker.steps.items[i].request;
        *finding = shrinker.finding;
    }
    ARRAY_FREE(shrinker.candidate.requests);
    ARRAY_FREE(shrinker.steps);
    return done;
}
