#include "heapscope/index/stats.h"

#include <ctype.h>

#include "heapscope/base/arith.h"
#include "heapscope/index/index.h"

#define OWN(name, kind) #name, STATISTIC_##kind, offsetof(Stats, name)
#define RUNNING(name, kind) #name, STATISTIC_##kind, offsetof(Stats, counts.name)

const Statistic STATISTICS[] = {
    {OWN(heap_size, BYTES), "payload + overhead + padding + lost + free_bytes"},
    {OWN(payload, BYTES), "bytes asked for and still live"},
    {OWN(peak_payload, BYTES), "the most payload so far"},
    {OWN(overhead, BYTES), "tags of used blocks, sentinels, list heads"},
    {OWN(padding, BYTES), "the rest of the used blocks"},
    {OWN(free_bytes, BYTES), "in free blocks, tags included"},
    {OWN(free_blocks, COUNT), "blocks that are free"},
    {OWN(largest_free, BYTES), "the largest free block, tags included"},
    {OWN(used_blocks, COUNT), "blocks that are in use"},
    {OWN(lost, BYTES), "dropped for good by slack=lose"},
    {OWN(footprint, BYTES), "heap_size; if fixed, the highest payload end"},
    {OWN(utilization, RATIO), "peak_payload / footprint"},
    {OWN(internal_fragmentation, RATIO), "1 - payload / bytes in used blocks"},
    {OWN(external_fragmentation, RATIO), "1 - largest_free / free_bytes"},
    {OWN(free_ratio, RATIO), "free_bytes / heap_size"},
    {OWN(requests, COUNT), "requests that have run"},
    {RUNNING(failed, COUNT), "requests that could not be met"},
    {RUNNING(probes, COUNT), "blocks looked at by searches"},
    {RUNNING(insert_steps, COUNT), "blocks passed to keep a list sorted"},
    {RUNNING(splits, COUNT), "times a free block was cut off another"},
    {RUNNING(merges, COUNT), "times two blocks became one"},
    {RUNNING(growths, COUNT), "times a request made the heap grow"},
    {RUNNING(bytes_copied, BYTES), "payload moved by realloc"},
    {0},
};

Stats stats_of(const Index *index, const RequestTotals *totals)
{
    const Heap *heap = index->heap;
    const BlockCounts block_counts = index->block_counts;
    const uint64_t used_bytes = block_counts.bytes[BLOCK_USED];
    const uint64_t used_tags = block_counts.blocks[BLOCK_USED] * heap->layout.used_tags;
    /* On a damaged heap, live payloads may overlap or lie in free blocks. */
    const uint64_t not_payload = minus_or_zero(used_bytes, totals->payload);
    Stats stats = {
        .heap_size = heap->memory.end,
        .payload = totals->payload,
        .peak_payload = totals->peak_payload,
        .overhead = heap->layout.first_block + heap->layout.epilogue + used_tags,
        .padding = minus_or_zero(not_payload, used_tags),
        .free_bytes = block_counts.bytes[BLOCK_FREE],
        .free_blocks = block_counts.blocks[BLOCK_FREE],
        .largest_free = index_largest_free(index),
        .used_blocks = block_counts.blocks[BLOCK_USED],
        .lost = block_counts.bytes[BLOCK_LOST],
        .footprint =
            heap->settings.grow == GROW_FIXED ? totals->highest_payload_end : heap->memory.end,
        .internal_fragmentation = ratio_of(not_payload, used_bytes),
        .requests = totals->requests,
        .counts = heap->counts,
    };
    stats.utilization = ratio_of(stats.peak_payload, stats.footprint);
    stats.external_fragmentation =
        ratio_of(stats.free_bytes - stats.largest_free, stats.free_bytes);
    stats.free_ratio = ratio_of(stats.free_bytes, stats.heap_size);
    return stats;
}

static bool is_named(const Statistic *statistic, const char *word)
{
    const char *name = statistic->name;
    for (; *name && *name == (*word == '-' ? '_' : tolower((unsigned char)*word)); name++)
        word++;
    return !*name && !*word;
}

const Statistic *statistic_find(const char *name)
{
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++)
        if (is_named(statistic, name))
            return statistic;
    return NULL;
}

void statistics_add_names(Words *words)
{
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++)
        words_add(words, statistic->name);
}

uint64_t statistic_integer(const Statistic *statistic, const Stats *stats)
{
    return *(const uint64_t *)((const char *)stats + statistic->offset);
}

double statistic_value(const Statistic *statistic, const Stats *stats)
{
    if (statistic->kind == STATISTIC_RATIO)
        return *(const double *)((const char *)stats + statistic->offset);
    return (double)statistic_integer(statistic, stats);
}
