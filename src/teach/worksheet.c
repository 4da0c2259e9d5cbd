/* A quiz as text. */
#include "heapscope/repl/commands.h"
#include "heapscope/words/report.h"
#include "questions.h"

void question_add_heap(Text *text, const Timeline *timeline)
{
    Scene scene = scene_of(timeline->main, NO_BLOCK);
    scene.changed_count = 0;
    report_blocks(text, &scene, UINT64_MAX);
    if (rules_need_lists(&scene))
        report_lists(text, &scene, UINT64_MAX);
    scene_free(&scene);
}

void question_add_text(Text *text, const Question *question, const QuizPlan *plan, size_t number)
{
    text_addf(text, IN_COOL "Question %zu of %zu. " IN_PLAIN "%s", number + 1, plan->length,
              text_string(&question->text));
}

void question_add_hints(Text *text, const Question *question, const Timeline *timeline)
{
    Scene scene = scene_of(timeline->main, NO_BLOCK);
    text_addf(text, IN_DIM "%s", text_string(&question->hint));
    rules_add_sizes(text, &scene);
    text_add(text, "\n");
    scene_free(&scene);
}

void quiz_add_opening(Text *text, const QuizPlan *plan, const Timeline *timeline)
{
    text_add(text, IN_BOLD "Quiz ");
    quiz_add_title(text, plan);
    text_add(text, "\n");
    if (plan->is_classic)
        return;
    Scene scene = scene_of(timeline->main, NO_BLOCK);
    rules_add_policies(text, &scene);
    text_add(text, "\n");
    scene_free(&scene);
}

static void add_blanks(Text *text, const Question *question)
{
    text_add(text, "\n");
    if (question->is_list)
        text_add(text, "Answer: ________________________________________________\n");
    for (size_t i = 0; !question->is_list && i < question->answer.count; i++) {
        const char *blank = question->answer.items[i].blank;
        text_addf(text, "%s: ____________\n", blank ? blank : "Answer");
    }
}

static void print_question(Session *session, const Question *question, const QuizPlan *plan,
                           size_t number)
{
    Text *text = &session->output, words = {0};
    if (number == 0)
        quiz_add_opening(&session->said, plan, &session->timeline);
    text_add(text, "\n");
    question_add_heap(text, &session->timeline);
    question_add_text(&words, question, plan, number);
    question_add_hints(&words, question, &session->timeline);
    if (plan->is_classic)
        text_add(text, text_string(&words));
    else
        markup_add_wrapped(text, text_string(&words), session->front.display.width);
    text_free(&words);
    add_blanks(text, question);
    session_flush(session);
}

static void add_to_key(Text *key, const Question *question, size_t number)
{
    text_addf(key, "\n" IN_BOLD "%zu. ", number + 1);
    question_add_answer(key, question);
    text_add(key, "\n   ");
    for (const char *at = text_string(&question->working); *at; at++)
        text_addf(key, "%c%s", *at, *at == '\n' && at[1] ? "   " : "");
}

bool quiz_print(Session *session, const QuizOptions *options, unsigned papers, Error *error)
{
    QuizPlan plan;
    if (!quiz_plan(&plan, &session->timeline, options, error))
        return false;
    Text key = {0};
    text_addf(&key, "%s" IN_BOLD "Answers to quiz ", papers & PAPER_QUESTIONS ? "\n" : "");
    quiz_add_title(&key, &plan);
    text_add(&key, "\n");
    for (size_t number = 0; number < plan.length; number++) {
        Question question = question_make(&session->timeline, &plan, number);
        if (papers & PAPER_QUESTIONS)
            print_question(session, &question, &plan, number);
        add_to_key(&key, &question, number);
        question_free(&question);
    }
    if (papers & PAPER_ANSWERS)
        markup_add_wrapped(&session->output, text_string(&key), session->front.display.width);
    text_free(&key);
    return true;
}
