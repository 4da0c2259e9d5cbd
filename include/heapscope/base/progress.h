/* How long work shows that it is alive, and learns that the user wants it stopped. */
#ifndef HEAPSCOPE_BASE_PROGRESS_H
#define HEAPSCOPE_BASE_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    /* Called often, so it must be cheap. `total` is 0 if unknown, and `doing` is NULL if there is
     * nothing to show. Returns false to stop the work.
     */
    bool (*report)(void *context, const char *doing, uint64_t done, uint64_t total);
    void *context;
} Progress;

/* Whether to go on. `progress` may be NULL. */
static inline bool progress_report(const Progress *progress, const char *doing, uint64_t done,
                                   uint64_t total)
{
    return !progress || !progress->report ||
           progress->report(progress->context, doing, done, total);
}

/* Seconds on a clock that never goes back. */
double clock_seconds(void);

#endif
