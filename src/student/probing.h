/* A few small runs of a student's allocator, and the searches that read its format from them. */
#ifndef HEAPSCOPE_STUDENT_PROBING_H
#define HEAPSCOPE_STUDENT_PROBING_H

#include "heapscope/student/fields.h"

/* Each opens with a row of mallocs, and frees of some that are not neighbours. */
enum { PROBE_COUNT = 10, PROBE_MALLOCS = 24, PROBE_OPENING = 30 };

typedef struct {
    Trace trace;
    AllocatorRun *run;
    uint64_t length;   /* the requests that ran without an error */
    bool has_reallocs; /* else it has only mallocs and frees */
    bool is_long;      /* enough for a bug that it meets to do harm */
    bool failed;       /* in a way that a broken rule could explain */
} Probe;

/* Must not move. */
typedef struct {
    const Allocator *allocator;
    Probe each[PROBE_COUNT];
} Probes;

/* Fails as run_reach does. Free them either way. */
bool probes_run(Probes *probes, const Allocator *allocator, const Progress *progress, Error *error);
void probes_free(Probes *probes);

/* Returns whether to go on with this probe. */
typedef bool Visitor(const StudentHeap *heap, void *context);

/* Visits the heap, as `format` reads it, after every `stride` requests. The second takes all the
 * probes, and leaves each once the format no longer walks it. */
void probe_visit(const Probes *probes, const Probe *probe, const BlockFormat *format,
                 unsigned stride, Visitor *visit, void *context);
void probes_visit(const Probes *probes, const BlockFormat *format, unsigned stride, Visitor *visit,
                  void *context);

/* How often something was so. */
typedef struct {
    uint64_t kept, seen;
} Tally;

static inline void tally_add(Tally *tally, bool kept)
{
    tally->kept += kept;
    tally->seen++;
}

/* Short of always, since the allocator may have a bug. */
static inline bool tally_is_usual(Tally tally)
{
    return tally.kept > 0 && 4 * tally.kept >= 3 * tally.seen;
}

/* Very small blocks may do without a footer or a link. */
enum { SMALL_BLOCK = 32 };

typedef struct {
    Tally small[SMALL_BLOCK + 1], large;
} TallyBySize;

static inline void tally_add_by_size(TallyBySize *tally, uint64_t size, bool kept)
{
    tally_add(size <= SMALL_BLOCK ? &tally->small[size] : &tally->large, kept);
}

/* The size from which blocks usually keep to it. */
uint64_t tally_holds_from(const TallyBySize *tally);

/* Each adds to `format`. The first two are false if nothing fits. */
bool infer_size(const Probes *probes, BlockFormat *format);
bool infer_extent(const Probes *probes, BlockFormat *format);
void infer_used_flag(const Probes *probes, BlockFormat *format);
void infer_left_flag(const Probes *probes, BlockFormat *format);
void infer_footer(const Probes *probes, BlockFormat *format);
void infer_links(const Probes *probes, BlockFormat *format);
void infer_lists(const Probes *probes, BlockFormat *format, bool is_given);

/* Makes the header reach back to a field at this offset, leaving the payloads where they are. */
void format_reach_back(BlockFormat *format, int offset);

#endif
