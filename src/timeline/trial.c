#include "heapscope/timeline/trial.h"

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"
#include "heapscope/timeline/machine.h"

enum { BATCH = 4096, WALKING_BATCH = 64, MOST_THREADS = 64 };

typedef struct {
    Trial *trials;
    size_t count;
    TrialDepth depth;
    uint64_t total; /* requests, in all the trials */
    atomic_size_t next;
    atomic_uint_fast64_t done;
    atomic_uint helpers_working;
    atomic_bool stopped;
} Queue;

static bool has_heap_bugs(const Trace *trace)
{
    for (size_t i = 0; i < trace->requests.count; i++) {
        const RequestKind kind = trace->requests.items[i].kind;
        if (kind == REQUEST_WRITE || kind == REQUEST_FORCE_FREE || kind == REQUEST_COMPACT)
            return true;
    }
    return false;
}

/* Until the end, any new peak may be the last, so the statistics of each are kept. */
static void run_noting_peaks(Machine *machine, Trial *trial, uint64_t position)
{
    while (machine_position(machine) < position && !machine_has_crashed(machine)) {
        machine_run(machine, trial->trace, machine_position(machine) + 1);
        if (machine->peak_position == machine_position(machine))
            trial->at_peak = machine_stats(machine);
    }
}

static void report(Queue *queue, const Progress *progress)
{
    if (!progress_report(progress, "Running", queue->done, queue->total))
        queue->stopped = true;
}

static void run_trial(Queue *queue, Trial *trial, const Progress *progress)
{
    const double start = clock_seconds();
    const uint64_t length = trial->trace->requests.count;
    const bool with_peak = queue->depth == TRIAL_WITH_PEAK;
    const bool has_bugs = has_heap_bugs(trial->trace);
    Machine *machine =
        has_bugs && !trial->walk
            ? machine_new_deferring_table(trial->trace, &trial->settings)
            : machine_new(trial->trace, &trial->settings,
                          (IndexOptions){trial->walk, trial->walk && (has_bugs || with_peak)});
    for (uint64_t position = 0; position < length && !queue->stopped;) {
        const uint64_t batch = min_u64(trial->walk ? WALKING_BATCH : BATCH, length - position);
        position += batch;
        if (with_peak)
            run_noting_peaks(machine, trial, position);
        else
            machine_run(machine, trial->trace, position);
        queue->done += batch;
        report(queue, progress);
    }
    trial->seconds = clock_seconds() - start;
    trial->stats = machine_stats(machine);
    trial->peak_position = machine->peak_position;
    trial->crash = machine->crash;
    machine_free(machine);
}

typedef struct {
    Queue *queue;
    const Progress *progress;
} Worker;

static bool report_for_student(void *context, const char *doing, uint64_t done, uint64_t total)
{
    const Worker *worker = context;
    (void)doing, (void)done, (void)total;
    report(worker->queue, worker->progress);
    return !worker->queue->stopped;
}

static void run_student_trial(Queue *queue, Trial *trial, const Progress *progress)
{
    const Progress relay = {report_for_student, &(Worker){queue, progress}};
    Error error;
    trial->verdict = must_alloc(1, sizeof *trial->verdict);
    if (!student_judge(trial->student, trial->trace, queue->depth == TRIAL_WITH_PEAK,
                       trial->verdict, &relay, &error))
        trial->refusal = must_copy_string(error.message);
    trial->stats = trial->verdict->stats;
    trial->at_peak = trial->verdict->at_peak;
    queue->done += trial->trace->requests.count;
}

void trial_free(Trial *trial)
{
    if (trial->verdict)
        verdict_free(trial->verdict);
    free(trial->verdict);
    free(trial->refusal);
}

bool trial_has_crashed(const Trial *trial)
{
    return trial->crash.kind != CRASH_NONE || trial->refusal ||
           (trial->verdict && verdict_error(trial->verdict));
}

void trial_add_student_trouble(Text *text, const Trial *trial)
{
    if (trial->refusal)
        text_add(text, trial->refusal);
    else
        finding_add(text, verdict_error(trial->verdict), trial->trace);
}

static void work(Queue *queue, const Progress *progress)
{
    for (size_t i; !queue->stopped && (i = queue->next++) < queue->count;)
        (queue->trials[i].student ? run_student_trial : run_trial)(queue, &queue->trials[i],
                                                                   progress);
}

static void *help(void *context)
{
    Queue *queue = context;
    work(queue, NULL);
    queue->helpers_working--;
    return NULL;
}

bool trials_run(Trial *trials, size_t count, TrialDepth depth, const Progress *progress)
{
    Queue queue = {.trials = trials, .count = count, .depth = depth};
    for (size_t i = 0; i < count; i++)
        queue.total += trials[i].trace->requests.count;

    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    const uint64_t threads = min_u64(min_u64(cores > 0 ? (uint64_t)cores : 1, count), MOST_THREADS);
    pthread_t helpers[MOST_THREADS];
    size_t started = 0;
    while (started + 1 < threads && pthread_create(&helpers[started], NULL, help, &queue) == 0) {
        queue.helpers_working++;
        started++;
    }
    work(&queue, progress);
    while (queue.helpers_working) {
        report(&queue, progress);
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    while (started)
        pthread_join(helpers[--started], NULL);
    return !queue.stopped;
}
