/* The dashboard, drawn on a grid and read back as text. */
#include <string.h>

#include "heapscope/base/utf8.h"
#include "heapscope/cells/figure.h"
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

/* A screen that differs is left in build/, to be looked at and, if it is right, copied over. */
static void assert_screen(const char *screen, const char *name)
{
    const char *expected = file_content(formatted("tests/fixtures/screen-%s.txt", name));
    if (string_equals(screen, expected))
        return;
    FILE *file = fopen(formatted("build/screen-%s.txt", name), "w");
    assert_non_null(file);
    fputs(screen, file);
    fclose(file);
    fail_msg("build/screen-%s.txt differs from its fixture:\n%s", name, screen);
}

/* What a terminal of 80x24 leaves for the dashboard. */
enum { USUAL = 19, IN_VERSUS = 18, IN_LESSON = 16 };

TEST(a_small_heap_is_a_textbook_figure)
{
    Session *session = new_session("csapp");
    say("p = malloc(4); q = malloc(5); r = malloc(6); free(q)");
    assert_screen(screen_of(session, 80, USUAL), "textbook");
}

static const char *const THREE_FREES =
    "a = malloc(40); b = malloc(24); c = malloc(40); d = malloc(24);"
    "e = malloc(40); f = malloc(24); g = malloc(8); free(c); free(a); free(e)";

TEST(every_link_is_drawn_and_a_freed_block_says_whose_it_was)
{
    Session *session = new_session("");
    say(THREE_FREES);
    assert_screen(screen_of(session, 80, IN_LESSON), "links");
    assert_screen(screen_of(session, 160, 45), "links-large");
}

TEST(each_free_block_shows_its_class)
{
    Session *session = new_session("list=segregated");
    say("big = malloc(110); s = malloc(1); a = malloc(1); t = malloc(1); b = malloc(1)");
    say("u = malloc(1); c = malloc(1); v = malloc(1); d = malloc(1); w = malloc(1)");
    say("free(big); free(a); free(b); free(c); free(d)");
    assert_screen(screen_of(session, 80, IN_LESSON), "classes");
}

TEST(versus_shows_both_heaps_and_both_lists)
{
    Session *session = new_session("");
    say("open fragments; goto 12; versus fit=worst");
    assert_screen(screen_of(session, 80, IN_VERSUS), "versus");
    assert_contains(screen_of(session, 160, 44), "B over the whole trace");
}

TEST(marks_of_damage_leave_labels_whole)
{
    Session *session = new_session("");
    say("a = malloc(24); b = malloc(24); c = malloc(24); d = malloc(24); free(b); free! b");
    assert_screen(screen_of(session, 80, IN_LESSON), "loop");
    say("undo; write b 0 8; zoom scale");
    const char *screen = screen_of(session, 80, USUAL);
    assert_contains(screen, "!!");
    assert_contains(screen, "free");
    assert_lacks(screen, "!ee");
}

TEST(a_heap_on_paper_has_holes_and_no_tags)
{
    Session *session = new_session("paper");
    say("holes 100K 500K 200K 300K 600K");
    say("a = malloc(212K); b = malloc(417K); c = malloc(112K); d = malloc(426K)");
    assert_screen(screen_of(session, 80, USUAL), "paper");
}

TEST(the_map_to_scale_is_one_command_away)
{
    Session *session = new_session("");
    say("open fragments; goto 12; zoom scale");
    assert_screen(screen_of(session, 80, USUAL), "to-scale");
    assert_contains(say("zoom in; zoom fit"), "B a cell");
    assert_contains(say("zoom figure"), "not to scale");
}

TEST(the_source_shows_beside_the_heap_or_else_the_trace_does)
{
    const char *source = scratch_file(
        "main.c", "int main(void)\n{\n\tchar *p = malloc(24); /* \033[2J */\r\n\tfree(p);\n}\n");
    Session *session = new_session("");
    say(formatted("open %s; goto 1",
                  scratch_file("t", formatted("a p 24 at=%s:3\nf p at=%s:99\n", source, source))));
    const char *screen = screen_of(session, 80, USUAL);
    assert_contains(screen, "─ main.c ─");
    assert_contains(screen, "│▶3     char *p = malloc(24); /* \\x1b[2J */ ");
    assert_lacks(screen, "Trace");
    screen = screen_of(session, 160, 45);
    assert_contains(screen, "│▶3     char *p");
    assert_contains(screen, "Trace");
    say("step");
    assert_contains(screen_of(session, 80, USUAL), "▶ 2 free(p)");
}

TEST(a_link_shows_as_soon_as_a_paused_request_has_written_it)
{
    Session *session = new_session("");
    session->front.is_screen = true;
    say("open fragments; goto 5; explain");
    assert_contains(say("step; step"), "next of 0x0048");
    const char *screen = screen_of(session, 80, USUAL);
    assert_contains(screen, "▲head");
    assert_contains(screen, "━┛");
}

TEST(the_list_pane_suits_the_design)
{
    Session *session = new_session("list=implicit fit=next");
    say("open classes; goto 20");
    assert_contains(screen_of(session, 80, USUAL), "rover 0x0358");
    say("set list segregated; set fit first");
    assert_contains(screen_of(session, 160, 44), "≤32 →0x0338 32 B");
    say("set list=explicit fit=next; step");
    assert_contains(screen_of(session, 80, USUAL), "rover → 0x00f8");
}

TEST(a_huge_untouched_tail_is_shortened_or_folded_and_says_so)
{
    Session *session = new_session("cs107-explicit");
    say("name = malloc(60)");
    assert_contains(screen_of(session, 80, USUAL), "≈ shortened");
    say("zoom scale");
    const char *screen = screen_of(session, 80, USUAL);
    assert_contains(screen, "≈ 4.0 GiB folded");
    assert_contains(screen, "█ name █");
}

TEST(many_blocks_are_shaded_until_zooming_reaches_single_ones)
{
    Session *session = new_session("");
    random_trace(&(Random){1}, &session->timeline.trace, 60000, 50000);
    say("goto end; mine = malloc(3000)");
    session->front.is_screen = true;
    assert_screen(screen_of(session, 80, USUAL), "shaded");
    for (int i = 0; i < 20; i++)
        say("zoom in");
    const char *screen = screen_of(session, 80, USUAL);
    assert_contains(screen, "1 B a cell");
    assert_contains(screen, "█ mine: 3000 of 3024 B █");
    assert_contains(screen, "MiB above");
    say("zoom fit");
    assert_lacks(screen_of(session, 80, USUAL), "above");
}

TEST(the_chart_names_the_position_once)
{
    new_session("");
    assert_contains(say("open fragments; show chart"), "▲ 0 ─");
    const char *chart = strstr(say("goto end; show chart"), "0 ───");
    assert_non_null(chart);
    const char *end = strstr(chart, "15");
    assert_non_null(end);
    assert_contains(chart, "▲");
    assert_lacks(formatted("%.*s", (int)strcspn(end + 2, "\n"), end + 2), "15");
}

TEST(a_selected_block_is_marked_in_every_pane_and_can_be_clicked_in_both)
{
    Session *session = new_session("");
    say("open fragments; goto 12; inspect 0x1c8");
    assert_contains(screen_of(session, 80, USUAL), "{░░░ free ░░}");
    Grid grid = grid_new(80, USUAL);
    const Dashboard at =
        dashboard_draw(grid_pane(&grid), &session->timeline, &session->view, "", "");
    int on_map = 0, on_list = 0, above = 0;
    for (int i = 0; i < grid.width * grid.height; i++) {
        const Cell cell = grid.cells[i];
        const bool is_marked = cell.style >= TONE_FREE_SELECTED && cell.style < TONE_LIBRARY;
        if (pane_contains(at.map, i % grid.width, i / grid.width))
            assert_true(cell.target == 0x1c8 || !is_marked);
        above += cell.target == 0x1c8 && cell.character == 'x' && !is_marked; /* its address */
        on_map += is_marked;
        on_list += cell.target == 0x1c8 && cell.style == STYLE_PICKED;
    }
    assert_true(on_map > 0 && on_list > 0 && above > 0);
    grid_free(&grid);
}

TEST(every_word_of_the_legend_has_help)
{
    new_session("");
    for (LegendKey key = 0; key < LEGEND_COUNT; key++) {
        const char *meaning = LEGEND_ENTRIES[key].meaning;
        const char *word = formatted("%.*s", (int)strcspn(meaning, " ,"), meaning);
        assert_contains(say(formatted("help %s", word)), word);
    }
}

static Session *random_session(Random *random, uint64_t most_requests)
{
    const Settings settings = random_settings(random);
    Session *session = new_session("");
    random_trace(random, &session->timeline.trace, (size_t)random_below(random, most_requests),
                 (uint32_t)random_between(random, 1, 100));
    timeline_redesign(&session->timeline, &settings);
    say("goto end");
    return session;
}

static uint32_t character_at(Grid *grid, int x, int y)
{
    const Cell *cell = pane_cell(grid_pane(grid), x, y);
    assert_non_null(cell);
    return cell->character;
}

static void assert_words_are_whole(Grid *grid, const Mark *mark)
{
    Text shown = {0};
    for (int x = mark->box.x; x < min_int(mark->box.x + mark->box.width, grid->width); x++)
        text_add_character(&shown, character_at(grid, x, mark->box.y));
    assert_contains(text_string(&shown), mark->words.text);
    text_free(&shown);
}

static void assert_blocks_are_whole(Grid *grid, const Figure *figure, const Scene *scene)
{
    Address next = scene->blocks_start;
    Box before = {0};
    for (size_t i = 0; i < figure->marks.count; i++) {
        const Mark *mark = &figure->marks.items[i];
        const Box box = mark->box;
        if (mark->words.text[0])
            assert_words_are_whole(grid, mark);
        if (mark->kind != MARK_OUTLINE)
            continue;
        assert_true(box.x + box.width <= grid->width && box.y + box.height <= figure->height);
        assert_true(box.x == before.x + before.width || box.y >= before.y + before.height);
        before = box;
        if (mark->block == NO_BLOCK)
            continue;
        assert_int_equal(mark->block, next);
        next = block_end(scene_block_at(scene, next).block);
    }
    assert_int_equal(next, scene->blocks_end);
}

/* Follows the line on the grid as an eye would, from under one block, and returns the block that it
 * points at. */
static Address follow_arrow(Grid *grid, Spot at)
{
    for (Spot step = {0, 1}; character_at(grid, at.x, at.y) != U'▲';
         at = (Spot){at.x + step.x, at.y + step.y}) {
        const uint32_t line = character_at(grid, at.x, at.y);
        assert_in_set(line, ((const LargestIntegralType[]){U'━', U'┃', U'┏', U'┓', U'┗', U'┛'}), 6);
        if (line == U'┏' || line == U'┛')
            step = (Spot){-step.y, -step.x};
        else if (line == U'┓' || line == U'┗')
            step = (Spot){step.y, step.x};
    }
    return pane_cell(grid_pane(grid), at.x, at.y - 1)->target;
}

static void assert_links_are_all_drawn_or_none(Grid *grid, const Figure *figure, const Scene *scene)
{
    size_t links = 0;
    for (unsigned list = 0; list < scene->traits.list_count; list++) {
        Listing listing = listing_open(scene, list);
        links += minus_or_zero(listing.count, 1);
        listing_close(&listing);
    }
    assert_true(figure->arrows.count == 0 || figure->arrows.count == links);
    for (size_t i = 0; i < figure->arrows.count; i++) {
        const Spot start = figure->arrows.items[i].corners[0];
        const Address from = pane_cell(grid_pane(grid), start.x, start.y - 1)->target;
        Listing listing = listing_open_for(scene, scene_block_at(scene, from).block);
        assert_int_equal(follow_arrow(grid, start),
                         listing_at(&listing, listing_rank_of(&listing, from) + 1).address);
        listing_close(&listing);
    }
}

TEST(any_figure_has_every_block_with_its_words_whole_and_its_arrows_true)
{
    size_t figures = 0, arrows = 0;
    for (uint64_t seed = 0; seed < 1000; seed++) {
        Random random = {seed};
        Scene scene = scene_of(random_session(&random, 40)->timeline.main, NO_BLOCK);
        Grid grid =
            grid_new((int)random_between(&random, 40, 200), (int)random_between(&random, 2, 40));
        Figure figure;
        if (figures_plan(&figure, &scene, 1, (FigureRoom){grid.width, grid.height, 7, false})) {
            assert_true(figure.height <= grid.height);
            figure_draw(grid_pane(&grid), &figure);
            assert_blocks_are_whole(&grid, &figure, &scene);
            assert_links_are_all_drawn_or_none(&grid, &figure, &scene);
            figures++;
            arrows += figure.arrows.count;
            figure_free(&figure);
        }
        grid_free(&grid);
        scene_free(&scene);
    }
    assert_true(figures > 500 && arrows > 200);
}

TEST(any_design_at_any_size_draws_only_what_ascii_can_show_too)
{
    static const char *const views[] = {"zoom figure", "zoom scale", "versus fit=worst",
                                        "versus fit=worst; zoom 3"};
    for (uint64_t seed = 0; seed < 200; seed++) {
        Random random = {seed};
        Session *session = random_session(&random, seed % 3 ? 30 : 300);
        say(views[seed % COUNT_OF(views)]);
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
        cmocka_unit_test(a_small_heap_is_a_textbook_figure),
        cmocka_unit_test(every_word_of_the_legend_has_help),
        cmocka_unit_test(every_link_is_drawn_and_a_freed_block_says_whose_it_was),
        cmocka_unit_test(each_free_block_shows_its_class),
        cmocka_unit_test(versus_shows_both_heaps_and_both_lists),
        cmocka_unit_test(marks_of_damage_leave_labels_whole),
        cmocka_unit_test(a_heap_on_paper_has_holes_and_no_tags),
        cmocka_unit_test(the_map_to_scale_is_one_command_away),
        cmocka_unit_test(the_source_shows_beside_the_heap_or_else_the_trace_does),
        cmocka_unit_test(a_link_shows_as_soon_as_a_paused_request_has_written_it),
        cmocka_unit_test(the_list_pane_suits_the_design),
        cmocka_unit_test(a_huge_untouched_tail_is_shortened_or_folded_and_says_so),
        cmocka_unit_test(many_blocks_are_shaded_until_zooming_reaches_single_ones),
        cmocka_unit_test(the_chart_names_the_position_once),
        cmocka_unit_test(a_selected_block_is_marked_in_every_pane_and_can_be_clicked_in_both),
        cmocka_unit_test(any_figure_has_every_block_with_its_words_whole_and_its_arrows_true),
        cmocka_unit_test(any_design_at_any_size_draws_only_what_ascii_can_show_too),
        cmocka_unit_test(wrapping_keeps_words_styles_and_columns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
