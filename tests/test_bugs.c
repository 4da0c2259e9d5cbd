/* Heap bugs: the allocator suffers them as a real one would, and heapscope does not. */
#include <inttypes.h>

#include "heapscope/files/export.h"
#include "heapscope/files/svg.h"
#include "support/prompting.h"
#include "support/random_cases.h"
#include "support/testing.h"

static const char *damage(Session *session)
{
    Error error;
    session->front.flush = NULL;
    assert_false(session_run(session, "check", &error));
    assert_contains(error.message, "the heap is damaged");
    return without_styles(text_string(&session->output));
}

TEST(an_overflow_names_what_it_hit_and_the_map_marks_it)
{
    Session *session = new_session("");
    assert_contains(say("a = malloc(24); b = malloc(24); write a 0 24"), "inside its payload");
    assert_contains(say("write a 24 8; check"), "goes unnoticed.\nThe heap is sound");
    assert_contains(say("write a 24 24"),
                    "an overflow of 24 B. It overwrote the footer of a and the header of b.");
    assert_contains(say("show map"), "!0x0048 b→0x0050");
    assert_contains(say("bytes b"), "4141414141414141  header: 4.1 EiB | used  ! damaged");
    const char *found = damage(session);
    assert_contains(found,
                    "the footer of a (0x0040) holds 0x4141414141414141 but should say 48 | used");
    assert_contains(found, "the header of b (0x0048)");
}

TEST(a_negative_offset_and_text_reach_the_header)
{
    Session *session = new_session("");
    say("a = malloc(16); b = malloc(16); c = malloc(16)");
    assert_contains(say("write a -8 \"\\x41\""),
                    "an underflow of 8 B. It overwrote the header of a.");
    assert_contains(say("free a"), "frees 0x0018 (64 B)"); /* and b with it */
    assert_contains(damage(session), "b is live, but its memory at 0x0040 is not");
}

TEST(a_wild_link_is_a_crash_that_back_undoes)
{
    new_session("");
    say("a = malloc(24); b = malloc(24); free a");
    assert_contains(say("write a 0 8"),
                    "write after free. It overwrote the next link of the free block at 0x0018.");
    assert_contains(say("show lists"), "wild 0x4141414141414141");
    assert_contains(say("c = malloc(100)"), "Segmentation fault: a read of 0x4141414141414139");
    assert_contains(refuse("d = malloc(1)"), "crashed");
    assert_contains(say("back 2; check"), "The heap is sound");
    assert_contains(say("goto end"), "Segmentation fault");
}

TEST(a_double_free_hands_one_block_out_twice_or_hangs)
{
    Session *session = new_session("");
    say("a = malloc(24); b = malloc(24); free a");
    assert_contains(say("free! a; show lists"), "loop to 0x0018");
    assert_contains(say("x = malloc(100); undo"),
                    "Hang: the allocator goes round in a loop through 0x0018");
    assert_contains(say("x = malloc(24)"), "returns 0x0020");
    assert_contains(say("y = malloc(24)"), "returns 0x0020");
    assert_contains(damage(session),
                    "x is live, but its memory at 0x0020 now belongs to y as well");
}

TEST(a_write_through_null_or_past_the_heap_is_a_crash)
{
    new_session("");
    assert_contains(say("p = malloc(0); write p 0 1"), "Segmentation fault: a write to 0x0000");
    assert_contains(say("undo; q = malloc(8); write q 0 1000"),
                    "Segmentation fault: a write to 0x0220");
}

TEST(bugs_survive_save_and_snapshots)
{
    Session *session = new_session("fit=best");
    say("a = malloc(8); b = malloc(8); c = calloc(2, 4); free b; free! b; write a -1 "
        "\"x;\\\"#\\0\\xff\"");
    char *before = snapshot_text(session->timeline.main);
    say(formatted("save %s; export %s", scratch_path("bugs.trace"), scratch_path("bugs.json")));
    const char *const ways[] = {formatted("open %s; goto end", scratch_path("bugs.trace")),
                                formatted("preset csapp; open %s", scratch_path("bugs.json"))};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        assert_lacks(say(ways[i]), "warning");
        char *after = snapshot_text(session->timeline.main);
        assert_string_equal(after, before);
        free(after);
    }
    free(before);
}

TEST(leaks_name_the_request_that_made_them)
{
    new_session("");
    assert_contains(say("show leaks"), "nothing would leak");
    assert_contains(say("p = malloc(10); q = malloc(20); free q; p = malloc(30)"), "has leaked");
    const char *leaks = say("show leaks");
    assert_contains(leaks, "40 B in 2 blocks");
    assert_contains(leaks, "request 1: p = malloc(10)  (no pointer to it is left)\n");
    assert_contains(leaks, "request 4: p = malloc(30)\n");
}

/* Small numbers make believable sizes and links, which do more harm than letters do. */
static Label random_bug(Random *random)
{
    const uint64_t name = random_below(random, 12), kind = random_below(random, 4);
    const int offset = 4 * ((int)random_below(random, 30) - 8);
    if (kind == 0)
        return label_format("free! %" PRIu64, name);
    if (kind == 1)
        return label_format("write %" PRIu64 " %d %d", name, offset + 1,
                            (int)random_below(random, 60));
    return label_format("write %" PRIu64 " %d \"\\x%02x\\x0%d\"", name, offset,
                        (unsigned)random_below(random, 256), (int)random_below(random, 2));
}

static void look_at_everything(Session *session)
{
    static const char *const looks[] = {
        "show map",    "show blocks", "show lists",
        "show leaks",  "show stats",  "bytes",
        "check",       "explain",     "explain 2; show map; show lists; bytes; explain off",
        "inspect 0x50"};
    Error ignored;
    for (size_t i = 0; i < COUNT_OF(looks); i++)
        session_run(session, looks[i], &ignored);
    Grid grid = grid_new(130, 40);
    dashboard_draw(grid_pane(&grid), &session->timeline, &session->view, "", "");
    grid_free(&grid);
    assert_true(
        export_timeline(&session->timeline, "/dev/null",
                        &(ExportOptions){.title = "", .rival_name = "", .with_history = true},
                        &(Label){""}, &ignored));
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    Text svg = {0};
    svg_add_figure(&svg, &scene, 1, (SvgOptions){.title = "", .has_legend = true});
    text_free(&svg);
    scene_free(&scene);
}

TEST(a_write_that_changes_no_tag_or_link_keeps_the_index)
{
    static const struct {
        const char *line;
        bool damages;
    } writes[] = {
        {"write a 0 25", false}, {"write a 0 32", false},         {"write a 0 33", true},
        {"write a -1 1", true},  {"write a 32 \"\\x31\"", false}, {"write b 16 8", false},
        {"write b 15 1", true},  {"write a 96 4", false},         {"write a -16 1", true},
    };
    for (size_t i = 0; i < COUNT_OF(writes); i++) {
        const Session *session = new_session("");
        say("a = malloc(24); b = malloc(24); c = malloc(24); free(b)");
        say(writes[i].line);
        assert_int_equal(timeline_walks(&session->timeline), writes[i].damages);
        if (writes[i].damages)
            refuse("check");
        else
            say("check");
    }
}

static bool count_reports(void *count, const char *doing, uint64_t done, uint64_t total)
{
    (void)doing, (void)done, (void)total;
    return ++*(int *)count > 0;
}

/* Progress is reported for every 16 requests that walk. */
TEST(going_back_on_a_damaged_heap_replays_little)
{
    Session *session = new_session("list=implicit");
    Timeline *timeline = &session->timeline;
    say("a = malloc(24); b = malloc(24); guard = malloc(24); write a 32 1");
    random_trace(&(Random){5}, &timeline->trace, 9000, 9000);
    say("goto end");
    assert_true(timeline_walks(timeline));
    int reports = 0;
    timeline->progress = (Progress){count_reports, &reports};
    say("back");
    assert_in_range(reports, 0, 5);
    say("back 100");
    assert_in_range(reports, 1, 150);
}

TEST(random_bugs_never_harm_heapscope_and_back_undoes_them)
{
    unsigned crashes[CRASH_PAUSED] = {0};
    for (uint64_t seed = 0; seed < 250; seed++) {
        Random random = {seed};
        const Settings settings = random_settings(&random);
        Session *session = new_session("");
        Timeline *timeline = &session->timeline;
        Error ignored;
        session->is_muted = true;
        random_trace(&random, &timeline->trace, 30, 12);
        timeline_redesign(timeline, &settings);
        timeline_seek(timeline, 30);
        char *before = snapshot_text(timeline->main);
        for (int turn = 0; turn < 40 && !timeline_has_crashed(timeline); turn++) {
            if (turn % 4 == 0)
                session_run(session, random_bug(&random).text, &ignored);
            else
                timeline_insert(timeline, random_request(&random, &timeline->trace, 12), NULL,
                                &ignored);
        }
        crashes[timeline->main->machine->crash.kind]++;
        look_at_everything(session);
        say(formatted("back %d; check", (int)timeline_position(timeline) - 30));
        char *after = snapshot_text(timeline->main);
        assert_string_equal(after, before);
        free(before);
        free(after);
    }
    for (size_t kind = 0; kind < COUNT_OF(crashes); kind++)
        assert_true(crashes[kind] > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_overflow_names_what_it_hit_and_the_map_marks_it),
        cmocka_unit_test(a_negative_offset_and_text_reach_the_header),
        cmocka_unit_test(a_wild_link_is_a_crash_that_back_undoes),
        cmocka_unit_test(a_double_free_hands_one_block_out_twice_or_hangs),
        cmocka_unit_test(a_write_through_null_or_past_the_heap_is_a_crash),
        cmocka_unit_test(bugs_survive_save_and_snapshots),
        cmocka_unit_test(leaks_name_the_request_that_made_them),
        cmocka_unit_test(a_write_that_changes_no_tag_or_link_keeps_the_index),
        cmocka_unit_test(going_back_on_a_damaged_heap_replays_little),
        cmocka_unit_test(random_bugs_never_harm_heapscope_and_back_undoes_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
