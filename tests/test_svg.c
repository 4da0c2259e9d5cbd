/* Figures in SVG. */
#include <string.h>

#include "heapscope/files/svg.h"
#include "support/prompting.h"
#include "support/random_cases.h"
#include "support/testing.h"

static const char *skip_characters(const char *at, char end)
{
    for (; *at != end; at++) {
        assert_true(*at != '<' && *at != '>' && (*at >= ' ' || *at == '\n'));
        if (*at == '&')
            assert_true(at[1] == '#' && at[2 + strspn(at + 2, "0123456789")] == ';');
    }
    return at;
}

static const char *skip_name(const char *at)
{
    const size_t length = strspn(at, "abcdefghijklmnopqrstuvwxyzB-");
    assert_true(length > 0);
    return at + length;
}

/* Returns what follows the element at `at`. It knows only as much XML as a figure needs. */
static const char *skip_element(const char *at, int depth) /* NOLINT(misc-no-recursion) */
{
    assert_int_equal(*at, '<');
    const char *name = at + 1;
    const int length = (int)(skip_name(name) - name);
    for (at = name + length; *at == ' '; at++) {
        at = skip_name(at + 1);
        assert_true(string_starts_with(at, "=\""));
        at = skip_characters(at + 2, '"');
    }
    if (string_starts_with(at, "/>"))
        return at + 2;
    assert_int_equal(*at, '>');
    const char *content = at;
    for (at = skip_characters(at + 1, '<'); at[1] != '/';)
        at = skip_characters(skip_element(at, depth + 1), '<');
    assert_true(strncmp(at + 2, name, (size_t)length) == 0 && at[2 + length] == '>');
    assert_true(depth == 0 || !memchr(content, '\n', (size_t)(at - content)));
    return at + 3 + length;
}

/* It must be well-formed, with each of its elements on one line. */
static const char *svg_of(Session *session, SvgOptions options)
{
    Scenes scenes = scenes_of(&session->timeline, NO_BLOCK);
    Text text = {0};
    svg_add_figure(&text, scenes.each, scenes.count, options);
    const char *svg = formatted("%s", text_string(&text));
    text_free(&text);
    scenes_free(&scenes);
    assert_string_equal(skip_element(svg, 0), "\n");
    return svg;
}

static int count_of(const char *text, const char *part)
{
    int count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

TEST(a_slide_has_the_tags_values_and_a_label_on_every_block)
{
    Session *session = new_session("csapp");
    say("p = malloc(4); q = malloc(5); r = malloc(6); free(q)");
    const char *svg = svg_of(session, (SvgOptions){.title = "", .has_legend = true});
    assert_int_equal(count_of(svg, ">16/1<"), 4);
    assert_int_equal(count_of(svg, ">16/0<"), 2);
    static const char *const words[] = {">after free(q)<", ">p<",        ">was q<",
                                        ">asked 6<",       ">0x000c<",   ">p&#8594;0x0010<",
                                        ">4048 B<",        ">shortened<"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        assert_contains(svg, words[i]);
}

TEST(a_bare_figure_gives_nothing_away_and_has_no_size_of_its_own)
{
    Session *session = new_session("");
    say("open fragments; goto 12");
    const char *svg = svg_of(session, (SvgOptions){.is_embedded = true});
    assert_lacks(svg, "utilization");
    assert_lacks(svg, "payload");
    assert_lacks(svg, " width=");
    assert_int_equal(count_of(svg, "<circle"), 2); /* an arrow for each link of three blocks */
}

TEST(versus_draws_both_heaps)
{
    Session *session = new_session("");
    say("only = malloc(4); versus csapp");
    const char *svg = svg_of(session, (SvgOptions){.rival_name = "csapp"});
    assert_int_equal(count_of(svg, ">only<"), 2);
    assert_contains(svg, ">B: csapp<");
    assert_contains(svg, ">32/1<");
    assert_contains(svg, ">4080/0<");
}

TEST(a_heap_on_paper_has_no_tags_in_its_legend)
{
    Session *session = new_session("paper");
    say("holes 100K 500K; a = malloc(212K)");
    const char *svg = svg_of(session, (SvgOptions){.title = "", .has_legend = true});
    assert_contains(svg, ">after a = malloc(212K)<");
    assert_contains(svg, ">288K<");
    assert_contains(svg, ">wall<");
    assert_lacks(svg, ">tag<");
    assert_lacks(svg, "padding");
}

TEST(users_text_stays_text)
{
    Session *session = new_session("");
    say(formatted("open %s; goto end; versus fit=best", scratch_file("t", "a list->next 24\n")));
    const char *odd = "</text><script>&\"\001B\n\xff\xef\xbf\xbf";
    const char *svg = svg_of(session, (SvgOptions){.title = odd, .rival_name = odd});
    assert_int_equal(count_of(svg, "&#60;/text&#62;&#60;script&#62;&#38;&#34;\\x01B"), 2);
    assert_contains(svg, ">list-&#62;next<");
    assert_lacks(svg, "&#65535;");
}

TEST(many_blocks_are_drawn_to_scale_in_few_bytes)
{
    Session *session = new_session("");
    random_trace(&(Random){1}, &session->timeline.trace, 20000, 15000);
    say("goto end");
    const char *svg = svg_of(session, (SvgOptions){.has_legend = true});
    assert_contains(svg, ">tags, padding<");
    assert_true(strlen(svg) < 25000);
}

TEST(any_heap_is_well_formed_and_a_small_one_names_every_used_block)
{
    for (uint64_t seed = 0; seed < 200; seed++) {
        Random random = {seed};
        const Settings settings = random_settings(&random);
        Session *session = new_session("");
        random_trace(&random, &session->timeline.trace, (size_t)random_below(&random, 60), 30);
        timeline_redesign(&session->timeline, &settings);
        say("goto end");
        const SvgOptions options = {
            .title = "t", .has_legend = true, .is_narrow = seed % 2, .is_to_scale = seed % 5 == 0};
        const char *svg = svg_of(session, options);
        Scene scene = scene_of(session->timeline.main, NO_BLOCK);
        FOR_EACH_BLOCK (owned, &scene)
            if (owned.block.state == BLOCK_USED && !options.is_to_scale && scene.block_count < 60)
                assert_contains(svg, formatted(">%s<", scene_name(&scene, owned).text));
        scene_free(&scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slide_has_the_tags_values_and_a_label_on_every_block),
        cmocka_unit_test(a_bare_figure_gives_nothing_away_and_has_no_size_of_its_own),
        cmocka_unit_test(versus_draws_both_heaps),
        cmocka_unit_test(a_heap_on_paper_has_no_tags_in_its_legend),
        cmocka_unit_test(users_text_stays_text),
        cmocka_unit_test(many_blocks_are_drawn_to_scale_in_few_bytes),
        cmocka_unit_test(any_heap_is_well_formed_and_a_small_one_names_every_used_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
