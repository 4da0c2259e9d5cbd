/* A lesson as a course page. Each step holds what the screen would show after it. */
#include "heapscope/files/page.h"
#include "heapscope/teach/lesson.h"

static void add_step(Page *page, Session *session, size_t count)
{
    if (session->play_rate > 0)
        session_play(session, timeline_length(&session->timeline));
    Scenes scenes = scenes_of(&session->timeline, session->view.selected);
    const Label heading = label_format("Step %zu of %zu", (size_t)page->count + 1, count);
    page_add_step(page, (PageStep){&scenes, text_string(&session->rival_words), heading.text,
                                   text_string(&session->said), text_string(&session->output)});
    scenes_free(&scenes);
    text_clear(&session->said);
    text_clear(&session->output);
}

bool lesson_write_page(Session *session, const char *name, const char *path, Error *error)
{
    const FrontEnd front = session->front;
    session->front.is_screen = true;
    session->front.flush = NULL;
    Page page = {.first = 1};
    Text title = {0};
    bool succeeded = lesson_start(session, name, error);
    const size_t count = succeeded ? lesson_length(session) : 0;
    if (count > PAGE_MOST_STEPS)
        succeeded = FAIL(error, "a page holds at most %d steps, not %zu", PAGE_MOST_STEPS, count);
    while (succeeded && page.count < count) {
        succeeded = page.count == 0 || lesson_next(session, error);
        if (succeeded)
            add_step(&page, session, count);
    }
    if (succeeded)
        lesson_add_title(&title, session);
    succeeded = succeeded && page_write(&page, text_string(&title), path, error);
    text_free(&title);
    page_free(&page);
    text_clear(&session->said);
    text_clear(&session->output);
    session->front = front;
    return succeeded;
}
