#include "heapscope/student/student.h"

#include "heapscope/base/must.h"
#include "heapscope/student/student_heap.h"

enum { PRINTING_REQUESTS_KEPT = 10 };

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

/* Returns the position at which payload was first at its highest. */
static uint64_t add_up(Verdict *verdict, const Journal *journal)
{
    uint64_t payload = 0, peak = 0, peak_position = 0;
    bool has_printed = false;
    for (uint64_t request = 0; request < journal->starts.count; request++) {
        const JournalEntry entry = journal_entry(journal, request);
        verdict->words_read += request ? entry.words_read : 0;
        verdict->words_written += request ? entry.words_written : 0;
        has_printed = has_printed || entry.has_printed;
        payload += entry.returned_size - entry.released_size;
        peak_position = payload > peak ? request : peak_position;
        peak = max_u64(peak, payload);
    }
    if (has_printed)
        add_end_of_printing(&verdict->printed, journal);
    return peak_position;
}

bool student_judge(const Student *student, const Trace *trace, bool with_peak, Verdict *verdict,
                   const Progress *progress, Error *error)
{
    *verdict = (Verdict){0};
    AllocatorRun *run = run_new(student->allocator, trace);
    bool judged = student_examine(student->allocator, &student->format, run, trace,
                                  &verdict->findings, &verdict->stats, progress, error);
    Trace to_peak = *trace;
    to_peak.requests.count = judged ? (size_t)add_up(verdict, run_journal(run)) : 0;
    Findings again = {0};
    if (judged && with_peak)
        judged = student_examine(student->allocator, &student->format, run, &to_peak, &again,
                                 &verdict->at_peak, progress, error);
    ARRAY_FREE(again);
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
