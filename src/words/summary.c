/* The table of `run`. */
#include <inttypes.h>

#include "heapscope/words/results.h"
#include "heapscope/words/table.h"

static void add_summary_row(Table *table, const char *name, const Trial *trial)
{
    const Stats *stats = &trial->stats;
    Text safe = {0};
    text_add_safely(&safe, name);
    table_add(table, "%s", text_string(&safe));
    text_free(&safe);
    table_add(table, "%" PRIu64, stats->requests);
    table_add(table, "%" PRIu64, stats->peak_payload);
    table_add(table, "%" PRIu64, stats->footprint);
    table_add(table, "%s", number_percent(stats->utilization).text);
    table_add(table, "%" PRIu64, stats->counts.probes);
    table_add(table, "%" PRIu64, stats->counts.failed);
    if (trial->walk)
        table_add(table, "%.0f", trial_speed(trial));
}

void results_add_summary(Text *text, const Results *results)
{
    static const char *const headings[] = {"trace",       "requests", "peak_payload", "footprint",
                                           "utilization", "probes",   "failed",       "requests/s"};
    if (results->trials.count == 0)
        return;
    Table table = {.columns = COUNT_OF(headings) - !results->trials.items[0].walk,
                   .left_columns = 1,
                   .gap = 2};
    for (size_t i = 0; i < table.columns; i++)
        table_add(&table, "%s", headings[i]);
    for (size_t i = 0; i < results->trials.count; i++)
        add_summary_row(&table, results_trace_of(results, i), &results->trials.items[i]);
    table_add_markup(text, &table);
    table_free(&table);
}
