#include "heapscope/teach/lesson.h"

#include "front_end.h"
#include "heapscope/base/outfile.h"
#include "heapscope/files/html.h"
#include "student.h"

static void add_lessons(Text *text)
{
    text_add(
        text,
        "Start one with heapscope lesson NAME or NUMBER, or name a lesson file of your own:\n");
    lessons_add_list(text);
}

static bool begin_lesson(Session *session, const Invocation *invocation, Error *error)
{
    return lesson_start(session, invocation->operands.items[0], error);
}

static bool write_page(Session *session, const Invocation *invocation, Error *error)
{
    const char *name = invocation->operands.items[0], *output = cli_option(invocation, "output");
    if (same_file(name, output))
        return FAIL(error, "%s is the lesson itself; choose another name for the page", output);
    return lesson_write_page(session, name, output, error);
}

static bool check_output(const Invocation *invocation, const char *output, Error *error)
{
    if (invocation->operands.count == 0)
        return FAIL(error, "name the lesson to write, as in heapscope lesson fits -o fits.html");
    return html_is_named_by(output) || string_equals(output, "-") ||
           FAIL(error, "a lesson is written as a page, so %s must end in .html", output);
}

static int run_lesson(const Invocation *invocation)
{
    Invocation usual = *invocation;
    usual.settings = settings_default();
    const char *output = cli_option(invocation, "output");
    Error error;
    if (output)
        return check_output(invocation, output, &error) ? front_end_run_once(&usual, write_page)
                                                        : cli_fail_usage(&error);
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
    .summary = "List the guided lessons, take one, or write one as a page.",
    .options =
        (const Option[]){
            {"output", 'o', "FILE.html", "write it as a page that steps in a browser"},
            PLAIN_OPTION,
            ALLOCATOR_OPTIONS,
            {0},
        },
    .most_operands = 1,
    .add_help = add_lessons,
    .add_operands = lessons_add_names,
    .run = run_lesson,
};
