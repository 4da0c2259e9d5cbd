#include "heapscope/teach/quiz.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "heapscope/base/must.h"
#include "heapscope/repl/parse.h"
#include "heapscope/teach/commands.h"
#include "heapscope/teach/lesson.h"
#include "heapscope/words/report.h"
#include "questions.h"

typedef struct {
    Guide guide;
    uint64_t seed;
    Question question;
    size_t length, current, right;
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

bool quiz_is_on(const Session *session)
{
    return session->guide && session->guide->enter == enter;
}

static Quiz *quiz_of(const Session *session)
{
    return quiz_is_on(session) ? (Quiz *)session->guide : NULL;
}

/* What one has to know of the design to work out an answer. */
static void add_rules(Text *text, const Timeline *timeline)
{
    Scene scene = scene_of(timeline->main, NO_BLOCK);
    const HeapTraits *traits = &scene.traits;
    text_addf(text, IN_DIM "Header %u B", traits->header);
    if (traits->used_tags > traits->header)
        text_addf(text, ", footer %u B", traits->used_tags - traits->header);
    if (scene.settings->list == LIST_BUDDY)
        text_add(text, "; sizes are powers of two");
    else
        text_addf(text, "; sizes are multiples of %" PRIu64, scene.settings->align);
    text_addf(text, ", at least %" PRIu64 ".\n", traits->min_block);
    scene_free(&scene);
}

static void add_heap(Session *session)
{
    Scenes scenes = scenes_of(&session->timeline, NO_BLOCK);
    scenes.each->changed_count = 0;
    report_blocks(&session->output, scenes.each, UINT64_MAX);
    if (scenes.each->traits.has_links ||
        scenes.each->settings->fit == FIT_NEXT) /* else it adds nothing */
        report_lists(&session->output, scenes.each, UINT64_MAX);
    scenes_free(&scenes);
}

static void add_question(Text *text, const Session *session)
{
    const Quiz *quiz = quiz_of(session);
    text_addf(text, IN_COOL "Question %zu of %zu. " IN_PLAIN, quiz->current + 1, quiz->length);
    question_add_text(text, &session->timeline.trace, quiz->question);
}

static void ask(Session *session)
{
    Quiz *quiz = quiz_of(session);
    Trace trace = {0};
    quiz->question = question_make(&trace, quiz->seed, quiz->current);
    quiz->is_answered = false;
    session->view.selected = NO_BLOCK;
    timeline_load(&session->timeline, &trace, timeline_settings(&session->timeline),
                  quiz->question.position);
    if (!session->front.is_screen) {
        text_add(&session->said, "\n");
        add_heap(session);
    }
    add_question(&session->output, session);
    add_rules(&session->output, &session->timeline);
}

void quiz_start(Session *session, uint64_t seed, size_t length)
{
    session_end_guide(session);
    session_let_go(session);
    Quiz *quiz = must_alloc(1, sizeof *quiz);
    *quiz = (Quiz){.guide = {"answer> ", enter, allow, free, .holds_position = true},
                   .seed = seed,
                   .length = length};
    session->guide = &quiz->guide;
    text_addf(&session->title, "quiz %" PRIu64, seed);
    if (!session->front.is_screen) {
        text_addf(&session->said, IN_BOLD "Quiz %" PRIu64 ": ", seed);
        settings_add_design(&session->said, timeline_settings(&session->timeline));
        text_add(&session->said, "\n");
    }
    ask(session);
}

/* Runs the request that is asked about. */
static uint64_t find_answer(Session *session, Text *explanation)
{
    const Question question = quiz_of(session)->question;
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    const Block freed = question_block(question, &scene);
    scene_free(&scene);
    timeline_seek(&session->timeline, question.position + 1);
    scene = scene_of(session->timeline.main, NO_BLOCK);
    const uint64_t answer = question_answer(question, freed, &scene);
    narrate_request(explanation, &scene);
    scene_free(&scene);
    return answer;
}

static void go_on(Session *session)
{
    Quiz *quiz = quiz_of(session);
    if (++quiz->current < quiz->length) {
        ask(session);
        return;
    }
    text_addf(&session->output,
              IN_BOLD "%zu of %zu right." IN_PLAIN " Seed %" PRIu64
                      " asks the same questions again, under any design.\n",
              quiz->right, quiz->length, quiz->seed);
    session_end_guide(session);
}

static bool judge(Session *session, const char *word, Error *error)
{
    Quiz *quiz = quiz_of(session);
    const Question question = quiz->question;
    const bool skips = string_equals(word, "skip");
    uint64_t given = 0;
    if (!skips && !question_parse_answer(question, word, &given, error))
        return false;
    const uint64_t answer = find_answer(session, &session->output);
    const bool is_right = !skips && given == answer;
    quiz->right += is_right;
    quiz->is_answered = true;
    session->view.selected = NO_BLOCK;
    text_addf(&session->said, "%sThe answer is " IN_BOLD "%s" IN_PLAIN ".",
              skips      ? ""
              : is_right ? IN_COOL "Correct. " IN_PLAIN
                         : IN_ALERT "No. " IN_PLAIN,
              question.kind == ASK_MERGE ? label_format("'%s'", MERGE_NAMES[answer]).text
                                         : question_answer_label(question, answer).text);
    if (question.kind == ASK_ADDRESS && !skips &&
        given + timeline_settings(&session->timeline)->header == answer)
        text_add(&session->said,
                 " Yours is the right block, but malloc returns the payload, after the header.");
    text_add(&session->said, "\n");
    return true;
}

/* Looking things up is allowed. On the screen the question then stays in view above the output. */
static bool answer_or_run(Session *session, const char *line, Error *error)
{
    const bool is_command =
        quiz_of(session)->is_answered || command_find(session, parse_statement(line).name.text);
    const bool succeeded =
        is_command ? session_run(session, line, error) : judge(session, line, error);
    if (quiz_of(session) && !quiz_of(session)->is_answered && session->front.is_screen &&
        !string_starts_with(line, "quiz"))
        add_question(&session->said, session);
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

void quiz_print(Session *session, unsigned papers)
{
    Quiz *quiz = quiz_of(session);
    Text key = {0};
    text_addf(&key, IN_BOLD "Answers to quiz %" PRIu64 ": ", quiz->seed);
    settings_add_design(&key, timeline_settings(&session->timeline));
    text_add(&key, "\n");
    for (;;) {
        Text explanation = {0};
        const uint64_t answer = find_answer(session, &explanation);
        text_addf(&key, "\n" IN_BOLD "%zu. %s\n   %s", quiz->current + 1,
                  question_answer_label(quiz->question, answer).text, text_string(&explanation));
        text_free(&explanation);
        text_add(&session->output, "\nAnswer: ____________\n");
        if (papers & PAPER_QUESTIONS)
            session_flush(session);
        session_clear_output(session);
        if (++quiz->current == quiz->length)
            break;
        ask(session);
    }
    if (papers & PAPER_ANSWERS) {
        text_add(&session->output, papers & PAPER_QUESTIONS ? "\n" : "");
        markup_add_wrapped(&session->output, text_string(&key), session->front.display.width);
    }
    text_free(&key);
    session_flush(session);
    session_end_guide(session);
}

bool run_quiz(Session *session, const Call *call, Error *error)
{
    uint64_t seed = quiz_any_seed();
    if (lesson_is_on(session) && session->script_depth)
        return FAIL(error, "a lesson cannot start a quiz");
    if (string_equals(call->rest, "off")) {
        if (quiz_is_on(session))
            session_end_guide(session);
        text_add(&session->output, "The quiz is over, and the heap is yours.\n");
        return true;
    }
    if ((call->words.count && !number_parse(call->rest, "seed", &seed, error)) ||
        !session_autosave(session, error))
        return false;
    quiz_start(session, seed, QUIZ_USUAL_LENGTH);
    return true;
}
