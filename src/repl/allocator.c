#include "heapscope/repl/allocator.h"

#include <string.h>

#include "heapscope/process/compiler.h"
#include "heapscope/student/student.h"

/* A file of commands may have come from anyone, as may a lesson. */
static bool check_typed(const Session *session, Error *error)
{
    return (session->script_depth == 0 && !(session->guide && session->guide->is_running)) ||
           FAIL(error, "only a command that you type, or an option, may compile and run code");
}

static void describe(Session *session)
{
    const Student *student = session->timeline.student;
    Text *text = &session->output;
    if (!student) {
        text_add(text, "The allocator is the built-in one. allocator FILE.c runs your own.\n");
        return;
    }
    const Allocator *allocator = student->allocator;
    text_add(text, IN_BOLD);
    text_add_safely(text, allocator->file);
    text_addf(text, IN_PLAIN " · %s · %u-bit · ", allocator->course, allocator->bits);
    block_format_add_summary(text, &student->format);
    text_add(text, "\n");
    for (size_t i = 0; i < allocator->notes.count; i++) {
        text_add(text, "Note: ");
        text_add_safely(text, allocator->notes.items[i]);
        text_add(text, ".\n");
    }
}

/* Takes over `student`, which is NULL for the built-in allocator. */
static bool change_to(Session *session, Student *student, Error *error)
{
    Timeline *timeline = &session->timeline;
    timeline_set_rival(timeline, NULL);
    const bool changed = timeline_set_student(timeline, student, error);
    const bool has_rival = session_update_rival(session);
    if (!changed)
        return false;
    describe(session);
    if (timeline_position(timeline))
        session_narrate(session);
    return has_rival || FAIL(error, "the allocator has changed, but the replay was stopped");
}

/* Is false, as FAIL is. */
static bool show_compilers_lines(Session *session, Error *error)
{
    Text lines = {0};
    student_take_compilers_lines(error, &lines);
    char *rest = NULL;
    for (char *line = lines.bytes ? strtok_r(lines.bytes, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest)) {
        text_add_safely(&session->output, line);
        text_add(&session->output, "\n");
    }
    text_free(&lines);
    return false;
}

static void add_quoted(Text *flags, const char *word)
{
    text_add(flags, flags->length ? " " : "");
    for (; *word; word++)
        text_addf(flags, "%s%c", strchr(" \t'\"\\", *word) ? "\\" : "", *word);
}

/* Files come first, and the flags begin with the first word that starts with a dash. */
static bool read_recipe(const char *typed, Words *files, Text *flags, Error *error)
{
    Words words = {0};
    const bool is_split = command_add_flags(&words, typed, error);
    for (size_t i = 0; i < words.count; i++) {
        if (flags->length || *words.items[i] == '-') {
            add_quoted(flags, words.items[i]);
        } else {
            Text path = {0};
            call_add_path(&path, words.items[i]);
            words_add(files, text_string(&path));
            text_free(&path);
        }
    }
    words_free(&words);
    return is_split &&
           (files->count || FAIL(error, "name the file first, as in allocator mm.c -m32"));
}

bool run_allocator(Session *session, const Call *call, Error *error)
{
    if (call->words.count == 0) {
        describe(session);
        return true;
    }
    if (string_equals(call->rest, "off"))
        return change_to(session, NULL, error);
    AllocatorRecipe recipe = {.best_fit = timeline_settings(&session->timeline)->fit == FIT_BEST};
    Text flags = {0};
    Student *student = NULL;
    if (check_typed(session, error) && read_recipe(call->rest, &recipe.files, &flags, error)) {
        recipe.cflags = flags.bytes;
        student = student_load(&recipe, NULL, &session->timeline.progress, error);
    }
    words_free(&recipe.files);
    text_free(&flags);
    return student ? change_to(session, student, error) : show_compilers_lines(session, error);
}

bool run_reload(Session *session, const Call *call, Error *error)
{
    (void)call;
    if (!check_typed(session, error))
        return false;
    if (!session->timeline.student)
        return FAIL(error,
                    "there is nothing to compile again; allocator FILE.c runs your own allocator");
    Student *student =
        student_reload(session->timeline.student, &session->timeline.progress, error);
    if (!student)
        error_prefix(error, "the old allocator stays: ");
    return student ? change_to(session, student, error) : show_compilers_lines(session, error);
}
