#include "heapscope/teach/lesson.h"

#include "front_end.h"

static void add_lessons(Text *text)
{
    text_add(text, "Start one with heapscope lesson NAME, or name a lesson file of your own:\n");
    lessons_add_list(text);
}

static bool begin_lesson(Session *session, const Invocation *invocation, Error *error)
{
    return lesson_start(session, invocation->operands.items[0], error);
}

static int run_lesson(const Invocation *invocation)
{
    Invocation usual = *invocation;
    usual.settings = settings_default();
    if (invocation->operands.count)
        return front_end_run(&usual, begin_lesson);
    Text list = {0};
    add_lessons(&list);
    cli_print(&list);
    return EXIT_DONE;
}

const Subcommand LESSON_SUBCOMMAND = {
    .name = "lesson",
    .usage = "[OPTION]... [NAME]",
    .summary = "List the guided lessons, or take one.",
    .options = (const Option[]){PLAIN_OPTION, {0}},
    .most_operands = 1,
    .add_help = add_lessons,
    .add_operands = lessons_add_names,
    .run = run_lesson,
};
