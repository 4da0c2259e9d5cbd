#include "heapscope/student/student.h"

#include "heapscope/base/must.h"
#include "heapscope/student/student_heap.h"

enum { PRINTING_REQUESTS_KEPT = 10, PROGRESS_EVERY = 1 << 12 };

Student *student_load(const AllocatorRecipe *recipe, const char *layout, const Progress *progress,
                      Error *error)
{
    Student *student = must_alloc(1, sizeof *student);
    student->layout = layout ? must_copy_string(layout) : NULL;
    student->allocator = allocator_build(recipe, progress, error);
    if (student->allocator &&
        block_format_infer(student->allocator, layout, &student->format, progress, error))
        return student;
    student_free(student);
    return NULL;
}

Student *student_reload(const Student *old, const Progress *progress, Error *error)
{
    return student_load(&old->allocator->recipe, old->layout, progress, error);
}

void student_take_compilers_lines(Error *error, Text *lines)
{
    char *start = strstr(error->message, ":\n");
    if (!start)
        return;
    text_addf(lines, "%s\n", start + 2);
    *start = '\0';
}

void student_free(Student *student)
{
    if (!student)
        return;
    allocator_free(student->allocator);
    free(student->layout);
    free(student);
}

static void add_end_of_printing(Text *text, const Journal *journal)
{
    uint64_t first = journal->starts.count;
    Text printed = {0};
    for (int found = 0; first > 0 && found < PRINTING_REQUESTS_KEPT; text_clear(&printed)) {
        journal_add_printed(&printed, journal, --first);
        found += printed.length > 0;
    }
    text_free(&printed);
    for (uint64_t request = first; request < journal->starts.count; request++)
        journal_add_printed(text, journal, request);
}

/* To the end of the trace, or to the error. */
static bool follow_run(StudentHeap *heap, AllocatorRun *run, const Progress *progress, Error *error)
{
    const Journal *journal = run_journal(run);
    const uint64_t length = heap->inputs.trace->requests.count;
    for (uint64_t next = 1; next <= length; next++) {
        if (next >= journal->starts.count && !run_reach(run, next, progress, error))
            return false;
        if (next >= journal->starts.count)
            break;
        if (next % PROGRESS_EVERY == 0 && !progress_report(progress, "checking", next, length))
            return FAIL(error, "interrupted");
        student_heap_step(heap, ALL_STORES);
    }
    return true;
}

/* Fills all of the verdict but `at_peak`. */
static bool examine(const Student *student, AllocatorRun *run, const Trace *trace, Verdict *verdict,
                    const Progress *progress, Error *error)
{
    if (!run_reach(run, 0, progress, error))
        return false;
    Store store;
    StudentHeap heap;
    store_init(&store, NULL, 0);
    student_heap_init(&heap, (StudentInputs){student->allocator, &student->format, run, trace},
                      &store);
    const bool followed = follow_run(&heap, run, progress, error);
    for (size_t i = 0; i < student_finding_count(&heap); i++)
        ARRAY_PUSH(verdict->findings, *student_finding(&heap, i));
    verdict->stats = student_heap_stats(&heap);
    verdict->has_blocks = student_heap_has_blocks(&heap);
    verdict->peak_position = heap.peak_position;
    verdict->words_read = heap.words_read;
    verdict->words_written = heap.words_written;
    if (heap.has_printed)
        add_end_of_printing(&verdict->printed, run_journal(run));
    store_free(&store);
    return followed;
}

bool student_judge(const Student *student, const Trace *trace, bool with_peak, Verdict *verdict,
                   const Progress *progress, Error *error)
{
    *verdict = (Verdict){0};
    AllocatorRun *run = run_new(student->allocator, trace);
    bool judged = examine(student, run, trace, verdict, progress, error);
    if (judged && with_peak) {
        Trace to_peak = *trace;
        Verdict at_peak = {0};
        to_peak.requests.count = (size_t)verdict->peak_position;
        judged = examine(student, run, &to_peak, &at_peak, progress, error);
        verdict->at_peak = at_peak.stats;
        verdict_free(&at_peak);
    }
    run_close(run);
    return judged;
}

void verdict_free(Verdict *verdict)
{
    ARRAY_FREE(verdict->findings);
    text_free(&verdict->printed);
}

const Finding *verdict_error(const Verdict *verdict)
{
    const Findings *findings = &verdict->findings;
    return findings->count && finding_is_error(&findings->items[findings->count - 1])
               ? &findings->items[findings->count - 1]
               : NULL;
}

/* Searches leave no stores, and a merge that the same request splits again leaves no trace. */
bool student_knows_statistic(const Statistic *statistic, bool has_blocks)
{
    static const struct {
        const char *name;
        bool needs_blocks;
    } known[] = {
        {"heap_size", false},
        {"payload", false},
        {"peak_payload", false},
        {"used_blocks", false},
        {"footprint", false},
        {"utilization", false},
        {"requests", false},
        {"failed", false},
        {"growths", false},
        {"bytes_copied", false},
        {"overhead", true},
        {"padding", true},
        {"free_bytes", true},
        {"free_blocks", true},
        {"largest_free", true},
        {"lost", true},
        {"internal_fragmentation", true},
        {"external_fragmentation", true},
        {"free_ratio", true},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (string_equals(statistic->name, known[i].name))
            return !known[i].needs_blocks || has_blocks;
    return false;
}
