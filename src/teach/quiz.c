/* A quiz at the prompt. */
#include "heapscope/teach/quiz.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "heapscope/base/must.h"
#include "heapscope/repl/parse.h"
#include "heapscope/teach/commands.h"
#include "heapscope/teach/lesson.h"
#include "questions.h"

typedef struct {
    Guide guide;
    QuizPlan plan;
    Question question;
    size_t current, right;
    bool is_answered; /* and the explanation is being read */
} Quiz;

uint64_t quiz_any_seed(void)
{
    return (uint64_t)time(NULL) % 100000;
}

static bool enter(Session *session, const char *line, Error *error);

static bool allow(Session *session, const Command *command, Error *error)
{
    (void)session;
    return command->effect <= READS || command->run == run_quiz || command->run == run_explain ||
           FAIL(error, "during a quiz you can only look; quiz off ends it");
}

static void quiz_free(void *guide)
{
    Quiz *quiz = guide;
    question_free(&quiz->question);
    free(quiz);
}

bool quiz_is_on(const Session *session)
{
    return session->guide && session->guide->enter == enter;
}

static Quiz *quiz_of(const Session *session)
{
    return quiz_is_on(session) ? (Quiz *)session->guide : NULL;
}

static void ask(Session *session)
{
    Quiz *quiz = quiz_of(session);
    question_free(&quiz->question);
    quiz->question = question_make(&session->timeline, &quiz->plan, quiz->current);
    quiz->is_answered = false;
    session->view.selected = NO_BLOCK;
    if (!session->front.is_screen) {
        text_add(&session->said, "\n");
        question_add_heap(&session->output, &session->timeline);
    }
    question_add_text(&session->output, &quiz->question, &quiz->plan, quiz->current);
    question_add_hints(&session->output, &quiz->question, &session->timeline);
}

bool quiz_start(Session *session, const QuizOptions *options, Error *error)
{
    QuizPlan plan;
    if (!quiz_plan(&plan, &session->timeline, options, error) || !session_autosave(session, error))
        return false;
    session_end_guide(session);
    session_let_go(session);
    Quiz *quiz = must_alloc(1, sizeof *quiz);
    *quiz = (Quiz){.guide = {"answer> ", enter, allow, quiz_free, .holds_position = true},
                   .plan = plan};
    session->guide = &quiz->guide;
    text_addf(&session->title, "quiz %" PRIu64, plan.seed);
    if (!session->front.is_screen)
        quiz_add_opening(&session->said, &plan, &session->timeline);
    ask(session);
    return true;
}

static void go_on(Session *session)
{
    Quiz *quiz = quiz_of(session);
    if (++quiz->current < quiz->plan.length) {
        ask(session);
        return;
    }
    text_addf(&session->output,
              IN_BOLD "%zu of %zu right." IN_PLAIN " Seed %" PRIu64
                      " asks the same questions again, %s.\n",
              quiz->right, quiz->plan.length, quiz->plan.seed,
              quiz->plan.is_classic ? "under any design" : "with the same design and kinds");
    session_end_guide(session);
}

static void add_verdict(Text *text, const Question *question, const char *verdict,
                        const char *remark)
{
    const char *quote = question->answer.items[0].kind == VALUE_MERGES ? "'" : "";
    text_addf(text, "%sThe answer is " IN_BOLD "%s", verdict, quote);
    question_add_answer(text, question);
    text_addf(text, "%s" IN_PLAIN ".%s\n", quote, remark ? remark : "");
}

static bool judge(Session *session, const char *line, Error *error)
{
    Quiz *quiz = quiz_of(session);
    const Question *question = &quiz->question;
    const bool skips = string_equals(line, "skip");
    bool is_right = false;
    const char *remark = NULL;
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    const bool is_answer =
        skips || question_judge(question, &scene, line, &is_right, &remark, error);
    scene_free(&scene);
    if (!is_answer)
        return false;
    timeline_seek(&session->timeline, question->position + 1);
    quiz->right += is_right;
    quiz->is_answered = true;
    session->view.selected = NO_BLOCK;
    add_verdict(&session->said, question,
                skips      ? ""
                : is_right ? IN_COOL "Correct. " IN_PLAIN
                           : IN_ALERT "No. " IN_PLAIN,
                remark);
    text_add(&session->output, text_string(&question->working));
    return true;
}

/* Looking things up is allowed. On the screen the question then stays in view above the output. */
static bool answer_or_run(Session *session, const char *line, Error *error)
{
    const bool is_command =
        quiz_of(session)->is_answered || command_find(session, parse_statement(line).name.text);
    const bool succeeded =
        is_command ? session_run(session, line, error) : judge(session, line, error);
    const Quiz *quiz = quiz_of(session);
    if (quiz && !quiz->is_answered && session->front.is_screen && !string_starts_with(line, "quiz"))
        question_add_text(&session->said, &quiz->question, &quiz->plan, quiz->current);
    return succeeded;
}

/* Takes an answer, a command that only looks, or nothing, to go on. */
static bool enter(Session *session, const char *line, Error *error)
{
    Text trimmed = {0};
    parse_add_trimmed(&trimmed, line, line + strlen(line));
    const bool is_blank = trimmed.length == 0,
               succeeded = is_blank || answer_or_run(session, text_string(&trimmed), error);
    text_free(&trimmed);
    session_flush(session);
    const Quiz *quiz = quiz_of(session);
    /* On the screen the next question would wipe out the explanation, so it waits for Enter. */
    if (quiz && quiz->is_answered && (is_blank || !session->front.is_screen))
        go_on(session);
    else if (quiz && is_blank && session->front.is_interactive)
        ask(session);
    session_flush(session);
    return succeeded;
}

static bool read_options(const Call *call, QuizOptions *options, Error *error)
{
    *options = (QuizOptions){.seed = quiz_any_seed(), .length = QUIZ_USUAL_LENGTH};
    for (size_t i = 0; i < call->words.count; i++) {
        const char *word = call->words.items[i];
        if (string_equals(word, "--kinds"))
            options->kinds = ++i < call->words.count ? call->words.items[i] : "";
        else if (string_starts_with(word, "--kinds="))
            options->kinds = strchr(word, '=') + 1;
        else if (!number_parse(word, "seed", &options->seed, error))
            return false;
    }
    return true;
}

bool run_quiz(Session *session, const Call *call, Error *error)
{
    if (lesson_is_on(session) && session->script_depth)
        return FAIL(error, "a lesson cannot start a quiz");
    if (string_equals(call->rest, "off")) {
        if (quiz_is_on(session))
            session_end_guide(session);
        text_add(&session->output, "The quiz is over, and the heap is yours.\n");
        return true;
    }
    QuizOptions options;
    return read_options(call, &options, error) && quiz_start(session, &options, error);
}
