#include "batch.h"

#include "heapscope/base/must.h"
#include "heapscope/words/narration.h"

static void add_operand(Batch *batch, const Invocation *invocation, const char *path,
                        const Progress *progress)
{
    Document *document = &batch->documents[batch->count];
    Words warnings = {0};
    Error error;
    if (!document_load(document, path, invocation->strict, &warnings, progress, &error)) {
        batch->status = cli_fail(&error);
        return;
    }
    cli_warn(&warnings);
    Settings settings = invocation->settings;
    if (!document_design(document, text_string(&invocation->design), &settings, &error) ||
        !results_can_add(&batch->results, &document->trace, &settings,
                         text_string(&invocation->changes), &error)) {
        error_prefix(&error, "%s: ", path);
        batch->status = cli_fail(&error);
        document_free(document);
        return;
    }
    batch->count++;
    results_add(&batch->results, path, &document->trace, &settings,
                text_string(&invocation->changes), invocation->walk);
}

/* A trace with heap bugs in it may not reach its end. One warning a trace is enough. */
static void warn_of_crashes(Batch *batch, bool strict)
{
    const size_t designs = results_designs(&batch->results);
    Words warnings = {0};
    for (size_t i = 0; i < batch->results.trials.count; i++) {
        const Trial *trial = &batch->results.trials.items[i];
        if (trial->crash.kind == CRASH_NONE)
            continue;
        Text text = {0};
        text_addf(&text, "%s: the run ends at request %s. ",
                  batch->results.traces.items[i / designs],
                  number_grouped(trial->stats.requests).text);
        narrate_crash(&text, &trial->settings, trial->crash);
        words_add(&warnings, text_string(&text));
        text_free(&text);
        i += designs - 1 - i % designs;
    }
    if (strict && warnings.count)
        batch->status = EXIT_BAD_INPUT;
    cli_warn(&warnings);
}

static void report_student_errors(Batch *batch)
{
    for (size_t i = 0; i < batch->results.trials.count; i++) {
        const Trial *trial = &batch->results.trials.items[i];
        if (!trial->student || !trial_has_crashed(trial))
            continue;
        Text text = {0};
        Error error;
        trial_add_student_trouble(&text, trial);
        error_format(&error, "%s: %s", results_trace_of(&batch->results, i), text_string(&text));
        text_free(&text);
        error_join_lines(&error);
        batch->status = cli_fail(&error);
    }
}

Batch batch_run(const Invocation *invocation, const Sweep *sweep, const Student *student)
{
    const Progress progress = cli_progress();
    Batch batch = {.documents = must_alloc(invocation->operands.count, sizeof(Document)),
                   .results = {.sweep = sweep, .student = student}};
    for (size_t i = 0; i < invocation->operands.count; i++)
        add_operand(&batch, invocation, invocation->operands.items[i], &progress);
    trials_run(batch.results.trials.items, batch.results.trials.count,
               sweep ? TRIAL_WITH_PEAK : TRIAL_END_ONLY, &progress);
    cli_end_progress();
    warn_of_crashes(&batch, invocation->strict);
    report_student_errors(&batch);
    return batch;
}

int batch_finish(Batch *batch)
{
    while (batch->count)
        document_free(&batch->documents[--batch->count]);
    free(batch->documents);
    results_free(&batch->results);
    return batch->status;
}
