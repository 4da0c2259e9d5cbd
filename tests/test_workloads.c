#include "heapscope/base/arith.h"
#include "heapscope/trace/workloads.h"
#include "support/reading.h"

static const Workload *workload_named(const char *name)
{
    Error error;
    const Workload *const workload = workload_find(name, &error);
    assert_non_null(workload);
    return workload;
}

static Trace generate(const Workload *workload, WorkloadOptions options)
{
    Trace trace = {0};
    Error error;
    assert_true(workload_generate(workload, &options, &trace, &error));
    assert_int_equal(trace.requests.count, options.count);
    return trace;
}

typedef struct {
    uint64_t live, most_live, reallocs;
} Census;

/* Also asserts that nothing leaks, and that only live blocks are freed or resized. */
static Census take_census(const Trace *trace)
{
    Census census = {0};
    bool *const live = calloc(names_count(&trace->names) + 1, sizeof *live);
    for (size_t i = 0; i < trace->requests.count; i++) {
        const Request request = trace->requests.items[i];
        assert_int_equal(live[request.name], request.kind != REQUEST_MALLOC);
        live[request.name] = request.kind != REQUEST_FREE;
        census.live += request.kind == REQUEST_MALLOC;
        census.live -= request.kind == REQUEST_FREE;
        census.reallocs += request.kind == REQUEST_REALLOC;
        census.most_live = max_u64(census.most_live, census.live);
    }
    free(live);
    return census;
}

TEST(every_workload_is_sound_with_any_options)
{
    static const WorkloadOptions TRIED[] = {
        {1, 0, 1, 1, 1},      {2, 500, 1, 7, 7},  {3, 999, 2, 1, UINT64_MAX},
        {4, 3000, 77, 8, 99}, {5, 10, 500, 1, 9},
    };
    for (const Workload *workload = WORKLOADS; workload->name; workload++) {
        for (size_t i = 0; i < COUNT_OF(TRIED); i++) {
            Trace trace = generate(workload, TRIED[i]);
            assert_true(take_census(&trace).most_live <= 2 * TRIED[i].live);
            const bool sums_sizes = string_equals(workload->name, "coalescing");
            for (size_t at = 0; at < trace.requests.count; at++)
                if (trace.requests.items[at].kind != REQUEST_FREE)
                    assert_in_range(trace.requests.items[at].size, TRIED[i].min_size,
                                    sums_sizes ? UINT64_MAX : TRIED[i].max_size);
            trace_free(&trace);
        }
    }
}

TEST(random_hovers_around_the_live_count)
{
    Trace trace = generate(workload_named("random"), (WorkloadOptions){1, 100000, 10000, 1, 512});
    const Census census = take_census(&trace);
    assert_in_range(census.live, 9950, 10050);
    assert_in_range(census.most_live, 10000, 10050);
    assert_in_range(census.reallocs, 3000, 5000);
    assert_int_equal(names_count(&trace.names), census.most_live);
    trace_free(&trace);
}

static const char *beginning_of(const char *name, uint64_t seed, uint64_t count)
{
    const Workload *const workload = workload_named(name);
    WorkloadOptions options = workload->defaults;
    options.seed = seed;
    options.count = count;
    Trace trace = generate(workload, options);
    const char *const requests = requests_of(&trace);
    trace_free(&trace);
    return requests;
}

TEST(the_seed_decides_the_trace)
{
    assert_string_equal(beginning_of("random", 7, 50), beginning_of("random", 7, 50));
    assert_string_not_equal(beginning_of("random", 7, 50), beginning_of("random", 8, 50));
}

/* After srand(0), glibc's rand() gives 1804289383, 846930886, 1681692777, 1714636915, 1957747793.
 */
TEST(ece650_draws_as_glibc_does)
{
    assert_string_equal(beginning_of("ece650-large", 0, 3),
                        formatted("a 0 %d; a 1 %d; a 2 %d; ", (1 + 1804289383 % 2048) * 32,
                                  (1 + 1681692777 % 2048) * 32, (1 + 1957747793 % 2048) * 32));
}

TEST(ece650_equal_stops_where_the_course_measures)
{
    const Workload *const workload = workload_named("ece650-equal");
    Trace trace = generate(workload, workload->defaults);
    const Request *const end = trace.requests.items + trace.requests.count;
    assert_true(end[-2].kind == REQUEST_MALLOC && end[-1].kind == REQUEST_FREE);
    assert_string_equal(names_label(&trace.names, end[-2].name).text, "5000");
    assert_int_equal(take_census(&trace).live, 11000);
    trace_free(&trace);
}

TEST(nonsense_is_refused)
{
    Error error;
    assert_null(workload_find("rnadom", &error));
    assert_contains(error.message, "Did you mean 'random'?");
    assert_false(workload_check(&(WorkloadOptions){1, 9, 0, 1, 9}, &error));
    assert_false(workload_check(&(WorkloadOptions){1, UINT64_MAX, 9, 1, 9}, &error));
    assert_false(workload_check(&(WorkloadOptions){1, 9, 9, 10, 9}, &error));
    assert_contains(error.message, "--min-size (10) is larger than --max-size (9)");
}

TEST(gen_writes_the_command_that_makes_the_trace_again)
{
    const Ran ran = shell("heapscope gen peaks --seed 5 --count 30 --max-size 1K -o first && "
                          "sed -n 's/^# heapscope/heapscope/p' first | sh");
    assert_string_equal(ran.out, file_content(scratch_path("first")));
    assert_contains(ran.out, "--seed 5 --count 30 --live 1000 --min-size 1 --max-size 1024\n");
    assert_int_equal(shell("heapscope gen peaks --live 0").status, 2);
    assert_int_equal(shell("heapscope gen peaks -o absent/trace").status, 1);
}

/* The figure that the course's report gives. */
TEST(ece650_large_fragments_as_published)
{
    const Ran ran = shell("heapscope gen ece650-large | "
                          "heapscope run --preset ece650 --slack lose --json -");
    assert_contains(ran.out, "0.117614");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_workload_is_sound_with_any_options),
        cmocka_unit_test(random_hovers_around_the_live_count),
        cmocka_unit_test(the_seed_decides_the_trace),
        cmocka_unit_test(ece650_draws_as_glibc_does),
        cmocka_unit_test(ece650_equal_stops_where_the_course_measures),
        cmocka_unit_test(nonsense_is_refused),
        cmocka_unit_test(gen_writes_the_command_that_makes_the_trace_again),
        cmocka_unit_test(ece650_large_fragments_as_published),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
