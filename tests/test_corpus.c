/* Known results for the public traces in the folder that HEAPSCOPE_CORPUS names. They are other
 * people's course material, so they are not part of the project, and these tests skip without them.
 */
#include <glob.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "heapscope/design/presets.h"
#include "heapscope/timeline/trial.h"
#include "heapscope/trace/reader.h"
#include "support/testing.h"

enum { MOST_COLUMNS = 6 };

typedef struct {
    char *columns[MOST_COLUMNS];
    Trace trace;
} Row;

static const char *corpus_path(const char *name)
{
    return formatted("%s/%s", getenv("HEAPSCOPE_CORPUS"), name);
}

static void load(Trace *trace, const char *name)
{
    Error error;
    Words warnings = {0};
    Input *input = input_open(corpus_path(name), &error);
    assert_non_null(input);
    assert_true(trace_read(trace, input, &warnings, NULL, &error));
    input_close(input);
    words_free(&warnings);
}

static Stats run(const Row *row, const char *design)
{
    Error error;
    Trial trial = {.trace = &row->trace, .settings = settings_default()};
    assert_true(settings_apply(&trial.settings, design, &error));
    assert_true(trials_run(&trial, 1, TRIAL_END_ONLY, NULL));
    return trial.stats;
}

static unsigned differs(const Row *row, size_t column, uint64_t found)
{
    if (strtoull(row->columns[column], NULL, 10) == found)
        return 0;
    print_error("%s %s: column %zu is %" PRIu64 ", not %s\n", row->columns[0], row->columns[1],
                column, found, row->columns[column]);
    return 1;
}

static void check_table(const char *name, size_t expected_rows,
                        unsigned (*count_wrong)(const Row *))
{
    if (!getenv("HEAPSCOPE_CORPUS"))
        skip();
    char *table = strdup(file_content(corpus_path(name))), *lines = NULL;
    size_t rows = 0;
    unsigned wrong = 0;
    strtok_r(table, "\n", &lines);
    for (char *line; (line = strtok_r(NULL, "\n", &lines)); rows++) {
        Row row = {0};
        char *rest = NULL;
        for (size_t i = 0; i < MOST_COLUMNS; i++)
            row.columns[i] = strtok_r(i ? NULL : line, "\t", &rest);
        load(&row.trace, row.columns[0]);
        wrong += count_wrong(&row);
        trace_free(&row.trace);
    }
    free(table);
    assert_int_equal(wrong, 0);
    assert_true(rows >= expected_rows);
}

static unsigned wrong_for_csapp(const Row *row)
{
    const Stats stats = run(row, "csapp");
    return differs(row, 1, stats.heap_size) + differs(row, 2, stats.peak_payload) +
           differs(row, 3, run(row, "csapp fit=next").heap_size);
}

static uint64_t whole_percent(Stats stats)
{
    return stats.peak_payload * 100 / stats.footprint;
}

static unsigned wrong_for_cs107(const Row *row)
{
    return differs(row, 1, whole_percent(run(row, "cs107-implicit"))) +
           differs(row, 2, whole_percent(run(row, "cs107-explicit")));
}

/* "--list implicit --fit next" becomes "list=implicit fit=next". */
static unsigned wrong_for_design(const Row *row)
{
    Text design = {0};
    char name[32], value[32];
    int length = 0;
    for (const char *at = row->columns[1]; sscanf(at, " --%31s %31s%n", name, value, &length) == 2;
         at += length)
        text_addf(&design, "%s=%s ", name, value);
    const Stats stats = run(row, text_string(&design));
    text_free(&design);
    return differs(row, 2, stats.footprint) + differs(row, 3, stats.peak_payload) +
           differs(row, 4, stats.free_blocks) + differs(row, 5, stats.counts.probes);
}

TEST(csapp_matches_the_textbook_allocator)
{
    check_table("csapp.tsv", 57, wrong_for_csapp);
}

TEST(cs107_matches_the_published_report)
{
    check_table("cs107.tsv", 15, wrong_for_cs107);
}

TEST(every_design_matches_the_literal_model)
{
    check_table("designs.tsv", 103, wrong_for_design);
}

TEST(every_file_reads_and_replays_to_a_sound_heap)
{
    if (!getenv("HEAPSCOPE_CORPUS"))
        skip();
    glob_t files;
    assert_int_equal(glob(corpus_path("*/*"), 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const Ran ran = shell(
            "cd \"$ROOT\"; heapscope -c 'goto peak; check; goto end; check; expect failed 0' '%s'",
            files.gl_pathv[i]);
        if (ran.status != 0)
            fail_msg("%s", ran.err);
    }
    globfree(&files);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(csapp_matches_the_textbook_allocator),
        cmocka_unit_test(cs107_matches_the_published_report),
        cmocka_unit_test(every_design_matches_the_literal_model),
        cmocka_unit_test(every_file_reads_and_replays_to_a_sound_heap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
