/* Whole traces run for their results alone, many at a time. */
#ifndef HEAPSCOPE_TIMELINE_TRIAL_H
#define HEAPSCOPE_TIMELINE_TRIAL_H

#include "heapscope/base/progress.h"
#include "heapscope/design/settings.h"
#include "heapscope/index/stats.h"
#include "heapscope/memory/crash.h"
#include "heapscope/student/student.h"
#include "heapscope/trace/trace.h"

typedef struct {
    const Trace *trace;
    Settings settings;
    bool walk;
    const Student *student; /* runs in place of the settings, unless it is NULL */

    Stats stats;   /* at the end */
    Stats at_peak; /* when payload was first at its highest; only if asked for */
    uint64_t peak_position;
    Crash crash;
    double seconds;
    Verdict *verdict; /* on a student's allocator */
    char *refusal;    /* why that could not run the trace at all, or NULL */
} Trial;

/* Only a student's holds anything. */
void trial_free(Trial *trial);

bool trial_has_crashed(const Trial *trial);

/* Why a student's allocator did not reach the end, as plain text. */
void trial_add_student_trouble(Text *text, const Trial *trial);

typedef enum { TRIAL_END_ONLY, TRIAL_WITH_PEAK } TrialDepth;

/* Runs the trials on all cores. Only the calling thread reports progress. False if it was stopped.
 */
bool trials_run(Trial *trials, size_t count, TrialDepth depth, const Progress *progress);

#endif
