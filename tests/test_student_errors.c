/* Each kind of error in a student's allocator, at its request and its line. */
#include "fixtures/allocators/faulty.h"
#include "support/running.h"

#define FAULTY "tests/fixtures/allocators/faulty.c"

static Allocator *faulty(void)
{
    static Allocator *allocator;
    return allocator ? allocator : (allocator = built(FAULTY, NULL));
}

/* The last of the lines must be the one that fails. `mark` may be NULL. */
static Finding expect(const char *lines, FindingKind kind, const char *mark, const char *words)
{
    Trace trace = {0};
    append_lines(&trace, formatted("a first 40; %s", lines));
    const uint64_t request = trace.requests.count;
    append_lines(&trace, "a later 8; f later; f first");
    AllocatorRun *run = ran_to_end(faulty(), &trace);
    assert_non_null(run_error(run));
    const Finding finding = *run_error(run);
    assert_contains(finding.message, words);
    assert_string_equal(finding_kind_name(finding.kind), finding_kind_name(kind));
    assert_int_equal(finding.request, request);
    if (mark)
        assert_int_equal(finding.place.line, line_marked(FAULTY, mark));
    assert_int_equal(run_journal(run)->starts.count, request + 1);
    assert_true(journal_entry(run_journal(run), request).failed);
    run_close(run);
    trace_free(&trace);
    return finding;
}

static Finding expect_of_malloc(int size, FindingKind kind, const char *mark, const char *words)
{
    return expect(formatted("a p %d", size), kind, mark, words);
}

TEST(a_crash_names_the_load_its_callers_and_who_wrote_the_bad_pointer)
{
    const Finding finding =
        expect(formatted("a p %d; f p; a q 8", DO_BAD_LINK), FINDING_CRASH, "CRASH",
               "segmentation fault, reading 8 bytes at address 0x1234");
    assert_contains(finding.message, formatted("faulty.c:%u (mm_free) wrote that in request 3",
                                               line_marked(FAULTY, "BAD_LINK")));
    assert_string_equal(finding.place.function, "take");
    assert_int_equal(finding.call_count, 1);
    assert_string_equal(finding.calls[0].function, "mm_malloc");
}

TEST(a_realloc_that_forgets_null_is_told_so)
{
    const Finding finding = expect(formatted("a p 8; f p; r q %d", DO_FORGET_NULL), FINDING_CRASH,
                                   "OLD_SIZE", "realloc was given NULL");
    assert_lacks(finding.message, "It got there");
}

TEST(other_ways_to_stop)
{
    const Finding finding =
        expect_of_malloc(DO_ASSERT, FINDING_ASSERT, "ASSERT", "size != DO_ASSERT");
    assert_int_equal(finding.calls[0].line, line_marked(FAULTY, "CALLER"));
    expect_of_malloc(DO_EXIT, FINDING_EXIT, "EXIT", "exit(3). It printed \"giving up\"");
    assert_int_equal(
        expect_of_malloc(DO_RECURSE, FINDING_CRASH, NULL, "ran out of stack").call_count, 1);
    expect_of_malloc(DO_DIE, FINDING_CRASH, NULL, "SIGKILL");
#ifdef __x86_64__ /* elsewhere a division by zero is no fault */
    expect_of_malloc(DO_DIVIDE, FINDING_CRASH, "DIVIDE", "division by zero");
#endif
}

TEST(endless_loops)
{
    const Finding finding = expect(formatted("a p %d; f p; a q 8", DO_SELF_LINK), FINDING_LOOP,
                                   "CYCLE", "keeps following the link at 0x0048");
    assert_contains(finding.message, formatted("faulty.c:%u", line_marked(FAULTY, "SELF_LINK")));
    const Finding spin = expect_of_malloc(DO_SPIN, FINDING_LOOP, NULL, "had not ended after 2 s");
    assert_in_range(spin.place.line, line_marked(FAULTY, "SPIN"), line_marked(FAULTY, "SPIN") + 1);
}

TEST(bad_payloads)
{
    expect_of_malloc(DO_MISALIGN, FINDING_MISALIGNED, "HEADER", "multiple of 16");
    expect_of_malloc(DO_STICK_OUT, FINDING_OUTSIDE, "HEADER", "too soon");
    expect_of_malloc(DO_OVERLAP, FINDING_OVERLAP, NULL,
                     "on top of first (40 bytes at 0x0010, from request 1)");
}

TEST(bad_stores)
{
    expect_of_malloc(DO_CLOBBER, FINDING_CLOBBER, "CLOBBER",
                     "1 byte at 0x0013, into the payload of first");
    expect_of_malloc(DO_WIPE, FINDING_CLOBBER, "WIPE", "64 bytes at 0x0000");
    expect(formatted("a big 100000; a p %d", DO_CLOBBER), FINDING_CLOBBER, "CLOBBER", "of big");
    expect_of_malloc(DO_UNDERRUN, FINDING_STRAY, "UNDERRUN", "8 bytes before the start");
    expect_of_malloc(DO_OVERRUN, FINDING_STRAY, "OVERRUN", "but the heap ends at");
}

TEST(lost_and_stale_data)
{
    expect(formatted("a p 32; r p %d", DO_COPY_HALF), FINDING_REALLOC, "COPY",
           "only the first 8 bytes");
    expect(formatted("a p 32; r p %d", DO_SPOIL), FINDING_REALLOC, "SPOIL", "before it was copied");
    expect(formatted("a p 32; r p %d", DO_TRAMPLE), FINDING_REALLOC, "TRAMPLE",
           "byte 2 of the payload");
    expect(formatted("a p %d; f p; c q 2 %d", 2 * DO_CLEAR_ONE, DO_CLEAR_ONE), FINDING_CALLOC,
           "CLEAR", "cleared only the bytes before it");
}

TEST(lack_of_memory)
{
    expect_of_malloc(DO_REFUSE, FINDING_MEMORY, NULL, "returned NULL, though");
    expect("a p 3G; a q 3G", FINDING_MEMORY, NULL, "asked sbrk for 3221225488 more bytes");
    expect("a p 1T", FINDING_MEMORY, NULL, "more than the whole heap");
    expect_of_malloc(DO_HOG, FINDING_MEMORY, "HOG", "asked the C library");
}

TEST(init_fails)
{
    Allocator *allocator = built(FAULTY, "-DFAIL_INIT");
    AllocatorRun *run = ran_to_end(allocator, &(Trace){0});
    assert_int_equal(run_error(run)->kind, FINDING_INIT);
    assert_int_equal(run_error(run)->request, 0);
    assert_int_equal(run_error(run)->place.line, line_marked(FAULTY, "INIT"));
    run_close(run);
    allocator_free(allocator);
}

/* With this many blocks it is no longer called after every request. */
TEST(the_checker_fails_at_the_very_request)
{
    expect_of_malloc(DO_BREAK, FINDING_CHECKER, "CHECKER",
                     "It printed \"1 blocks, and one is wrong\"");
    Text lines = {0};
    for (int i = 0; i < 3000; i++)
        text_addf(&lines, "a %d 8; ", i);
    expect(formatted("%s a p %d", lines.bytes, DO_BREAK), FINDING_CHECKER, "CHECKER",
           "3001 blocks");
    text_free(&lines);
}

TEST(the_programs_own_damage_is_not_the_allocators)
{
    const char *blameless = "in request 4, so the allocator is not to blame";
    assert_int_equal(
        expect("a p 16; f p; write p -8 8; a q 99", FINDING_MISUSE, NULL, blameless).place.line, 0);
    expect("a p 16; f p; free! p; a q 99", FINDING_MISUSE, NULL, blameless);
    expect("write first 0 5000", FINDING_MISUSE, NULL, "the program crashed");
    expect("assign p NULL; write p 0 1", FINDING_MISUSE, NULL, "at NULL");
}

TEST(what_is_odd_but_harmless_passes)
{
    Trace trace = {0};
    append_lines(&trace,
                 formatted("a z 0; f z; a p %d; f p; f p; f NULL; r p 8; write p 0 \"text\"; r p "
                           "900; w p 9999; r p 0; c c 0 8; a s %d; a g %d; a k %d",
                           DO_WRITE_AHEAD, DO_SHOUT, DO_GREET, DO_FORK));
    AllocatorRun *run = ran_to_end(faulty(), &trace);
    assert_null(run_error(run));
    assert_int_equal(run_first_misuse(run), UINT64_MAX);
    Text printed = {0};
    journal_add_printed(&printed, run_journal(run), trace.requests.count - 1);
    assert_string_equal(text_string(&printed), formatted("hello, %d\n", DO_GREET));
    journal_add_printed(&printed, run_journal(run), trace.requests.count - 2);
    assert_contains(text_string(&printed), "left out");
    assert_in_range(printed.length, 1000, 10000);
    text_free(&printed);
    run_close(run);
    trace_free(&trace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crash_names_the_load_its_callers_and_who_wrote_the_bad_pointer),
        cmocka_unit_test(a_realloc_that_forgets_null_is_told_so),
        cmocka_unit_test(other_ways_to_stop),
        cmocka_unit_test(endless_loops),
        cmocka_unit_test(bad_payloads),
        cmocka_unit_test(bad_stores),
        cmocka_unit_test(lost_and_stale_data),
        cmocka_unit_test(lack_of_memory),
        cmocka_unit_test(init_fails),
        cmocka_unit_test(the_checker_fails_at_the_very_request),
        cmocka_unit_test(the_programs_own_damage_is_not_the_allocators),
        cmocka_unit_test(what_is_odd_but_harmless_passes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
