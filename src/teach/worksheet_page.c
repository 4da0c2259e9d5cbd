/* A quiz as an HTML file to print. The sheet shows each heap before its request, and the key after.
 */
#include "heapscope/files/html.h"
#include "heapscope/words/report.h"
#include "questions.h"

static void add_element(Text *html, const char *start, const Text *markup, const char *end)
{
    text_add(html, start);
    html_add_words(html, text_string(markup));
    text_add(html, end);
}

static void add_title(Text *text, const QuizPlan *plan, Paper paper)
{
    text_add(text, paper == PAPER_ANSWERS ? "Answers to quiz " : "Quiz ");
    quiz_add_title(text, plan);
}

static void add_heading(Text *html, const QuizPlan *plan, const Timeline *timeline, Paper paper)
{
    Text words = {0};
    add_title(&words, plan, paper);
    add_element(html, "<article>\n<h1>", &words, "</h1>\n");
    if (paper == PAPER_QUESTIONS)
        text_add(html, "<p class=blanks><span class=long>Name</span></p>\n");
    text_clear(&words);
    Scene scene = scene_of(timeline->main, NO_BLOCK);
    rules_add_sizes(&words, &scene);
    text_add(&words, " ");
    rules_add_policies(&words, &scene);
    scene_free(&scene);
    add_element(html, "<p class=rules>", &words, " Each question has a heap of its own.</p>\n");
    text_free(&words);
}

static void add_requested_sizes(Text *html, const Scene *scene)
{
    const char *before = "<p class=list><b>Asked for</b> ";
    FOR_EACH_BLOCK (owned, scene) {
        if (owned.block.state != BLOCK_USED)
            continue;
        text_addf(html, "%s<span>%s <small>%s</small></span>", before,
                  scene_name(scene, owned).text,
                  scene_bytes(scene, scene_requested(scene, owned)).text);
        before = " ";
    }
    text_add(html, "</p>\n");
}

static void add_heap(Text *html, const Question *question, const Timeline *timeline, Paper paper)
{
    Scene scene = scene_of(timeline->main, NO_BLOCK);
    if (paper == PAPER_QUESTIONS)
        scene.changed_count = scene.writes.count = 0;
    html_add_figure(html, &scene, 1, (SvgOptions){0});
    if (rules_need_lists(&scene))
        html_add_lists(html, &scene, UINT64_MAX);
    if (question->needs_requested_sizes)
        add_requested_sizes(html, &scene);
    scene_free(&scene);
}

static void add_blanks(Text *html, const Question *question, Paper paper)
{
    const bool is_filled = paper == PAPER_ANSWERS;
    text_add(html, "<p class=blanks>");
    for (size_t i = 0; i < (question->is_list ? 1 : question->answer.count); i++) {
        const AnswerValue *value = &question->answer.items[i];
        text_addf(html, "<span%s>%s <b>", question->is_list ? " class=long" : "",
                  value->blank ? value->blank : "Answer");
        if (is_filled && question->is_list)
            question_add_answer(html, question);
        else if (is_filled)
            text_add(html, value->label.text);
        text_add(html, "</b></span>");
    }
    text_add(html, "</p>\n");
}

static void add_question(Text *html, const Question *question, size_t number, Timeline *timeline,
                         Paper paper)
{
    text_addf(html, "<section>\n<p><b>%zu.</b> ", number + 1);
    add_element(html, "", &question->text, "");
    add_element(html, " <span class=dim>", &question->hint, "</span></p>\n");
    if (paper == PAPER_ANSWERS) {
        add_blanks(html, question, paper);
        html_add_lines(html, text_string(&question->working));
        text_add(html, "<p class=dim>The heap afterwards:</p>\n");
        timeline_seek(timeline, question->position + 1);
    }
    add_heap(html, question, timeline, paper);
    if (paper == PAPER_QUESTIONS)
        add_blanks(html, question, paper);
    text_add(html, "</section>\n");
}

bool quiz_write_page(Session *session, const QuizOptions *options, unsigned papers,
                     const char *path, Error *error)
{
    QuizPlan plan;
    if (!quiz_plan(&plan, &session->timeline, options, error))
        return false;
    Text html = {0}, title = {0};
    add_title(&title, &plan, papers & PAPER_QUESTIONS ? PAPER_QUESTIONS : PAPER_ANSWERS);
    html_add_start(&html, text_string(&title), "sheet.css");
    for (Paper paper = PAPER_QUESTIONS; paper <= PAPER_ANSWERS; paper++) {
        if (!(papers & paper))
            continue;
        add_heading(&html, &plan, &session->timeline, paper);
        for (size_t number = 0; number < plan.length; number++) {
            Question question = question_make(&session->timeline, &plan, number);
            add_question(&html, &question, number, &session->timeline, paper);
            question_free(&question);
        }
        text_add(&html, "</article>\n");
    }
    const bool is_written = html_write(&html, path, error);
    text_free(&title);
    text_free(&html);
    return is_written;
}
