/* The dashboard, drawn on a grid and read back as text. */
#include <string.h>

#include "heapscope/base/utf8.h"
#include "heapscope/design/presets.h"
#include "support/prompting.h"
#include "support/random_cases.h"
#include "support/testing.h"

static const char *screen_of(Session *session, int width, int height)
{
    Grid grid = grid_new(width, height);
    Text markup = {0};
    dashboard_draw(grid_pane(&grid), &session->timeline, &session->view,
                   text_string(&session->title), text_string(&session->rival_words));
    grid_add_markup(&markup, &grid);
    const char *text = without_styles(text_string(&markup));
    text_free(&markup);
    grid_free(&grid);
    return text;
}

TEST(a_small_heap_at_80_columns)
{
    Session *session = new_session("");
    say("open fragments; goto 12");
    assert_string_equal(screen_of(session, 80, 19),
                        file_content("tests/fixtures/screen-fragments.txt"));
}

TEST(the_list_pane_suits_the_design)
{
    Session *session = new_session("list=implicit fit=next");
    say("open classes; goto 20");
    assert_contains(screen_of(session, 80, 19), "no links; rover 0x0358");
    say("set list segregated; set fit first");
    assert_contains(screen_of(session, 80, 19), "≤32 →0x0338 +2");
    assert_contains(screen_of(session, 160, 44), "≤32 →0x0338 (32 B) →0x0178 (32 B)");
    say("set list=explicit fit=next; step");
    assert_contains(screen_of(session, 80, 19), "rover → 0x00f8");
}

TEST(a_huge_untouched_tail_is_folded_and_says_so)
{
    Session *session = new_session("cs107-explicit");
    say("name = malloc(60)");
    const char *screen = screen_of(session, 80, 19);
    assert_contains(screen, "≈ 4.0 GiB folded");
    assert_contains(screen, "█ name █");
    assert_contains(screen, "≈≈≈");
}

TEST(many_blocks_are_shaded_until_zooming_reaches_single_ones)
{
    Session *session = new_session("");
    random_trace(&(Random){1}, &session->timeline.trace, 60000, 50000);
    say("goto end; mine = malloc(3000)");
    session->front.is_screen = true;
    const char *screen = screen_of(session, 80, 19);
    assert_contains(screen, "▓ over half");
    assert_contains(screen, "◆");
    assert_contains(screen, " ↓"); /* the list is longer than its pane */
    for (int i = 0; i < 20; i++)
        say("zoom in");
    screen = screen_of(session, 80, 19);
    assert_contains(screen, "1 B a cell");
    assert_contains(screen, "█ mine: 3000 B █");
    assert_contains(screen, "MiB above");
    say("zoom fit");
    assert_lacks(screen_of(session, 80, 19), "above");
}

TEST(a_selected_block_is_marked_in_every_pane_and_can_be_clicked_in_both)
{
    Session *session = new_session("");
    say("open fragments; goto 12; inspect 0x1c8");
    assert_contains(screen_of(session, 80, 19), "{{");
    Grid grid = grid_new(80, 19);
    const Dashboard at =
        dashboard_draw(grid_pane(&grid), &session->timeline, &session->view, "", "");
    int on_map = 0, on_list = 0;
    for (int i = 0; i < grid.width * grid.height; i++) {
        const Cell cell = grid.cells[i];
        on_map += cell.target == 0x1c8 && pane_contains(at.map, i % grid.width, i / grid.width);
        on_list += cell.target == 0x1c8 && cell.style == STYLE_PICKED;
    }
    assert_int_equal(on_map, 2 * 80 / 4);
    assert_true(on_list > 0);
    grid_free(&grid);
}

TEST(a_large_screen_adds_charts_and_versus_adds_a_heap)
{
    Session *session = new_session("");
    say("open fits; goto end; versus csapp");
    const char *screen = screen_of(session, 160, 44);
    assert_contains(screen, "Over the whole trace");
    assert_contains(screen, "Free block sizes");
    assert_contains(screen, "A  544 B · 4 B a cell");
    assert_contains(screen, "B: csapp  4112 B · 4 B a cell");
    assert_contains(screen, "A versus B");
}

TEST(any_design_at_any_size_draws_only_what_ascii_can_show_too)
{
    for (uint64_t seed = 0; seed < 150; seed++) {
        Random random = {seed};
        const Settings settings = random_settings(&random);
        Session *session = new_session("");
        random_trace(&random, &session->timeline.trace, (size_t)random_below(&random, 300),
                     (uint32_t)random_between(&random, 1, 100));
        timeline_redesign(&session->timeline, &settings);
        say(seed % 3 ? "goto end" : "goto end; versus fit=worst; zoom 3");
        const char *screen = screen_of(session, (int)random_between(&random, 60, 220),
                                       (int)random_between(&random, 13, 70));
        while (*screen)
            assert_int_not_equal(ascii_for(utf8_next(&screen)), '?');
    }
}

TEST(wrapping_keeps_words_styles_and_columns)
{
    Text wrapped = {0};
    markup_add_wrapped(
        &wrapped,
        "one " IN_BOLD "two three\n\n  key  some long meaning\nabcdefghijklmnopqrstuvwxyz", 18);
    assert_string_equal(
        without_styles(text_string(&wrapped)),
        "one two three\n\n  key  some long\n       meaning\nabcdefghijklmnopqr\nstuvwxyz\n");
    text_clear(&wrapped);
    markup_add_wrapped(&wrapped, "one " IN_BOLD "two three", 8);
    assert_contains(text_string(&wrapped), "\n" IN_BOLD "three");
    text_free(&wrapped);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_small_heap_at_80_columns),
        cmocka_unit_test(the_list_pane_suits_the_design),
        cmocka_unit_test(a_huge_untouched_tail_is_folded_and_says_so),
        cmocka_unit_test(many_blocks_are_shaded_until_zooming_reaches_single_ones),
        cmocka_unit_test(a_selected_block_is_marked_in_every_pane_and_can_be_clicked_in_both),
        cmocka_unit_test(a_large_screen_adds_charts_and_versus_adds_a_heap),
        cmocka_unit_test(any_design_at_any_size_draws_only_what_ascii_can_show_too),
        cmocka_unit_test(wrapping_keeps_words_styles_and_columns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
