#include "heapscope/teach/commands.h"

#include "heapscope/repl/completers.h"
#include "heapscope/teach/lesson.h"
#include "heapscope/teach/quiz.h"

static void complete_lessons(const Completing *gap, Words *candidates)
{
    if (gap->before->count)
        return;
    lessons_add_names(candidates);
    if (lesson_is_on(gap->session))
        words_add_all(candidates, (const char *const[]){"next", "back", "off", NULL});
}

static void complete_quiz(const Completing *gap, Words *candidates)
{
    const Words *before = gap->before;
    if (before->count && string_equals(before->items[before->count - 1], "--kinds"))
        quiz_add_kind_names(candidates);
    else
        words_add_all(candidates, (const char *const[]){
                                      "--kinds", quiz_is_on(gap->session) ? "off" : NULL, NULL});
}

/* clang-format off */
const Command TEACHING_COMMANDS[] = {
    {"lesson", "[NAME|NUMBER]", GROUP_TEACHING, STEPS, 0, ANY_NUMBER, run_lesson, complete_lessons, true,
     .summary = "list the guided lessons, or start one",
     .details = "Enter goes on, lesson back goes back a step, and lesson off leaves. Type what you "
                "like in between: the next step puts the lesson's own heap back."},
    {"quiz", "[SEED] [--kinds LIST]", GROUP_TEACHING, CHANGES, 0, 3, run_quiz, complete_quiz,
     .summary = "predict what requests will do under this design",
     .details = "--kinds all asks what exams do, as far as it suits the design. Or name some, with "
                "commas between: address, merge, size, header, words, fits, order, largest, "
                "utilization. skip passes a question, and quiz off leaves."},
    {"say", "TEXT", GROUP_TEACHING, LOOKS, 0, ANY_NUMBER, run_say, .takes_prose = true,
     .summary = "show a line of narration, in a lesson or a script"},
    {"expect", "STATISTIC VALUE", GROUP_TEACHING, LOOKS, 1, ANY_NUMBER, run_expect, complete_statistics,
     .summary = "fail unless a fact holds, in a lesson or a script",
     .details = "expect heap_size 544 and expect utilization 31.6% check a statistic. "
                "expect \"text\" checks that the last command's output holds that text, and "
                "expect \"text\" show lists that the output of a looking command would."},

    {0},
};
/* clang-format on */
