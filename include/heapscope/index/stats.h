/* The statistics. Printing, JSON, breakpoints and help all come from the STATISTICS table. */
#ifndef HEAPSCOPE_INDEX_STATS_H
#define HEAPSCOPE_INDEX_STATS_H

#include "heapscope/alloc/counts.h"
#include "heapscope/base/words.h"
#include "heapscope/memory/block.h"

/* What only the allocator's caller can know, since a block does not record what was asked for. */
typedef struct {
    uint64_t requests, payload, peak_payload;
    Address highest_payload_end;
} RequestTotals;

typedef struct {
    uint64_t heap_size, payload, peak_payload, overhead, padding;
    uint64_t free_bytes, free_blocks, largest_free, used_blocks, lost, footprint;
    double utilization, internal_fragmentation, external_fragmentation, free_ratio;
    uint64_t requests;
    HeapCounts counts;
} Stats;

/* What a chart keeps of the statistics at one position. */
typedef struct {
    uint64_t position, payload, footprint;
    double external_fragmentation;
} Sample;

typedef enum { STATISTIC_BYTES, STATISTIC_COUNT, STATISTIC_RATIO } StatisticKind;

typedef struct {
    const char *name;
    StatisticKind kind;
    size_t offset; /* of its field in Stats */
    const char *meaning;
} Statistic;

extern const Statistic STATISTICS[]; /* ends with a row whose name is NULL */

/* NULL if there is none. Takes - for _ too. */
const Statistic *statistic_find(const char *name);
void statistics_add_names(Words *words);

/* The first is for bytes and counts; the second for any kind. */
uint64_t statistic_integer(const Statistic *statistic, const Stats *stats);
double statistic_value(const Statistic *statistic, const Stats *stats);

#endif
