/* Makes a Recording of what the program sent. */
#include <sys/wait.h>

#include "record_log.h"

static void remark_on_count(Words *remarks, uint64_t count, const char *what)
{
    Text remark = {0};
    text_addf(&remark, "%s: %s", what, number_grouped(count).text);
    if (count > 0)
        words_add(remarks, text_string(&remark));
    text_free(&remark);
}

static void add_remarks(Recording *recording, const ProgramLog *log, const Ring *ring)
{
    Words *const remarks = &recording->remarks;
    remark_on_count(remarks, log->programs - 1, "Calls of exec, which frees every block");
    remark_on_count(remarks, log->converter.failed_calls.count,
                    "Calls left out for returning NULL");
    remark_on_count(remarks, log->converter.unknown_addresses.count,
                    "Frees left out for an address never seen allocated");
    if (ring->allocator == ALLOCATOR_ASAN)
        words_add(remarks,
                  "AddressSanitizer shows calloc as malloc, and realloc as malloc and free");
    if (!log->is_cut_short || (log->is_checked && WIFSIGNALED(recording->wait_status)))
        return; /* or a finding says it */
    Error why = log->why_cut_short;
    error_prefix(&why, "Cut short: ");
    words_add(remarks, why.message);
    why = log->why_cut_short;
    error_prefix(&why, "the trace is cut short: ");
    words_add(&recording->warnings, why.message);
}

static bool add_source(ProgramLog *log, bool has_lines, Error *error)
{
    if (!has_lines || log->request_stacks.count == 0)
        return true;
    bool *const is_library = find_library_blocks(log);
    const bool added = set_sites(log, is_library, error) &&
                       (!log->is_checked || name_blocks(log, is_library, error));
    free(is_library);
    return added;
}

bool recording_finish(Recording *recording, ProgramLog *log, const RecordSetup *setup, Error *error)
{
    const Ending *const ending = &setup->ring->ending;
    const StackId last = stacks_intern(&log->stacks, ending->frames, (size_t)ending->frame_count);
    if (!add_source(log, stacks_resolve(&log->stacks, &recording->warnings), error))
        return false;
    add_remarks(recording, log, setup->ring);
    add_bug_findings(&recording->findings, log);
    if (log->is_checked && WIFSIGNALED(recording->wait_status))
        add_ending_finding(&recording->findings, log, setup, WTERMSIG(recording->wait_status),
                           last);
    return true;
}

void recording_free(Recording *recording)
{
    trace_free(&recording->trace);
    words_free(&recording->remarks);
    words_free(&recording->findings);
    words_free(&recording->warnings);
}
