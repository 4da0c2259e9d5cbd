/* explain, bytes, versus, charts and lessons, in plain mode. */
#include <string.h>

#include "heapscope/base/bundle.h"
#include "heapscope/design/presets.h"
#include "heapscope/teach/lesson.h"
#include "support/prompting.h"
#include "support/random_cases.h"
#include "support/testing.h"

TEST(explain_tells_every_decision_in_order)
{
    new_session("");
    say("open coalescing; goto end");
    assert_string_equal(say("explain"),
                        "  1  The header before the payload gives the block's size: 0x0118 (64 B). "
                        "Mark it free in its header and footer.\n"
                        "  2  Coalescing case 4: the left neighbour is free, 0x0058 (192 B); the "
                        "right one is free, 0x0158 (64 B).\n"
                        "  3  Link: the head of the free list → block 0x0058.\n"
                        "  4  Link: prev of 0x0058 → NULL.\n"
                        "  5  0x0158 (64 B) is now off the free list.\n"
                        "  6  Merge: 64 B + 64 B become one block, 0x0118 (128 B).\n"
                        "  7  Link: the head of the free list → NULL.\n"
                        "  8  0x0058 (192 B) is now off the free list.\n"
                        "  9  Merge: 192 B + 128 B become one block, 0x0058 (320 B).\n"
                        " 10  Link: next of 0x0058 → NULL.\n"
                        " 11  Link: prev of 0x0058 → NULL.\n"
                        " 12  Link: the head of the free list → block 0x0058.\n"
                        " 13  0x0058 (320 B) is now on the free list, at the front.\n"
                        " 14  free(e) frees 0x0118 (64 B). Both neighbours are free (case 4), so "
                        "they merged into 0x0058 (320 B). It went to the front of its list. "
                        "The pointer was 0x0120, just past the header.\n");
}

TEST(a_paused_request_shows_the_heap_at_that_very_moment)
{
    new_session("");
    say("open coalescing; goto end");
    const char *after = say("show blocks; show lists; show stats");
    assert_contains(say("explain 6; show blocks"),
                    "0x0058          192  free\n0x0118          128  free\n");
    assert_contains(say("show map"), "{128/0");
    assert_string_equal(say("show lists"), "head → 0x0058       192 B\n     → NULL\n");
    assert_contains(say("step; show lists"),
                    "7 of 14  Link: the head of the free list → NULL.\nhead → NULL\n");
    assert_contains(say("back 6; show lists"), "head → 0x0158");
    assert_contains(say("back"), "free(f) frees"); /* into the request before */
    assert_contains(say("play"), "14 of 14");
    assert_string_equal(say("show blocks; show lists; show stats"), after);
}

TEST(a_long_search_is_folded)
{
    new_session("csapp");
    for (int i = 0; i < 200; i++)
        say(formatted("a %d 8", i));
    for (int i = 10; i < 50; i += 2)
        say(formatted("f %d", i));
    const char *told = say("malloc 100; explain");
    assert_contains(told, "Probe 0x000c (16 B): in use");
    assert_contains(told, "Passed 196 blocks: 176 used, 20 too small.");
    assert_contains(told, "after 201 probes");
}

/* Pausing anywhere in any request of any design must leave no trace. */
TEST(every_preset_can_be_explained_throughout)
{
    for (const Preset *preset = PRESETS; preset->name; preset++) {
        Session *session = new_session(preset->name);
        random_trace(&(Random){3}, &session->timeline.trace, 25, 6);
        const char *straight = say("goto end; bytes; show stats");
        say("goto 1; explain 1");
        while (session_is_explaining(session))
            assert_contains(say("show map; show lists; step"), "Heap");
        assert_string_equal(say("goto end; bytes; show stats"), straight);
    }
}

TEST(bytes_shows_each_word_with_its_meaning)
{
    new_session("comp221");
    say("a = malloc(20); b = malloc(1); write b 0 \"!\"; free a");
    assert_string_equal(say("bytes"),
                        "           address    value  meaning (* written by the last request)\n"
                        "           0x0000  00000000  alignment padding\n"
                        "           0x0004  00000009  prologue: 8 | used\n"
                        "           0x0008  00000009  prologue: 8 | used\n"
                        "  free ┌ * 0x000c  00000020  header: 32 | free\n"
                        "       │ * 0x0010  00000040  next → 0x0040 (block 0x003c)\n"
                        "       │ * 0x0014  00000000  prev → NULL\n"
                        "       │   0x0018  00000000  unused\n"
                        "       │   0x001c       ...  the same, 3 more words\n"
                        "       └ * 0x0028  00000020  footer: 32 | free\n"
                        "     b ┌   0x002c  00000011  header: 16 | used\n"
                        "       │   0x0030        21  payload \"!\"\n"
                        "       │   0x0031    000000  padding\n"
                        "       │   0x0034  00000000  padding\n"
                        "       └   0x0038  00000011  footer: 16 | used\n"
                        "  free ┌   0x003c  00000fd0  header: 4048 | free\n"
                        "       │   0x0040  00000000  next → NULL\n"
                        "       │ * 0x0044  00000010  prev → 0x0010 (block 0x000c)\n"
                        "       │   0x0048  00000000  unused\n"
                        "       │   0x004c       ...  the same, 1,007 more words\n"
                        "       └   0x1008  00000fd0  footer: 4048 | free\n"
                        "           0x100c  00000001  epilogue: 0 | used\n");
    assert_contains(say("set footer free; bytes b"), "header: 16 | used | left free");
    assert_contains(say("preset cs107-segregated; bytes"), "head of list ≤32 → 0x00b0");
    assert_contains(say("preset cs107-explicit; bytes"), "536,870,9");
}

TEST(versus_runs_a_second_design_on_the_same_timeline)
{
    new_session("");
    say("open fits; goto 13; versus fit=best");
    const char *both = say("step");
    assert_contains(both, "A: y = malloc(24) returns 0x0020");
    assert_contains(both, "B: y = malloc(24) returns 0x0110");
    assert_contains(say("show stats"), "probes                         11         16");
    assert_contains(say("show map"), "B: fit=best  544 B");
    assert_contains(say("set list implicit"), "B: y = malloc(24) returns 0x0110. It needs 48 B. "
                                              "Best fit took 0x0108 (48 B) after 6 probes");
    assert_contains(say("versus csapp; z = malloc(1)"), "B: z = malloc(1) returns 0x00");
    assert_lacks(say("versus off; back"), "B:");
}

TEST(the_chart_covers_the_whole_trace_from_any_position)
{
    new_session("");
    const char *chart = say("open fragments; goto 5; show chart");
    assert_contains(chart, "1056 B");
    assert_contains(chart, "▲ 5");
    assert_contains(chart, "≤   128 B     1");
    assert_contains(chart, "≤   256 B     1");
    assert_contains(say("step"), "[6/15]");
}

/* Its `expect` lines are the facts that a lesson states, and any that is false fails a step. */
TEST(every_lesson_runs_and_its_facts_hold)
{
    size_t count = 0;
    for (const Bundled *lesson = BUNDLED_LESSONS; lesson->name; lesson++) {
        const Session *session = new_session("buddy");
        if (strstr(lesson->content, "# needs allocator:")) {
            assert_contains(refuse(formatted("lesson %s", lesson->name)), "--allocator");
            continue;
        }
        count++;
        assert_contains(lesson->content, "\nexpect ");
        assert_contains(say(formatted("lesson %s", lesson->name)),
                        formatted("%s 1 of", lesson->name));
        size_t steps = 0;
        for (; lesson_is_on(session); steps++)
            say("");
        assert_in_range(steps, 5, 12);
    }
    assert_int_equal(count, 11);
}

TEST(a_learner_may_type_between_steps)
{
    new_session("");
    say("lesson anatomy");
    assert_contains(say("big = malloc(400); set align 4"), "big = malloc(400)");
    assert_contains(say(""), "[1/1] a = malloc(24) returns 0x0020");
    assert_contains(say("break a; explain 2; lesson next"), "anatomy 3 of");
    assert_contains(say("lesson back"), "anatomy 2 of");
    assert_contains(say("lesson off; show blocks"), "24  a");
}

TEST(a_lesson_starts_by_its_number)
{
    new_session("");
    assert_contains(say("lesson"), "   2  fits ");
    assert_contains(say("lesson 2"), "fits 1 of");
    assert_contains(refuse("lesson 99"), "unknown lesson");
    assert_contains(shell("heapscope lesson 1 </dev/null").out, "anatomy 8 of 8");
}

TEST(a_teacher_can_write_a_lesson)
{
    new_session("");
    const char *path = scratch_file(
        "own.lesson",
        "# Mine\n\nsay One\nopen fits\n\n\n# a remark\nsay Two\nstep\nexpect payload 1\n");
    assert_contains(say(formatted("lesson %s", path)), "own.lesson 1 of 2 --\nOne\n");
    Error error;
    Session *session = new_session("");
    say(formatted("lesson %s", path));
    assert_false(session_enter(session, "", &error));
    assert_contains(error.message, "own.lesson:10: payload is 48, not 1");
}

/* Finds the pieces between the dots in order, and returns what follows the last. */
static const char *after_pieces(const char *output, const char *line)
{
    while (*line) {
        const char *dots = strstr(line, "...");
        const size_t length = dots ? (size_t)(dots - line) : strlen(line);
        const size_t trimmed = length - (length && line[length - 1] == ' ');
        const char *piece = formatted("%.*s", (int)trimmed, line);
        assert_contains(output, piece);
        output = strstr(output, piece) + trimmed;
        line += length + (dots ? strlen("...") : 0);
    }
    return output;
}

TEST(the_exercises_in_the_docs_give_their_answers)
{
    const char *output = NULL;
    bool is_transcript = false;
    size_t answers = 0;
    for (const char *at = file_content("docs/exercises.md"); *at; at += strcspn(at, "\n") + 1) {
        const char *line = formatted("%.*s", (int)strcspn(at, "\n"), at);
        if (string_equals(line, "```")) {
            is_transcript = !is_transcript;
            new_session("");
        } else if (is_transcript && string_starts_with(line, "heap> ")) {
            output = say(line + strlen("heap> "));
        } else if (is_transcript) {
            output = after_pieces(output ? output : "", line);
            answers++;
        }
    }
    assert_int_equal(answers, 17);
}

TEST(every_bundled_trace_opens_and_says_what_it_shows)
{
    for (const Bundled *trace = BUNDLED_TRACES; trace->name; trace++) {
        const Session *session = new_session("");
        assert_lacks(say(formatted("open %s; goto end", trace->name)), "warning");
        assert_true(session->timeline.trace.description.length > 40);
        assert_int_equal(timeline_has_crashed(&session->timeline),
                         string_equals(trace->name, "bugs"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(explain_tells_every_decision_in_order),
        cmocka_unit_test(a_paused_request_shows_the_heap_at_that_very_moment),
        cmocka_unit_test(a_long_search_is_folded),
        cmocka_unit_test(every_preset_can_be_explained_throughout),
        cmocka_unit_test(bytes_shows_each_word_with_its_meaning),
        cmocka_unit_test(versus_runs_a_second_design_on_the_same_timeline),
        cmocka_unit_test(the_chart_covers_the_whole_trace_from_any_position),
        cmocka_unit_test(every_lesson_runs_and_its_facts_hold),
        cmocka_unit_test(a_learner_may_type_between_steps),
        cmocka_unit_test(a_lesson_starts_by_its_number),
        cmocka_unit_test(a_teacher_can_write_a_lesson),
        cmocka_unit_test(the_exercises_in_the_docs_give_their_answers),
        cmocka_unit_test(every_bundled_trace_opens_and_says_what_it_shows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
