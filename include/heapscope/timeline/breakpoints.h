/* Conditions that stop a run. */
#ifndef HEAPSCOPE_TIMELINE_BREAKPOINTS_H
#define HEAPSCOPE_TIMELINE_BREAKPOINTS_H

#include "heapscope/index/stats.h"
#include "heapscope/timeline/outcome.h"
#include "heapscope/trace/trace.h"

typedef struct Machine Machine;

typedef enum {
    BREAK_POSITION,
    BREAK_NAME,
    BREAK_GROWTH,
    BREAK_FAILURE,
    BREAK_ABOVE,
    BREAK_BELOW,
    BREAK_DIVERGENCE,
    BREAK_WORD,
    BREAK_LINE, /* of a recorded program */
} BreakKind;

/* In the heap of a student's allocator, or in its globals. */
typedef struct {
    bool is_global;
    Address offset;
    unsigned width;
} WordPlace;

typedef struct {
    BreakKind kind;
    uint64_t position;
    Label name;
    uint32_t line; /* in the file `name` */
    const Statistic *statistic;
    double threshold;
    bool inclusive; /* >= or <= */
    WordPlace word;
    uint64_t value; /* that it had when last looked at */

    unsigned number; /* the user's handle, from 1 */
    bool held; /* a statistic stops a run when it passes its threshold, not while it is past it */
} Breakpoint;

typedef struct {
    ARRAY(Breakpoint) set;
    unsigned last_number;
} Breakpoints;

const Breakpoint *breakpoints_add(Breakpoints *breakpoints, Breakpoint breakpoint);
/* Whether a request from `site`, which may be NULL, would hit a BREAK_LINE. */
bool breakpoint_is_at(const Breakpoint *breakpoint, const CallSite *site);

bool breakpoints_delete(Breakpoints *breakpoints, uint64_t number);

/* Call the first before a run, and the second after each of its requests. It returns the first
 * breakpoint that the request has hit, or NULL. `rival` may be NULL. */
void breakpoints_arm(Breakpoints *breakpoints, const Machine *machine);
const Breakpoint *breakpoints_hit(Breakpoints *breakpoints, const Trace *trace,
                                  const Machine *machine, const Machine *rival);

#endif
