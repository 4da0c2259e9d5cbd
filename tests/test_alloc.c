/* The allocator's rules, on cases small enough to work out on paper. */
#include "heapscope/alloc/check.h"
#include "heapscope/alloc/tags.h"
#include "support/random_cases.h"
#include "support/testing.h"

static Store store;
static Heap heap;

static void start(const char *design)
{
    const Settings settings = settings_from(design);
    store_free(&store);
    store_init(&store, NULL, 0);
    heap_init(&heap, &settings, &store);
    heap_start(&heap);
}

/* "48u 464f": each block's size and state. */
static const char *blocks(void)
{
    const char *list = "";
    for (Address at = heap.layout.first_block; at < heap_blocks_end(&heap);
         at = block_end(block_at(&heap, at)))
        list = formatted("%s%s%d%c", list, *list ? " " : "", (int)block_at(&heap, at).size,
                         "ful"[block_at(&heap, at).state]);
    return list;
}

static Address resize(Address payload, uint64_t size)
{
    return heap_realloc(&heap, payload, (Contents){0}, size);
}

/* Allocates blocks of these sizes, which must not be 0, and returns their payloads. */
static const Address *fill(const uint64_t *sizes)
{
    static Address payloads[16];
    for (size_t i = 0; sizes[i]; i++)
        payloads[i] = heap_malloc(&heap, sizes[i] - heap.layout.used_tags);
    return payloads;
}

#define FILL(...) fill((const uint64_t[]){__VA_ARGS__, 0})

TEST(tags_and_links_are_real_bytes)
{
    start("");
    assert_int_equal(heap_malloc(&heap, 24), 32);
    const uint64_t words[][2] = {{8, 17},   {16, 17},   {24, 49}, {64, 49},
                                 {72, 464}, {528, 464}, {536, 1}};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        assert_int_equal(memory_load(&heap.memory, words[i][0], 8), words[i][1]);
    heap_malloc(&heap, 24);
    heap_free(&heap, 32);
    assert_int_equal(memory_load(&heap.memory, 32, 8), 128); /* next */
    assert_int_equal(memory_load(&heap.memory, 136, 8), 32); /* its prev */
}

TEST(each_design_has_its_own_first_payload_and_smallest_block)
{
    static const struct {
        const char *design;
        uint64_t first_payload, smallest;
    } cases[] = {
        {"default", 32, 32},           {"csapp", 16, 16},
        {"cs107-implicit", 8, 16},     {"cs107-explicit", 8, 24},
        {"cs107-segregated", 176, 24}, {"ece650", 32, 40},
        {"comp221", 16, 16},           {"mit6172", 8, 32},
        {"header=16 link=4", 48, 32},  {"min-block=70", 32, 80},
        {"buddy header=32", 80, 64},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(cases[i].design);
        assert_int_equal(heap_malloc(&heap, 1), cases[i].first_payload);
        assert_int_equal(block_at(&heap, heap.layout.first_block).size, cases[i].smallest);
    }
}

TEST(each_fit_takes_its_own_block_after_its_own_probes)
{
    static const struct {
        const char *design;
        uint64_t block, probes;
    } cases[] = {{"fit=first", 24, 1},
                 {"fit=best", 248, 3},
                 {"fit=worst", 328, 4},
                 {"fit=best list=implicit", 248, 5},
                 {"fit=next list=implicit", 328, 2},
                 {"list=segregated", 24, 1},
                 {"list=segregated fit=worst", 328, 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(formatted("order=address %s", cases[i].design));
        const Address *at = FILL(64, 32, 96, 32, 48, 32);
        for (size_t hole = 0; hole < 6; hole += 2)
            heap_free(&heap, at[hole]);
        const uint64_t before = heap.counts.probes;
        assert_int_equal(heap_malloc(&heap, 32), cases[i].block + 8);
        assert_int_equal(heap.counts.probes - before, cases[i].probes);
    }
}

TEST(coalescing_takes_the_neighbours_that_it_is_allowed)
{
    static const char *const cases[][2] = {
        {"", "192f 320u"},
        {"footer=free", "192f 320u"},
        {"footer=none", "192f 320u"},
        {"coalesce=right", "64f 128f 320u"},
        {"coalesce=deferred", "64f 64f 64f 320u"},
        {"coalesce=none", "64f 64f 64f 320u"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(cases[i][0]);
        const Address *at = FILL(64, 64, 64, 320);
        heap_free(&heap, at[0]);
        heap_free(&heap, at[2]);
        heap_free(&heap, at[1]);
        assert_string_equal(blocks(), cases[i][1]);
    }
}

TEST(a_deferred_sweep_merges_every_run_and_uses_the_first_that_fits)
{
    start("coalesce=deferred");
    const Address *at = FILL(32, 32, 32, 64, 64, 32, 96, 96, 64);
    const size_t freed[] = {0, 1, 3, 4, 6, 7};
    for (size_t i = 0; i < COUNT_OF(freed); i++)
        heap_free(&heap, at[freed[i]]);
    assert_int_equal(heap_malloc(&heap, 112), at[3]);
    assert_string_equal(blocks(), "64f 32u 128u 32u 192f 64u");
}

TEST(the_heap_grows_as_it_is_told)
{
    static const char *const cases[][2] = {
        {"", "608u 512f"},
        {"grow=exact", "608u"},
        {"grow=double", "608u 928f"},
        {"grow=fixed heap-size=1K", "608u 384f"},
        {"heap-size=1K", "512f"},
        {"split-below=50", "1120u"},
        {"split-below=50 slack=lose", "608u 512l"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(cases[i][0]);
        FILL(608);
        assert_string_equal(blocks(), cases[i][1]);
    }
}

TEST(a_row_of_one_size_skips_the_search)
{
    start("repeat=2");
    FILL(48, 48, 48);
    assert_int_equal(heap.counts.probes, 2);
    assert_int_equal(heap.memory.end, 544 + 48);
}

TEST(realloc_reaches_as_far_as_it_is_allowed)
{
    static const struct {
        const char *design;
        uint64_t need;
        const char *after;
    } cases[] = {
        {"", 32, "64f 32u 96f 32u 288f"},          {"trim=off", 32, "64f 64u 64f 32u 288f"},
        {"", 96, "64f 96u 32f 32u 288f"},          {"realloc=fit", 96, "192f 32u 96u 192f"},
        {"", 160, "192f 32u 160u 128f"},           {"realloc=both", 160, "160u 32f 32u 288f"},
        {"realloc=move", 64, "128f 64u 32u 288f"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(cases[i].design);
        const Address *at = FILL(64, 64, 64, 32);
        heap_free(&heap, at[0]);
        heap_free(&heap, at[2]);
        resize(at[1], cases[i].need - 16);
        assert_string_equal(blocks(), cases[i].after);
    }
}

TEST(zero_null_and_hopeless_requests)
{
    start("");
    assert_int_equal(heap_malloc(&heap, 0), NULL_POINTER);
    heap_free(&heap, NULL_POINTER);
    const Address payload = resize(NULL_POINTER, 24);
    assert_int_equal(heap_malloc(&heap, UINT64_MAX), NULL_POINTER);
    assert_int_equal(resize(payload, UINT64_MAX - 8), NULL_POINTER);
    assert_int_equal(heap.counts.failed, 2);
    assert_string_equal(blocks(), "48u 464f");
    assert_int_equal(resize(payload, 0), NULL_POINTER);
    assert_string_equal(blocks(), "512f");
    start("zero=block");
    assert_int_equal(heap_malloc(&heap, 0), 32);
}

TEST(calloc_clears_what_was_there)
{
    start("");
    const Address old = heap_malloc(&heap, 16);
    memory_write(&heap.memory, old, "sixteen letters!", 16);
    resize(old, 0);
    memory_store(&heap.memory, old + 16, 8, 77);
    assert_int_equal(heap_calloc(&heap, 24), old);
    assert_int_equal(memory_load(&heap.memory, old + 16, 8), 0);
}

TEST(buddies_halve_merge_and_double)
{
    start("buddy");
    const Address *at = FILL(64, 64, 64, 64);
    assert_string_equal(blocks(), "64u 64u 64u 64u 256f");
    heap_free(&heap, at[1]);
    heap_free(&heap, at[2]);
    assert_string_equal(blocks(), "64u 64f 64f 64u 256f");
    heap_malloc(&heap, 600);
    assert_string_equal(blocks(), "64u 64f 64f 64u 256f 512f 1024u");
    heap_free(&heap, at[0]);
    heap_free(&heap, at[3]);
    assert_string_equal(blocks(), "1024f 1024u");
}

TEST(untouched_gigabytes_cost_nothing)
{
    start("");
    const Address huge = heap_calloc(&heap, UINT64_C(30) << 30);
    memory_write(&heap.memory, huge + 100, "here", 4);
    heap_malloc(&heap, 1000);
    const Address moved =
        heap_realloc(&heap, huge, (Contents){UINT64_C(30) << 30, 104}, UINT64_C(40) << 30);
    assert_true(moved > huge);
    assert_int_equal(memory_load(&heap.memory, moved + 100, 4), 0x65726568);
    assert_true(memory_in_use(&heap.memory) < 2048);
}

TEST(the_checker_notices_any_wrong_tag_or_link)
{
    static const struct {
        Address word;
        uint64_t value;
        ProblemKind kind;
    } cases[] = {
        {8, 33, PROBLEM_SENTINEL},   {536, 0, PROBLEM_SENTINEL}, {24, 0, PROBLEM_SIZE},
        {24, 4097, PROBLEM_SIZE},    {24, 67, PROBLEM_HEADER},   {80, 64, PROBLEM_FOOTER},
        {96, 32, PROBLEM_WILD_LINK}, {96, 96, PROBLEM_LOOP},     {96, 0, PROBLEM_UNLISTED},
        {232, 0, PROBLEM_PREV_LINK},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Problems problems = {0};
        start("");
        heap_free(&heap, FILL(64, 64, 64)[1]);
        heap_check(&heap, NULL, &problems);
        assert_int_equal(problems.count, 0);
        memory_store(&heap.memory, cases[i].word, 8, cases[i].value);
        heap_check(&heap, NULL, &problems);
        assert_true(problems.count > 0 && problems.items[0].kind == cases[i].kind);
        ARRAY_FREE(problems);
    }
}

/* A sound heap breaks the rules of a stricter design. */
TEST(the_checker_knows_the_rules_of_each_design)
{
    Problems problems = {0};
    start("coalesce=none");
    const Address *at = FILL(64, 64, 384);
    heap_free(&heap, at[0]);
    heap_free(&heap, at[1]);
    heap.settings = settings_from("order=address");
    heap.lists[0].rover = 152;
    heap_check(&heap, NULL, &problems);
    const ProblemKind expected[] = {PROBLEM_UNMERGED, PROBLEM_OUT_OF_ORDER, PROBLEM_ROVER};
    assert_int_equal(problems.count, COUNT_OF(expected));
    for (size_t i = 0; i < problems.count && i < COUNT_OF(expected); i++)
        assert_int_equal(problems.items[i].kind, expected[i]);
    ARRAY_FREE(problems);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tags_and_links_are_real_bytes),
        cmocka_unit_test(each_design_has_its_own_first_payload_and_smallest_block),
        cmocka_unit_test(each_fit_takes_its_own_block_after_its_own_probes),
        cmocka_unit_test(coalescing_takes_the_neighbours_that_it_is_allowed),
        cmocka_unit_test(a_deferred_sweep_merges_every_run_and_uses_the_first_that_fits),
        cmocka_unit_test(the_heap_grows_as_it_is_told),
        cmocka_unit_test(a_row_of_one_size_skips_the_search),
        cmocka_unit_test(realloc_reaches_as_far_as_it_is_allowed),
        cmocka_unit_test(zero_null_and_hopeless_requests),
        cmocka_unit_test(calloc_clears_what_was_there),
        cmocka_unit_test(buddies_halve_merge_and_double),
        cmocka_unit_test(untouched_gigabytes_cost_nothing),
        cmocka_unit_test(the_checker_notices_any_wrong_tag_or_link),
        cmocka_unit_test(the_checker_knows_the_rules_of_each_design),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
