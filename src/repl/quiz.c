#include "heapscope/repl/quiz.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "commands.h"
#include "heapscope/base/must.h"
#include "heapscope/repl/lesson.h"
#include "heapscope/view/report.h"
#include "parse.h"
#include "questions.h"

struct Quiz {
    uint64_t seed;
    Questions questions;
    size_t current, right;
    bool is_answered; /* and the explanation is being read */
};

uint64_t quiz_any_seed(void)
{
    return (uint64_t)time(NULL) % 100000;
}

void quiz_end(Session *session)
{
    if (!session->quiz)
        return;
    ARRAY_FREE(session->quiz->questions);
    free(session->quiz);
    session->quiz = NULL;
}

/* What one has to know of the design to work out an answer. */
static void add_rules(Text *text, const Heap *heap)
{
    const Layout *layout = &heap->layout;
    text_addf(text, IN_DIM "Header %u B", layout->header);
    if (layout->used_tags > layout->header)
        text_addf(text, ", footer %u B", layout->footer);
    if (heap->settings.list == LIST_BUDDY)
        text_add(text, "; sizes are powers of two");
    else
        text_addf(text, "; sizes are multiples of %" PRIu64, heap->settings.align);
    text_addf(text, ", at least %" PRIu64 ".\n", layout->min_block);
}

static void add_heap(Session *session)
{
    Scenes scenes = scenes_of(&session->timeline, NO_BLOCK);
    scenes.each->changed_count = 0;
    report_blocks(&session->output, scenes.each, UINT64_MAX);
    report_lists(&session->output, scenes.each, UINT64_MAX);
    scenes_free(&scenes);
}

static void ask(Session *session)
{
    Quiz *quiz = session->quiz;
    const Question question = quiz->questions.items[quiz->current];
    quiz->is_answered = false;
    timeline_seek(&session->timeline, question.position);
    text_add(&session->said, session->front.is_screen ? "" : "\n");
    Text *text = session->front.is_screen ? &session->said : &session->output;
    if (!session->front.is_screen)
        add_heap(session);
    text_addf(text, IN_COOL "Question %zu of %zu. " IN_PLAIN, quiz->current + 1,
              quiz->questions.count);
    question_add_text(text, &session->timeline.trace, question);
    add_rules(text, &timeline_machine(&session->timeline)->heap);
}

void quiz_start(Session *session, uint64_t seed, size_t length)
{
    quiz_end(session);
    lesson_end(session);
    session_let_go(session);
    session->quiz = must_alloc(1, sizeof *session->quiz);
    session->quiz->seed = seed;
    Trace trace = {0};
    questions_make(&session->quiz->questions, &trace, seed, length);
    timeline_load(&session->timeline, &trace, timeline_settings(&session->timeline), 0);
    text_addf(&session->title, "quiz %" PRIu64, seed);
    if (!session->front.is_screen) {
        text_addf(&session->said, IN_BOLD "Quiz %" PRIu64 ": ", seed);
        scene_add_design(&session->said, timeline_settings(&session->timeline));
        text_add(&session->said, "\n");
    }
    ask(session);
}

/* Runs the request that is asked about. */
static uint64_t find_answer(Session *session, Text *explanation)
{
    const Question question = session->quiz->questions.items[session->quiz->current];
    timeline_seek(&session->timeline, question.position + 1);
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    const uint64_t answer = question_answer(question, &scene);
    narrate_request(explanation, &scene);
    scene_free(&scene);
    return answer;
}

static void go_on(Session *session)
{
    Quiz *quiz = session->quiz;
    if (++quiz->current < quiz->questions.count) {
        ask(session);
        return;
    }
    text_addf(&session->output,
              IN_BOLD "%zu of %zu right." IN_PLAIN " Seed %" PRIu64
                      " asks the same questions again, under any design.\n",
              quiz->right, quiz->questions.count, quiz->seed);
    quiz_end(session);
}

static bool judge(Session *session, const char *word, Error *error)
{
    Quiz *quiz = session->quiz;
    const Question question = quiz->questions.items[quiz->current];
    const bool skips = string_equals(word, "skip");
    uint64_t given = 0;
    if (!skips && !question_parse_answer(question, word, &given, error))
        return false;
    const uint64_t answer = find_answer(session, &session->output);
    const bool is_right = !skips && given == answer;
    quiz->right += is_right;
    quiz->is_answered = true;
    text_addf(&session->said, "%s" IN_BOLD "%s" IN_PLAIN ".",
              is_right ? IN_COOL "Right" IN_PLAIN ": "
              : skips  ? "The answer is "
                       : IN_ALERT "No" IN_PLAIN ", it is ",
              question_answer_label(question, answer).text);
    if (question.kind == ASK_ADDRESS && !skips &&
        given + timeline_machine(&session->timeline)->heap.layout.header == answer)
        text_add(&session->said,
                 " Yours is the right block, but malloc returns the payload, after the header.");
    text_add(&session->said, "\n");
    return true;
}

bool quiz_takes(const Quiz *quiz, const char *line)
{
    const Statement statement = parse_statement(line);
    return !*line || (!quiz->is_answered && !command_find(statement.name.text));
}

bool quiz_enter(Session *session, const char *line, Error *error)
{
    Quiz *quiz = session->quiz;
    session->viewpoint.selected = NO_BLOCK;
    if (*line && !judge(session, parse_statement(line).name.text, error))
        return false;
    session_flush(session);
    /* On the screen the next question would wipe out the explanation, so it waits for Enter. */
    if (quiz->is_answered && (!*line || !session->front.is_screen))
        go_on(session);
    else if (!*line && session->front.is_interactive)
        ask(session);
    session_flush(session);
    return true;
}

void quiz_print(Session *session, unsigned papers)
{
    Quiz *quiz = session->quiz;
    Text key = {0};
    text_addf(&key, IN_BOLD "Answers to quiz %" PRIu64 ": ", quiz->seed);
    scene_add_design(&key, timeline_settings(&session->timeline));
    text_add(&key, "\n");
    for (;;) {
        Text explanation = {0};
        const uint64_t answer = find_answer(session, &explanation);
        text_addf(&key, "\n" IN_BOLD "%zu. %s\n   %s", quiz->current + 1,
                  question_answer_label(quiz->questions.items[quiz->current], answer).text,
                  text_string(&explanation));
        text_free(&explanation);
        text_add(&session->output, "\nAnswer: ____________\n");
        if (papers & PAPER_QUESTIONS)
            session_flush(session);
        session_clear_output(session);
        if (++quiz->current == quiz->questions.count)
            break;
        ask(session);
    }
    if (papers & PAPER_ANSWERS) {
        text_add(&session->output, papers & PAPER_QUESTIONS ? "\n" : "");
        markup_add_wrapped(&session->output, text_string(&key), session->front.display.width);
    }
    text_free(&key);
    session_flush(session);
    quiz_end(session);
}

bool run_quiz(Session *session, const Call *call, Error *error)
{
    uint64_t seed = quiz_any_seed();
    if (session->lesson && session->script_depth)
        return FAIL(error, "a lesson cannot start a quiz");
    if (string_equals(call->rest, "off")) {
        quiz_end(session);
        text_add(&session->output, "The quiz is over, and the heap is yours.\n");
        return true;
    }
    if (call->words.count && !number_parse(call->rest, "seed", &seed, error))
        return false;
    quiz_start(session, seed, QUIZ_USUAL_LENGTH);
    return true;
}
