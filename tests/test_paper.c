/* Exercises as books give them, with their published answers. */
#include <string.h>

#include "heapscope/base/number.h"
#include "support/prompting.h"
#include "support/random_cases.h"
#include "support/testing.h"

/* Which of the stated holes, from 1, each request lands in; - for a failure. */
static const char *holes_taken(const char *design, const char *holes, const char *sizes)
{
    Session *session = new_session(design);
    say(formatted("holes %s", holes));
    Address ends[16];
    size_t count = 0;
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    FOR_EACH_BLOCK (owned, &scene)
        if (owned.block.state == BLOCK_FREE)
            ends[count++] = block_end(owned.block);
    scene_free(&scene);

    const char *taken = "";
    for (; *sizes; sizes += strcspn(sizes, " "), sizes += *sizes == ' ') {
        say(formatted("malloc %.*s", (int)strcspn(sizes, " "), sizes));
        const Address address = session->timeline.main->machine->last.returned;
        size_t hole = 0;
        while (hole < count && address >= ends[hole])
            hole++;
        taken = formatted("%s%c", taken, hole < count ? (char)('1' + hole) : '-');
    }
    return taken;
}

TEST(silberschatz_first_best_and_worst_fit)
{
    const char *holes = "100K 500K 200K 300K 600K", *sizes = "212K 417K 112K 426K";
    assert_string_equal(holes_taken("paper", holes, sizes), "252-");
    assert_string_equal(holes_taken("paper fit=best", holes, sizes), "4235");
    assert_string_equal(holes_taken("paper fit=worst", holes, sizes), "525-");
}

TEST(gate_1994_and_fixed_partitions)
{
    assert_string_equal(holes_taken("paper", "150K 350K", "300K 25K 125K 50K"), "2112");
    assert_string_equal(holes_taken("paper fit=best", "150K 350K", "300K 25K 125K 50K"), "221-");
    assert_string_equal(holes_taken("paper split-below=0", "500 500", "100 100 100"), "12-");
}

TEST(stallings_buddy_system)
{
    new_session("paper list=buddy");
    say("A = malloc(100K); B = malloc(240K); C = malloc(64K); D = malloc(256K)");
    assert_contains(say("inspect A"), "used at 0, 128K");
    assert_contains(say("inspect B"), "used at 256K, 256K");
    assert_contains(say("inspect C"), "used at 128K, 64K");
    assert_contains(say("inspect D"), "used at 512K, 256K");
}

TEST(ostep_chapter_17)
{
    new_session("base=16384 grow=fixed heap-size=4096 header=8 link=4 align=4 footer=none "
                "sentinels=off tag-size=payload radix=decimal");
    assert_contains(say("a = malloc(100)"), "returns 16392.");
    assert_contains(say("b = malloc(100)"), "returns 16500.");
    assert_contains(say("c = malloc(100)"), "returns 16608.");
    assert_contains(say("bytes 16708"), "header: 3764 | free");
    say("free 16500");
    assert_contains(say("bytes b"), "0000414c  next → 16716"); /* a link holds the base too */
    assert_contains(refuse("inspect 100"), "starts at 16384");
    assert_contains(shell("heapscope export --base 4096 --at 1 fits").out, "{\"address\":4120,");
}

TEST(cmu_exam_tags_with_a_left_bit)
{
    new_session("list=implicit header=4 align=8 left-bit=on");
    say("heap a:16 b:16 c:16; free(c); free(b)");
    assert_contains(say("bytes a"), "00000013  header");
    assert_contains(say("bytes a"), "00000013  footer");
    assert_contains(say("bytes b"), "00000022  header");
    assert_contains(say("bytes b"), "00000022  footer");
    say("check");
}

TEST(kernighan_and_ritchie_take_the_high_end)
{
    const Session *session = new_session("header=16 footer=none take=high");
    say("heap free:96; p = malloc(16)");
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    const Block low = scene_nth_block(&scene, 0), high = scene_nth_block(&scene, 1);
    assert_true(low.state == BLOCK_FREE && high.state == BLOCK_USED);
    assert_int_equal(low.size, 64);
    assert_int_equal(high.address - scene.blocks_start, 64);
    scene_free(&scene);
}

TEST(compaction_moves_blocks_pointers_and_bytes)
{
    new_session("paper");
    say("heap free:100K a:300K free:50K free:50K used:10K; write a 0 \"hi\"; char *q = a + 1");
    assert_contains(say("big = malloc(200K)"), "failed");
    assert_contains(say("compact"), "moved 310K, and left one hole of 200K");
    assert_contains(say("explain"), "Slide 300K at 100K down to 0");
    assert_contains(say("bytes a"), "\"hi");
    assert_contains(say("print *q"), "'i'");
    assert_contains(say("big = malloc(200K)"), "returns 310K");
    assert_contains(say("free(a)"), "frees 300K at 0"); /* address 0 is not NULL */
    say("undo; undo; undo");
    assert_contains(say("inspect a"), "used at 100K");
    new_session("paper list=buddy");
    assert_contains(say("compact"), "fails");
}

TEST(a_stated_heap_lives_through_set_versus_save_and_snapshots)
{
    const Ran ran =
        shell("heapscope -c 'preset paper; holes 100K 500K 3.6K; versus fit=best; a = malloc(3K); "
              "save t.trace; export t.json' >log && "
              "heapscope --strict -c 'goto end; versus fit=best' -c 'show blocks' t.trace | sed "
              "1,4d >first && "
              "heapscope --strict -c 'show blocks' t.json | cmp - first && cat log first t.json");
    assert_int_equal(ran.status, 0);
    assert_contains(ran.out, "B: a = malloc(3K) returns 614402");
    assert_contains(ran.out, " 3687  hole");
    assert_contains(ran.out, "\n3K              97K  hole");
    assert_contains(ran.out, "\"version\": 2");
    assert_contains(ran.out, "\"start\": \"holes 100K 500K 3687\"");
    assert_contains(ran.out, "\"versus\": {");
    assert_contains(shell("heapscope export fits").out, "\"version\": 1");
}

TEST(the_version_2_fixture_opens)
{
    const Ran ran = shell("heapscope --strict -c 'check; show blocks; print n' "
                          "\"$ROOT/tests/fixtures/snapshot-v2.json\"");
    assert_int_equal(ran.status, 0);
    assert_contains(ran.out, "The heap is sound");
    assert_contains(ran.out, "1000 ");
}

TEST(a_design_that_cannot_be_or_cannot_hold_the_heap_is_refused)
{
    new_session("");
    assert_contains(refuse("set header 0"), "header=0 needs metadata=outside");
    assert_contains(refuse("set align 1"), "align=1 needs metadata=outside");
    assert_contains(refuse("heap a:48 free:16"),
                    "block 2 of the starting heap, of 16 B: the smallest block is 32");
    assert_contains(refuse("holes 64 100"),
                    "hole 2 of the starting heap, of 100 B: sizes are multiples of 16");
    say("preset paper; holes 100 500");
    assert_contains(refuse("set align 3"), "power of two");
    assert_contains(refuse("preset default"), "hole 1");
    assert_contains(refuse("versus list=buddy"), "a buddy is a power of two");
    assert_contains(refuse("set metadata inside"), "needs metadata=outside");
    assert_int_equal(shell("heapscope run --header 0 fits").status, 2);
}

TEST(a_size_may_be_a_fraction_of_a_unit)
{
    uint64_t size;
    Error error;
    assert_true(number_parse("3.6K", "size", &size, &error));
    assert_int_equal(size, 3687);
    assert_true(number_parse("1.5MiB", "size", &size, &error));
    assert_int_equal(size, 1572864);
    assert_true(number_parse("0.00000000000000000000001T", "size", &size, &error));
    assert_int_equal(size, 1);
    assert_false(number_parse("3.5", "size", &size, &error));
}

TEST(the_remainder_is_what_is_split_off_at_either_end)
{
    new_session("paper take=high");
    assert_contains(say("holes 100K 500K; a = malloc(212K)"), "split off 288K");
    assert_contains(say("set take low"), "split off 288K");
    assert_contains(say("undo"), "Took out a = malloc(212K)");
    assert_contains(say("reset"), "as stated again");
}

TEST(every_block_that_compaction_moves_is_marked_and_walls_are_told)
{
    const Session *session = new_session("paper");
    say("heap z:5 free:9 a:9 free:9 b:9 free:9 c:9 free:9 d:9 free:9 e:9 free:9 f:9; compact");
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    FOR_EACH_BLOCK (owned, &scene)
        assert_int_equal(scene_changed(&scene, owned.block.address, block_end(owned.block)),
                         owned.block.address > 0);
    scene_free(&scene);
    assert_contains(say("holes 100K 500K 200K; a = malloc(212K); compact"),
                    "moved 214K (2K of it walls)");
    assert_contains(say("show leaks"), "leak 212K in 1 block");
    assert_contains(say("show leaks"), "not counted: 2K in 2 blocks");
}

TEST(a_figure_tells_of_a_failure_and_of_the_decision_on_the_screen)
{
    new_session("paper");
    const char *path = scratch_path("f.svg");
    say(formatted("holes 100K 500K; a = malloc(600K); export %s", path));
    assert_contains(file_content(path), ">The request failed.");
    say(formatted("b = malloc(200K); explain 3; export %s", path));
    assert_contains(file_content(path), ">Probe 100K at 0: too small for 200K.<");
    assert_lacks(file_content(path), "failed");
    say("explain off");
    assert_contains(refuse(formatted("save %s", path)), "use save! if you mean");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(silberschatz_first_best_and_worst_fit),
        cmocka_unit_test(gate_1994_and_fixed_partitions),
        cmocka_unit_test(stallings_buddy_system),
        cmocka_unit_test(ostep_chapter_17),
        cmocka_unit_test(cmu_exam_tags_with_a_left_bit),
        cmocka_unit_test(kernighan_and_ritchie_take_the_high_end),
        cmocka_unit_test(compaction_moves_blocks_pointers_and_bytes),
        cmocka_unit_test(a_stated_heap_lives_through_set_versus_save_and_snapshots),
        cmocka_unit_test(the_version_2_fixture_opens),
        cmocka_unit_test(the_remainder_is_what_is_split_off_at_either_end),
        cmocka_unit_test(every_block_that_compaction_moves_is_marked_and_walls_are_told),
        cmocka_unit_test(a_figure_tells_of_a_failure_and_of_the_decision_on_the_screen),
        cmocka_unit_test(a_design_that_cannot_be_or_cannot_hold_the_heap_is_refused),
        cmocka_unit_test(a_size_may_be_a_fraction_of_a_unit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
