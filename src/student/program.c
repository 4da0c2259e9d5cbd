#include "program.h"

#include <string.h>

#include "heapscope/base/bundle.h"
#include "heapscope/base/must.h"
#include "heapscope/base/number.h"
#include "heapscope/process/compiler.h"

#define LIMITS_FILE "course_limits.c"

typedef struct {
    const BuildPlan *plan;
    AllocatorProgram *program;
    Words user_flags;
    bool is_32_bit;
    Words objects;
} Build;

static void add_temp_path(Words *command, const Build *build, const char *name)
{
    ARRAY_PUSH(*command, temp_folder_path(&build->program->folder, name));
}

static void add_words(Words *command, const Words *words)
{
    for (size_t i = 0; i < words->count; i++)
        words_add(command, words->items[i]);
}

/* Frees the command. */
static bool run_tool(const Build *build, Words *command, Error *error)
{
    const bool done =
        compiler_run(command, &build->program->folder, NULL, build->plan->progress, error);
    words_free(command);
    return done;
}

static bool begin_command(Words *command, const Build *build, Error *error)
{
    if (build->plan->use_clang)
        words_add(command, "clang");
    else if (!compiler_command(command, error))
        return false;
    if (build->is_32_bit)
        words_add(command, "-m32");
    return true;
}

/* Ends the command with its source and a new object file, and runs it. */
static bool compile(Build *build, Words *command, const char *source, Error *error)
{
    add_temp_path(&build->objects, build, label_format("%zu.o", build->objects.count).text);
    words_add_all(command, (const char *[]){"-fno-pie", "-fno-lto", "-c", "-o",
                                            build->objects.items[build->objects.count - 1], NULL});
    command_add_path(command, source);
    return run_tool(build, command, error);
}

/* The student's headers come first. The folder has ours, for those that are missing. */
static void add_student_flags(Words *command, const Build *build)
{
    add_words(command, &build->plan->handout->flags);
    add_words(command, &build->user_flags);
    words_add_all(command, (const char *[]){"-I", build->plan->handout->folder, "-I",
                                            build->program->folder.path, NULL});
}

static bool compile_student_file(Build *build, const char *source, Error *error)
{
    /* Files that only ever met -O2 may use `inline` and unused tables that link only there. */
    static const char *const BEFORE[] = {"-O0", "-g", "-fgnu89-inline", NULL};
    static const char *const AFTER[] = {"-fno-builtin",        "-U_FORTIFY_SOURCE",
                                        "-ffunction-sections", "-fdata-sections",
                                        "-fno-common",         NULL};
    Words command = {0};
    if (!begin_command(&command, build, error)) {
        words_free(&command);
        return false;
    }
    const bool is_clang = strstr(command.items[0], "clang") != NULL;
    words_add_all(&command, BEFORE);
    add_student_flags(&command, build);
    words_add_all(&command, AFTER);
    if (is_clang && build->is_32_bit) /* which has no such runtime, and would refuse the flag */
        words_add(&command, "-Xclang");
    words_add(&command, "-fsanitize=thread");
    if (!compile(build, &command, source, error))
        return false;
    words_add_all(&command, (const char *[]){"objcopy", "--redefine-syms", NULL});
    add_temp_path(&command, build, "renames");
    words_add(&command, build->objects.items[build->objects.count - 1]);
    return run_tool(build, &command, error);
}

static bool compile_driver_file(Build *build, const char *name, Error *error)
{
    Words command = {0};
    char *source = temp_folder_path(&build->program->folder, name);
    const bool begun = begin_command(&command, build, error);
    if (string_equals(name, LIMITS_FILE)) {
        add_student_flags(&command, build);
        if (build->plan->handout->has_config)
            words_add(&command, "-DHEAPSCOPE_HAS_CONFIG");
    } else {
        words_add_all(&command,
                      (const char *[]){"-O1", "-std=gnu11", "-ftls-model=local-exec", NULL});
    }
    const bool compiled = begun && compile(build, &command, source, error);
    words_free(&command);
    free(source);
    return compiled;
}

static bool link_program(Build *build, Error *error)
{
    Words command = {0};
    begin_command(&command, build, error);
    add_words(&command, &build->objects);
    for (size_t i = 0; i < build->user_flags.count; i++) {
        const char *flag = build->user_flags.items[i];
        if (flag[0] == '-' && (flag[1] == 'l' || flag[1] == 'L') && flag[2])
            words_add(&command, flag);
    }
    words_add_all(&command, (const char *[]){"-no-pie", "-Wl,--gc-sections", "-pthread", "-lm",
                                             "-o", build->program->path, NULL});
    return run_tool(build, &command, error);
}

/* The driver is compiled as one file, which is quicker to compile and to run. */
static bool write_sources(const Build *build, Error *error)
{
    const TempFolder *folder = &build->program->folder;
    Text whole = {0}, renames = {0};
    bool written = true;
    for (const Bundled *file = BUNDLED_DRIVER; file->name && written; file++) {
        written = temp_folder_write(folder, file->file, file->content, file->size, error);
        if (string_ends_with(file->file, ".c") && !string_equals(file->file, LIMITS_FILE))
            text_addf(&whole, "#include \"%s\"\n", file->file);
    }
    course_add_renames(&renames, build->plan->handout->course);
    written = written && temp_folder_write(folder, "driver.c", whole.bytes, whole.length, error) &&
              temp_folder_write(folder, "renames", renames.bytes, renames.length, error);
    text_free(&whole);
    text_free(&renames);
    return written;
}

/* A course's memlib.c would keep a heap of its own, out of sight. */
static bool is_memlib(const char *path)
{
    return string_equals(path, "memlib.c") || string_ends_with(path, "/memlib.c");
}

static bool compile_all(Build *build, Error *error)
{
    const Words *files = &build->plan->recipe->files;
    const char *list_file = build->plan->handout->list_file;
    for (size_t i = 0; i < files->count; i++)
        if (!is_memlib(files->items[i]) && !compile_student_file(build, files->items[i], error))
            return false;
    return (!list_file || compile_student_file(build, list_file, error)) &&
           compile_driver_file(build, LIMITS_FILE, error) &&
           compile_driver_file(build, "driver.c", error) && link_program(build, error);
}

/* What the compiler says when the 32-bit C library is missing does not name the cure. */
static void explain_missing_library(Error *error)
{
    static const char *const SIGNS[] = {"bits/", "gnu/stubs-32.h", "asm/errno.h", "crt1.o",
                                        "-lgcc"};
    for (size_t i = 0; i < COUNT_OF(SIGNS); i++) {
        if (strstr(error->message, SIGNS[i])) {
            error_prefix(
                error,
                "32-bit programs need the package gcc-multilib (on Fedora, glibc-devel.i686). ");
            return;
        }
    }
}

bool program_build(AllocatorProgram *program, const BuildPlan *plan, Error *error)
{
    Build build = {.plan = plan, .program = program, .is_32_bit = plan->force_32_bits};
    if (!temp_folder_create(&program->folder, error))
        return false;
    program->path = temp_folder_path(&program->folder, "allocator");
    program->symbols = symbols_new(program->path);
    const bool built = command_add_flags(&build.user_flags, plan->recipe->cflags, error) &&
                       write_sources(&build, error) && compile_all(&build, error);
    if (!built && build.is_32_bit)
        explain_missing_library(error);
    words_free(&build.user_flags);
    words_free(&build.objects);
    return built;
}

void program_free(AllocatorProgram *program)
{
    symbols_free(program->symbols);
    temp_folder_remove(&program->folder);
    free(program->path);
    *program = (AllocatorProgram){0};
}
