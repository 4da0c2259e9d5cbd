/* Quizzes and worksheets. */
#include <string.h>

#include "heapscope/design/presets.h"
#include "support/prompting.h"
#include "support/testing.h"

static const char *quiz(const char *options)
{
    const Ran ran = shell("heapscope quiz %s", options);
    assert_string_equal(ran.err, "");
    assert_int_equal(ran.status, 0);
    return ran.out;
}

static const char *answer_in(const char *key, int number)
{
    const char *line = strstr(key, formatted("\n\n%d. ", number));
    assert_non_null(line);
    line = strchr(line, ' ') + 1;
    return formatted("%.*s", (int)strcspn(line, "\n"), line);
}

TEST(seeds_give_the_sheets_that_they_always_gave)
{
    const Ran ran = shell(
        "for p in default csapp cs107-implicit ece650 buddy; do for s in 5 2024; do "
        "heapscope quiz --seed $s --preset $p --worksheet --answers; done; done | "
        "grep -E '^(Question|[0-9]+\\. )' | diff \"$ROOT/tests/fixtures/classic-quizzes.txt\" -");
    assert_string_equal(ran.out, "");
    assert_int_equal(ran.status, 0);
}

TEST(a_quiz_takes_the_answers_of_its_key_under_every_preset)
{
    for (const Preset *preset = PRESETS; preset->name; preset++) {
        for (int is_exam = 0; is_exam <= 1; is_exam++) {
            const char *kinds = is_exam ? "--kinds all" : "", *said = "";
            const char *key =
                quiz(formatted("--seed 5 --answers --preset %s %s", preset->name, kinds));
            new_session(preset->name);
            assert_contains(say(formatted("quiz 5 %s", kinds)), "Question 1 of 9. What address");
            assert_contains(refuse("step"), "only look");
            assert_contains(refuse("12zz"), "12zz");
            assert_contains(say("7"), formatted("No. The answer is %s.", answer_in(key, 1)));
            for (int number = 2; number <= 9; number++)
                assert_contains(said = say(answer_in(key, number)), "Correct.");
            assert_contains(said, "8 of 9 right.");
        }
    }
}

TEST(a_kind_is_asked_only_where_its_answers_differ)
{
    static const char *const dull[][2] = {
        {"cs107-implicit", "merge"}, {"cs107-segregated", "merge"},
        {"csapp", "order"},          {"buddy", "fits"},
        {"paper", "header"},         {"paper", "size"},
        {"ostep", "words"},          {"ostep", "merge"},
    };
    for (size_t i = 0; i < COUNT_OF(dull); i++) {
        new_session(dull[i][0]);
        say("a = malloc(8)");
        assert_contains(refuse(formatted("quiz --kinds %s", dull[i][1])), "nothing to work out");
    }
    assert_lacks(quiz("--preset cs107-implicit --kinds all --worksheet"), "merge with");
    const char *key = quiz("--seed 1 --kinds merge --count 30 --answers");
    assert_contains(key, ". none\n");
    assert_contains(key, ". left\n");
    assert_contains(key, ". right\n");
    assert_contains(key, ". both\n");
    assert_contains(refuse("quiz --kinds fit"), "fits");
    assert_contains(refuse("quiz --kinds"), "takes all");
    assert_contains(shell("heapscope quiz --kinds all --heap-size 64").err, "too small");
}

/* The answers were worked out from the sheet and its rules, not taken from the key. */
TEST(an_answer_of_several_values_is_judged_whole)
{
    new_session("");
    const char *sheet = say("quiz 7 --kinds words,order,utilization,largest");
    assert_contains(sheet, "After free(e), its bytes");
    assert_contains(refuse("0x98 0x90"), "give 5 values");
    assert_contains(say("0x98, 144, 0x120, 0x40, null"), "Correct.");
    assert_contains(say("0x18 → 0x188 -> 0x288 → NULL"), "Correct.");
    assert_contains(refuse("most"), "percentage");
    assert_contains(say("63"), "Correct."); /* 411 of 656 */
    assert_contains(say("320"), "Correct.");

    say("quiz 7 --kinds words,order,utilization,largest");
    assert_contains(say("0xa0 0x90 0x120 0x40 0"), "not of its payload");
    assert_contains(say("0x18 0x188"), "No.");
    assert_contains(say("62%"), "No.");
    assert_contains(say("336"), "No.");
}

TEST(a_worksheet_is_the_same_for_the_same_seed_and_gives_nothing_away)
{
    const char *sheet = quiz("--seed 5 --worksheet");
    assert_string_equal(sheet, quiz("--worksheet --seed 5"));
    assert_string_not_equal(sheet, quiz("--worksheet --seed 6"));
    assert_contains(sheet, "Quiz 5: explicit");
    assert_contains(sheet, "Question 9 of 9");
    assert_lacks(sheet, "It needs");
    assert_lacks(sheet, "  h\n"); /* the block that is asked about is in no table */
    assert_int_equal(shell("heapscope quiz --answers").status, 2);
}

TEST(only_the_key_of_an_html_worksheet_holds_the_answers)
{
    const char *key = quiz("--seed 5 --kinds all --answers");
    quiz("--seed 5 --kinds all --worksheet -o sheet.html");
    quiz("--seed 5 --kinds all --answers -o key.html");
    const char *sheet = file_content(scratch_path("sheet.html")),
               *key_page = file_content(scratch_path("key.html"));
    assert_contains(sheet, "<svg");
    assert_contains(sheet, "<b>9.</b>");
    assert_lacks(sheet, "It needs");
    assert_lacks(sheet, answer_in(key, 9)); /* the utilization */
    assert_contains(key_page, "It needs");
    assert_contains(key_page, formatted("<b>%s</b>", answer_in(key, 7)));
    assert_contains(key_page, formatted("<b>%s</b>", answer_in(key, 9)));
    assert_int_equal(shell("heapscope quiz -o sheet.html").status, 2);
    assert_int_equal(shell("heapscope quiz --worksheet -o sheet.pdf").status, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(seeds_give_the_sheets_that_they_always_gave),
        cmocka_unit_test(a_quiz_takes_the_answers_of_its_key_under_every_preset),
        cmocka_unit_test(a_kind_is_asked_only_where_its_answers_differ),
        cmocka_unit_test(an_answer_of_several_values_is_judged_whole),
        cmocka_unit_test(a_worksheet_is_the_same_for_the_same_seed_and_gives_nothing_away),
        cmocka_unit_test(only_the_key_of_an_html_worksheet_holds_the_answers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
