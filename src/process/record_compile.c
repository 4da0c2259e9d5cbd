/* Builds a user's C program with the checker in it. */
#include <errno.h>
#include <string.h>

#include "heapscope/process/compiler.h"
#include "heapscope/process/record.h"
#include "heapscope/process/sources.h"
#include "record_source.h"

/* -fsanitize=thread is there for the calls that it puts before each load and store, which the
 * checker answers. -fno-builtin leaves every malloc and strcpy a call. With DWARF 5, some
 * versions of addr2line overlook a #line at the top of a file. */
static const char *const CHECKING_FLAGS[] = {
    "-O0", "-gdwarf-4", "-fsanitize=thread", "-fno-builtin", "-U_FORTIFY_SOURCE", "-pthread", NULL};

typedef struct {
    RecordSetup *setup;
    Words flags, objects;
    Text *said;
} Build;

static void add_temp_path(Words *words, const Build *build, const char *name)
{
    char *const path = temp_folder_path(&build->setup->folder, name);
    words_add(words, path);
    free(path);
}

static void add_folder_of(Words *command, const char *prefix, const char *path)
{
    const char *const slash = strrchr(path, '/');
    Text word = {0};
    text_addf(&word, "%s%.*s", prefix, slash ? (int)(slash - path) + 1 : 1, slash ? path : ".");
    words_add(command, text_string(&word));
    text_free(&word);
}

static bool is_for_linker(const char *flag)
{
    return string_starts_with(flag, "-Wl,") ||
           (strlen(flag) > 2 && (string_starts_with(flag, "-l") || string_starts_with(flag, "-L")));
}

/* `wrapped` is the name of a temporary file that stands in for the source, or NULL. */
static bool compile(Build *build, const char *source, const char *wrapped, Error *error)
{
    Words command = {0};
    bool compiled = compiler_command(&command, error);
    words_add_all(&command, CHECKING_FLAGS);
    for (size_t i = 0; i < build->flags.count; i++)
        if (!is_for_linker(build->flags.items[i]))
            words_add(&command, build->flags.items[i]);
    if (wrapped) {
        add_folder_of(&command, "-iquote", source);
        add_temp_path(&command, build, wrapped);
    } else {
        command_add_path(&command, source);
    }
    add_temp_path(&build->objects, build, label_format("%zu.o", build->objects.count).text);
    words_add_all(&command, (const char *[]){"-c", "-o",
                                             build->objects.items[build->objects.count - 1], NULL});
    compiled = compiled && compiler_run(&command, &build->setup->folder, build->said, NULL, error);
    words_free(&command);
    return compiled;
}

static bool link_objects(Build *build, Error *error)
{
    RecordSetup *const setup = build->setup;
    Words command = {0};
    bool linked = compiler_command(&command, error);
    setup->executable = temp_folder_path(&setup->folder, "program");
    for (size_t i = 0; i < build->objects.count; i++)
        words_add(&command, build->objects.items[i]);
    words_add_all(&command, (const char *[]){setup->library, "-o", setup->executable, NULL});
#ifdef __APPLE__
    add_folder_of(&command, "-Wl,-rpath,", setup->library);
#endif
    for (size_t i = 0; i < build->flags.count; i++)
        words_add(&command, build->flags.items[i]);
    words_add_all(&command, (const char *[]){"-pthread", "-lm", NULL});
    linked = linked && compiler_run(&command, &setup->folder, build->said, NULL, error);
    words_free(&command);
    return linked;
}

/* Leaves the first file's text in `first`. */
static bool read_sources(const Words *sources, Text *first, bool *has_main, Error *error)
{
    for (size_t i = sources->count; i-- > 0;) {
        text_clear(first);
        if (!source_read(sources->items[i], first))
            return FAIL(error, "cannot read %s: %s", sources->items[i], strerror(errno));
        if (strlen(text_string(first)) < first->length)
            return FAIL(error, "%s has NUL bytes. If it is UTF-16, save it as UTF-8",
                        sources->items[i]);
        *has_main = *has_main || snippet_has_main(text_string(first));
    }
    return true;
}

static bool build_program(Build *build, const Words *sources, Error *error)
{
    static const char WRAPPED[] = "snippet.c";
    Text first = {0}, program = {0};
    bool has_main = false;
    bool built = read_sources(sources, &first, &has_main, error);
    const bool is_snippet =
        built && !has_main && snippet_add_wrapped(&program, text_string(&first), sources->items[0]);
    if (is_snippet)
        built =
            temp_folder_write(&build->setup->folder, WRAPPED, program.bytes, program.length, error);
    for (size_t i = 0; i < sources->count && built; i++)
        built = compile(build, sources->items[i], is_snippet && i == 0 ? WRAPPED : NULL, error);
    text_free(&first);
    text_free(&program);
    if (!built || link_objects(build, error))
        return built;
    if (!has_main && !is_snippet) { /* it might have come from a header or a macro */
        text_clear(build->said);
        error_format(error,
                     "%s has no main, and no statements outside its functions to make one of",
                     sources->items[0]);
    }
    return false;
}

bool record_compile(RecordSetup *setup, const Words *sources, const char *flags, Text *said,
                    Error *error)
{
    Build build = {.setup = setup, .said = said};
    const bool built =
        command_add_flags(&build.flags, flags, error) && build_program(&build, sources, error);
    if (!built && strchr(error->message, '\n')) /* it quotes what `said` has in full */
        error_format(error, "cannot compile %s",
                     sources->count > 1 ? "the program" : sources->items[0]);
    words_free(&build.flags);
    words_free(&build.objects);
    return built;
}
