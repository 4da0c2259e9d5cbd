/* What is wrong with a student's allocator. Errors are true of any allocator, and end its run.
 * Warnings rest on its layout. */
#ifndef HEAPSCOPE_STUDENT_FINDING_H
#define HEAPSCOPE_STUDENT_FINDING_H

#include "heapscope/base/array.h"
#include "heapscope/base/text.h"
#include "heapscope/student/allocator.h"
#include "heapscope/student/journal.h"
#include "heapscope/trace/trace.h"

typedef enum {
    FINDING_CRASH,
    FINDING_ASSERT,
    FINDING_EXIT,
    FINDING_LOOP,
    FINDING_MISALIGNED,
    FINDING_OUTSIDE, /* a payload that is not all in the heap */
    FINDING_OVERLAP,
    FINDING_CLOBBER, /* a store into a live payload */
    FINDING_STRAY,   /* a store outside the heap */
    FINDING_REALLOC,
    FINDING_CALLOC,
    FINDING_INIT,
    FINDING_MEMORY,
    FINDING_CHECKER,
    FINDING_MISUSE, /* any of those, after the trace itself damaged the heap */

    FINDING_WALK, /* the first of the warnings */
    FINDING_TAG,
    FINDING_LINK,
    FINDING_UNLISTED,
    FINDING_KINDS,
} FindingKind;

enum { FINDING_MAX_CALLS = 8 };

/* A plain value. The strings of its places belong to the Allocator. */
typedef struct {
    FindingKind kind;
    uint64_t request;  /* from 1; 0 is init */
    SourcePlace place; /* of the guilty store or load; its line is 0 if there is none */
    uint64_t offset;   /* where in the heap to look, or NO_OFFSET */
    char message[768]; /* whole sentences, which name the place but not the request */
    SourcePlace calls[FINDING_MAX_CALLS]; /* the callers of `place`, innermost first */
    unsigned call_count;
} Finding;

typedef ARRAY(Finding) Findings;

static inline bool finding_is_error(const Finding *finding)
{
    return finding->kind < FINDING_WALK;
}

/* As in JSON: "tag". */
const char *finding_kind_name(FindingKind kind);

/* "mm.c:88 (coalesce)", or "the allocator" if the place is unknown. */
void place_add(Text *text, SourcePlace place);

/* "mm.c:47 (set_tags, called at mm.c:98)". A helper that writes every tag is seldom the one at
 * fault. */
void place_add_with_caller(Text *text, const Allocator *allocator, const HeapStore *store);

/* Makes the store's line the finding's place, and its caller the only call. */
void finding_blame(Finding *finding, const Allocator *allocator, const HeapStore *store);

/* Each stands between `before` and `after`. */
void finding_add_callers(Text *text, const Finding *finding, const char *before, const char *after);

/* "request 412, free(p): MESSAGE", and a line for each caller. Plain text, not markup, and not yet
 * safe for a terminal. */
void finding_add(Text *text, const Finding *finding, const Trace *trace);

#endif
