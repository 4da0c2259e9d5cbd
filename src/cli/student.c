#include "student.h"

static void print_notes(const Allocator *allocator)
{
    cli_end_progress();
    for (size_t i = 0; i < allocator->notes.count; i++) {
        Text note = {0};
        text_addf(&note, "heapscope: %s: %s\n", allocator->file, allocator->notes.items[i]);
        text_print_safely(stderr, text_string(&note));
        text_free(&note);
    }
}

static void print_compilers_lines(Error *error)
{
    Text lines = {0};
    student_take_compilers_lines(error, &lines);
    cli_end_progress();
    text_print_safely(stderr, text_string(&lines));
    text_free(&lines);
}

bool cli_load_student(const Invocation *invocation, Student **student, Error *error)
{
    const char *fit = cli_option(invocation, "fit"), *layout = cli_option(invocation, "layout");
    AllocatorRecipe recipe = {.best_fit = fit && string_equals(fit, "best")};
    Text cflags = {0};
    for (size_t i = 0; i < invocation->options.count; i++) {
        const GivenOption given = invocation->options.items[i];
        if (string_equals(given.name, "allocator"))
            words_add(&recipe.files, given.value);
        else if (string_equals(given.name, "cflags"))
            text_addf(&cflags, "%s%s", cflags.length ? " " : "", given.value);
    }
    recipe.cflags = cflags.bytes;
    const Progress progress = cli_progress();
    const bool is_wanted = recipe.files.count > 0;
    *student = is_wanted ? student_load(&recipe, layout, &progress, error) : NULL;
    if (*student)
        print_notes((*student)->allocator);
    else if (is_wanted)
        print_compilers_lines(error);
    words_free(&recipe.files);
    text_free(&cflags);
    return !is_wanted || *student;
}
