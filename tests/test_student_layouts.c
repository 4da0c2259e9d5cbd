/* The layouts that are inferred, the blocks that they give, and the warnings that rest on them. */
#include "heapscope/timeline/machine.h"
#include "support/random_cases.h"
#include "support/running.h"

#define FIXTURES "tests/fixtures/allocators/"
#define SEGREGATED FIXTURES "segregated.c"

static const char *words_of(const BlockFormat *format)
{
    Text words = {0};
    block_format_add_words(&words, format);
    const char *kept = formatted("%s", text_string(&words));
    text_free(&words);
    return kept;
}

/* Unlike any of the probes, with sizes from 1 byte to 16 KiB. */
static Trace varied_trace(unsigned length, bool has_reallocs)
{
    enum { NAMES = 150 };
    Trace trace = {0};
    Random random = {77};
    bool is_live[NAMES] = {0};
    for (unsigned i = 0; i < length; i++) {
        const unsigned name = (unsigned)random_below(&random, NAMES);
        const unsigned size = (unsigned)random_between(&random, 1, 8U << random_below(&random, 12));
        const bool frees = is_live[name] && (!has_reallocs || random_below(&random, 3) > 0);
        append_lines(&trace, frees ? formatted("f %u", name)
                                   : formatted("%c %u %u", is_live[name] ? 'r' : 'a', name, size));
        is_live[name] = !frees;
    }
    return trace;
}

static void assert_inferred_and_silent(const char *path, const char *cflags, const char *layout)
{
    Student *student = loaded(path, cflags, NULL);
    assert_string_equal(words_of(&student->format), layout);
    Trace trace = varied_trace(3000, true);
    Verdict verdict;
    assert_true(student_judge(student, &trace, false, &verdict, NULL, &(Error){0}));
    if (verdict.findings.count)
        fail_msg("%s: %s", path, verdict.findings.items[0].message);
    assert_int_equal(verdict.stats.requests, 3000);
    if (student->format.origin == FORMAT_INFERRED)
        assert_int_equal(verdict.stats.lost, 0);
    verdict_free(&verdict);
    trace_free(&trace);
    student_free(student);
}

TEST(sound_allocators_get_their_layouts_and_no_finding)
{
    const char *rings = "size=-4:4&~7 used=-4.0 footer=4 next=0:4:offset prev=4:4:offset";
    assert_inferred_and_silent("examples/mm.c", NULL, "size=-4:4&~7 used=-4.0 footer=4");
    assert_inferred_and_silent(
        SEGREGATED, NULL,
        "size=-8:8&~15 used=-8.0 left-used=-8.1 footer=8:free next=0:8@-8 prev=8:8@-8");
    assert_inferred_and_silent(FIXTURES "rings.c", NULL, rings);
    assert_inferred_and_silent(FIXTURES "rings.c", "-DCACHE", rings);
    assert_inferred_and_silent(
        FIXTURES "metadata.c", NULL,
        "size=-24:8&~7+32 header=32 used=!-32.0 next=-8:8@-32 prev=-16:8@-32");
    assert_inferred_and_silent(FIXTURES "bump.c", NULL, "payloads");
}

TEST(so_does_one_for_32_bits)
{
    need_32_bits();
    assert_inferred_and_silent(FIXTURES "narrow.c", NULL, "size=-8:4&~7+8 next=-4:4@-8");
}

#define BETWEEN_FREE_NEIGHBOURS "a a 24; a b 24; a c 24; a d 24; f a; f c; f b"

/* The last request of each is the first that does the damage. */
static const struct {
    const char *flag, *lines;
    FindingKind kind;
    const char *mark, *words;
} BUGS[] = {
    {"-DBUG_WALK", "a a 24; a b 24; a c 24; f b; r a 40", FINDING_WALK, "ABSORB",
     "over the header of a, which said 32 | used"},
    {"-DBUG_FOOTER", BETWEEN_FREE_NEIGHBOURS, FINDING_TAG, "PUSH",
     "says 32 | free, but its header says 96 | free"},
    {"-DBUG_USED_BIT", "a a 1000; a b 24; f a", FINDING_TAG, "USED_BIT", "but its payload is live"},
    {"-DBUG_LEFT_BIT", "a a 24; a b 24; f a; a c 24", FINDING_TAG, "TAKE_ALL",
     "the block on its left, at 0x0008, is in use"},
    {"-DBUG_STALE_LINK", BETWEEN_FREE_NEIGHBOURS, FINDING_LINK, "PUSH",
     "leads to 0x0048, in the middle of the free block at 0x0008"},
    {"-DBUG_NO_UNLINK", "a a 24; a b 24; a c 24; f b; f a", FINDING_LINK, "PUSH",
     "in the middle of the free block at 0x0008"},
    {"-DBUG_PREV", "a a 24; a s 24; a x 24; a b 24; a t 24; a c 24; a u 24; f a; f b; f c; f x",
     FINDING_LINK, "BYPASS", "the prev link of the free block at 0x0008 leads to"},
    {"-DBUG_CYCLE", "a a 600; a b 600; a c 24; f a; f b", FINDING_LINK, "PUSH",
     "never ends: 0x0008 → 0x0008"},
    {"-DBUG_CUT", "a a 1000; a b 24; f a", FINDING_UNLISTED, "CUT",
     "the free block at 0x0418 is on no free list"},
    {"-DBUG_UNLISTED", "a a 24; a b 24; r a 100", FINDING_UNLISTED, "FOOTER",
     "the free block at 0x0008 is on no free list"},
};

TEST(each_warning_comes_at_its_request_and_line)
{
    for (size_t i = 0; i < COUNT_OF(BUGS); i++) {
        Student *student = loaded(SEGREGATED, BUGS[i].flag, NULL);
        Trace trace = {0};
        Verdict verdict;
        append_lines(&trace, BUGS[i].lines);
        assert_true(student_judge(student, &trace, false, &verdict, NULL, &(Error){0}));
        if (verdict.findings.count == 0)
            fail_msg("%s was not found", BUGS[i].flag);
        const Finding *finding = &verdict.findings.items[0];
        assert_contains(finding->message, BUGS[i].words);
        assert_string_equal(finding_kind_name(finding->kind), finding_kind_name(BUGS[i].kind));
        assert_int_equal(finding->request, trace.requests.count);
        assert_int_equal(finding->place.line, line_marked(SEGREGATED, BUGS[i].mark));
        verdict_free(&verdict);
        trace_free(&trace);
        student_free(student);
    }
}

static void assert_same_blocks(const BlockTable *expected, const BlockTable *actual)
{
    BlockWalk expected_walk = block_walk_from(expected, 0), walk = block_walk_from(actual, 0);
    OwnedBlock wanted, found;
    while (block_walk_next(&expected_walk, &wanted)) {
        assert_true(block_walk_next(&walk, &found));
        assert_int_equal(found.block.address, wanted.block.address);
        assert_int_equal(found.block.size, wanted.block.size);
        assert_int_equal(found.block.state, wanted.block.state);
        assert_int_equal(found.owner, wanted.owner);
    }
    assert_false(block_walk_next(&walk, &found));
}

TEST(one_written_to_a_presets_rules_has_its_blocks_at_every_step)
{
    Student *student = loaded(FIXTURES "metadata.c", NULL, NULL);
    Trace trace = varied_trace(2000, false);
    const Settings settings = settings_from("ece650");
    AllocatorRun *run = ran_to_end(student->allocator, &trace);
    Machine *preset = machine_new(&trace, &settings, (IndexOptions){.block_table = true});
    Machine *own = machine_new_student(&trace, &settings, student, run);
    for (uint64_t position = 1; position <= trace.requests.count; position++) {
        machine_run(preset, &trace, position);
        machine_run(own, &trace, position);
        assert_same_blocks(machine_block_table(preset), machine_block_table(own));
        const Stats expected = machine_stats(preset), stats = machine_stats(own);
        for (const Statistic *statistic = STATISTICS; statistic->name; statistic++)
            if (student_knows_statistic(statistic, true))
                assert_memory_equal((const char *)&stats + statistic->offset,
                                    (const char *)&expected + statistic->offset, sizeof(uint64_t));
    }
    assert_int_equal(machine_position(own), 2000);
    machine_free(own);
    machine_free(preset);
    run_close(run);
    trace_free(&trace);
    student_free(student);
}

TEST(a_given_layout_is_used_and_what_it_leaves_out_is_inferred)
{
    Student *student = loaded(SEGREGATED, NULL, "size=-8:4&~15");
    assert_int_equal(student->format.origin, FORMAT_GIVEN);
    assert_contains(words_of(&student->format), "size=-8:4&~15 used=-8.0 left-used=-8.1");
    assert_contains(words_of(&student->format), "next=0:8@-8");
    student_free(student);
    student = loaded(SEGREGATED, NULL, "payloads");
    assert_int_equal(student->format.origin, FORMAT_PAYLOADS);
    student_free(student);
}

TEST(a_layout_that_is_wrong_never_makes_an_error)
{
    static const char *const WRONG[] = {
        "next=0:8",
        "next=-128:3:distance*256@-1048576 prev=128:2:offset",
        "size=-1:1log",
        "size=-8:8>>63*256^256+256",
        "size=-4:4+256 footer=128",
        "used=!-128.0 left-used=-1.7",
        "header=128",
        "footer=1 next=0:2:offset prev=0:2:offset",
    };
    Student student = {.allocator = built("examples/mm.c", NULL)};
    Trace trace = varied_trace(300, true);
    for (size_t i = 0; i < COUNT_OF(WRONG); i++) {
        Error error;
        if (!block_format_infer(student.allocator, WRONG[i], &student.format, NULL, &error)) {
            assert_contains(error.message, "--layout: ");
            continue;
        }
        Verdict verdict;
        assert_true(student_judge(&student, &trace, false, &verdict, NULL, &error));
        assert_null(verdict_error(&verdict));
        assert_int_equal(verdict.stats.requests, 300);
        verdict_free(&verdict);
    }
    assert_false(
        block_format_infer(student.allocator, "header=128", &student.format, NULL, &(Error){0}));
    trace_free(&trace);
    allocator_free(student.allocator);
}

TEST(the_words_of_a_layout_are_read_as_they_are_written)
{
    static const char *const GOOD[] = {
        "size=-4:4>>1*4+8 header=16 used=!-16.0 left-used=-4.1 footer=8:free",
        "size=-8:4log next=0:4:offset*8@-4 prev=4:4:distance",
        "size=-8:8-16^16+8 next=8:8",
    };
    static const char *const BAD[][2] = {
        {"colour=4", "unknown field 'colour=4'"},
        {"size=4:4", "cannot read 'size=4:4'"},
        {"size=-4:4 used=-1.8", "cannot read 'used=-1.8'"},
        {"next=0:8:far", "cannot read 'next=0:8:far'"},
        {"prev=0:8", "prev= needs next="},
    };
    Error error;
    for (size_t i = 0; i < COUNT_OF(GOOD); i++) {
        BlockFormat format = {0};
        assert_true(block_format_parse(GOOD[i], &format, &error));
        assert_string_equal(words_of(&format), GOOD[i]);
    }
    for (size_t i = 0; i < COUNT_OF(BAD); i++) {
        assert_false(block_format_parse(BAD[i][0], &(BlockFormat){0}, &error));
        assert_contains(error.message, BAD[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sound_allocators_get_their_layouts_and_no_finding),
        cmocka_unit_test(so_does_one_for_32_bits),
        cmocka_unit_test(each_warning_comes_at_its_request_and_line),
        cmocka_unit_test(one_written_to_a_presets_rules_has_its_blocks_at_every_step),
        cmocka_unit_test(a_given_layout_is_used_and_what_it_leaves_out_is_inferred),
        cmocka_unit_test(a_layout_that_is_wrong_never_makes_an_error),
        cmocka_unit_test(the_words_of_a_layout_are_read_as_they_are_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
