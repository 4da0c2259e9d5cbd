/* A student's allocator with all that is known of it, and the verdict on a whole run. */
#ifndef HEAPSCOPE_STUDENT_STUDENT_H
#define HEAPSCOPE_STUDENT_STUDENT_H

#include "heapscope/index/stats.h"
#include "heapscope/student/block_format.h"
#include "heapscope/student/finding.h"

typedef struct Student {
    Allocator *allocator;
    BlockFormat format;
    char *layout; /* the user's --layout, or NULL */
} Student;

/* Compiles the files and infers their layout. NULL on failure. This runs the student's code, so
 * only an option or a command that the user typed may lead here. */
Student *student_load(const AllocatorRecipe *recipe, const char *layout, const Progress *progress,
                      Error *error);

/* A new one, from the same files as they are now. */
Student *student_reload(const Student *old, const Progress *progress, Error *error);

/* An error is shown as one line. If that of a failed load has the compiler's lines in it, this
 * moves them to `lines`, which are not yet safe for a terminal. */
void student_take_compilers_lines(Error *error, Text *lines);

/* NULL is fine. */
void student_free(Student *student);

typedef struct {
    Findings findings;
    Stats stats;            /* where the run ended */
    uint64_t peak_position; /* where payload was first at its highest */
    Stats at_peak;          /* only if asked for */
    bool has_blocks;        /* to the end, and not only payloads */
    uint64_t words_read, words_written;
    Text printed; /* the end of it */
} Verdict;

/* Runs the trace with every check on. Fails as run_reach does. Call verdict_free in any case. */
bool student_judge(const Student *student, const Trace *trace, bool with_peak, Verdict *verdict,
                   const Progress *progress, Error *error);
void verdict_free(Verdict *verdict);

/* NULL if the run is valid. */
const Finding *verdict_error(const Verdict *verdict);

/* False for one that the stores do not tell, such as probes. Its place in the Stats means nothing.
 */
bool student_knows_statistic(const Statistic *statistic, bool has_blocks);

#endif
