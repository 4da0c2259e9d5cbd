#include "student.h"

#include <string.h>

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

/* An error is shown on one line, so the compiler's lines go before it. */
static void print_compilers_words(const AllocatorRecipe *recipe, Error *error)
{
    if (!strstr(error->message, ":\n"))
        return;
    cli_end_progress();
    fputs("heapscope: ", stderr);
    text_print_safely(stderr, error->message);
    fputs("\n", stderr);
    error_format(error, "%s does not compile",
                 recipe->files.count == 1 ? recipe->files.items[0] : "the allocator");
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
        print_compilers_words(&recipe, error);
    words_free(&recipe.files);
    text_free(&cflags);
    return !is_wanted || *student;
}
