#include "program.h"

#include <string.h>

#include "heapscope/base/bundle.h"
#include "heapscope/base/must.h"
#include "heapscope/base/number.h"
#include "heapscope/process/compiler.h"

#define LIMITS_FILE "course_limits.c"

/* A local that is never set would otherwise hold what the driver left on the stack, and a file that
 * passes its course's tests by luck would fail here. Compilers before gcc 12 and clang 16 lack it.
 */
#define ZERO_LOCALS "-ftrivial-auto-var-init=zero"

typedef struct {
    const BuildPlan *plan;
    AllocatorProgram *program;
    Words compiler, user_flags;
    bool is_32_bit;
    Words objects;
    Child driver_compiler;
    bool zeroes_locals;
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

static Words begin_command(const Build *build)
{
    Words command = {0};
    add_words(&command, &build->compiler);
    if (build->is_32_bit)
        words_add(&command, "-m32");
    return command;
}

/* Ends the command with its source and a new object file. */
static void end_command(Words *command, Build *build, const char *source)
{
    add_temp_path(&build->objects, build, label_format("%zu.o", build->objects.count).text);
    words_add_all(command, (const char *[]){"-fno-pie", "-fno-lto", "-c", "-o",
                                            build->objects.items[build->objects.count - 1], NULL});
    command_add_path(command, source);
}

/* The student's headers come first. The folder has ours, for those that are missing. */
static void add_student_flags(Words *command, const Build *build)
{
    add_words(command, &build->plan->handout->flags);
    add_words(command, &build->user_flags);
    words_add_all(command, (const char *[]){"-I", build->plan->handout->folder, "-I",
                                            build->program->folder.path, NULL});
}

static bool instrument(Build *build, const char *source, Error *error)
{
    /* Files that only ever met -O2 may use `inline` and unused tables that link only there.
     * With DWARF 5, addr2line 2.40 takes code from a header to be in the main file. */
    static const char *const BEFORE[] = {"-O0", "-g", "-gdwarf-4", "-fgnu89-inline", NULL};
    static const char *const AFTER[] = {"-fno-builtin",        "-U_FORTIFY_SOURCE",
                                        "-ffunction-sections", "-fdata-sections",
                                        "-fno-common",         NULL};
    Words command = begin_command(build);
    words_add_all(&command, BEFORE);
    if (build->zeroes_locals)
        words_add(&command, ZERO_LOCALS);
    add_student_flags(&command, build);
    words_add_all(&command, AFTER);
    /* Clang has no 32-bit ThreadSanitizer, and would refuse the plain flag. */
    if (build->is_32_bit && strstr(command.items[0], "clang"))
        words_add(&command, "-Xclang");
    words_add(&command, "-fsanitize=thread");
    end_command(&command, build, source);
    return run_tool(build, &command, error);
}

static bool compile_student_file(Build *build, const char *source, Error *error)
{
    if (!instrument(build, source, error)) {
        if (!build->zeroes_locals || !strstr(error->message, ZERO_LOCALS))
            return false;
        build->zeroes_locals = false;
        free(build->objects.items[--build->objects.count]);
        if (!instrument(build, source, error))
            return false;
    }
    Words command = {0};
    words_add_all(&command, (const char *[]){"objcopy", "--redefine-syms", NULL});
    add_temp_path(&command, build, "renames");
    words_add(&command, build->objects.items[build->objects.count - 1]);
    return run_tool(build, &command, error);
}

static Words command_for_own_file(Build *build, const char *name, const char *optimization)
{
    Words command = begin_command(build);
    char *source = temp_folder_path(&build->program->folder, name);
    words_add_all(&command, (const char *[]){optimization, "-ftls-model=local-exec", NULL});
    end_command(&command, build, source);
    free(source);
    return command;
}

/* It takes longest, so it is compiled while the rest is. */
static bool start_on_hot_part(Build *build, Error *error)
{
    Words command = command_for_own_file(build, "hot.c", "-O1");
    const bool started = child_start(&build->driver_compiler, &command, CHILD_ALL_OUTPUT,
                                     build->program->folder.path, error);
    words_free(&command);
    return started;
}

static bool finish_hot_part(Build *build, Error *error)
{
    Text said = {0};
    const bool compiled =
        child_finish(&build->driver_compiler, &said, build->plan->progress, error);
    if (!compiled && !error->message[0])
        error_format(error, "heapscope's driver does not compile:\n%s", text_string(&said));
    text_free(&said);
    return compiled;
}

static bool compile_cold_part(Build *build, Error *error)
{
    Words command = command_for_own_file(build, "cold.c", "-O0");
    return run_tool(build, &command, error);
}

static bool compile_limits(Build *build, Error *error)
{
    Words command = command_for_own_file(build, LIMITS_FILE, "-O0");
    add_student_flags(&command, build);
    if (build->plan->handout->has_config)
        words_add(&command, "-DHEAPSCOPE_HAS_CONFIG");
    return run_tool(build, &command, error);
}

static bool link_program(Build *build, Error *error)
{
    Words command = begin_command(build);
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

/* The files that run at every access or request are worth optimizing, and as one. */
static bool is_hot(const char *file)
{
    return string_equals(file, "hooks.c") || string_equals(file, "entries.c") ||
           string_equals(file, "live.c") || string_equals(file, "requests.c");
}

static bool write_sources(const Build *build, Error *error)
{
    const TempFolder *folder = &build->program->folder;
    Text hot = {0}, cold = {0}, renames = {0};
    bool written = true;
    for (const Bundled *file = BUNDLED_DRIVER; file->name && written; file++) {
        written = temp_folder_write(folder, file->file, file->content, file->size, error);
        if (string_ends_with(file->file, ".c") && !string_equals(file->file, LIMITS_FILE))
            text_addf(is_hot(file->file) ? &hot : &cold, "#include \"%s\"\n", file->file);
    }
    course_add_renames(&renames, build->plan->handout->course);
    written = written && temp_folder_write(folder, "hot.c", hot.bytes, hot.length, error) &&
              temp_folder_write(folder, "cold.c", cold.bytes, cold.length, error) &&
              temp_folder_write(folder, "renames", renames.bytes, renames.length, error);
    text_free(&hot);
    text_free(&cold);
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
           compile_limits(build, error) && compile_cold_part(build, error) &&
           finish_hot_part(build, error) && link_program(build, error);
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
    Build build = {
        .plan = plan, .program = program, .is_32_bit = plan->force_32_bits, .zeroes_locals = true};
    if (!temp_folder_create(&program->folder, error))
        return false;
    program->path = temp_folder_path(&program->folder, "allocator");
    program->symbols = symbols_new(program->path);
    if (plan->use_clang)
        words_add(&build.compiler, "clang");
    const bool built = (plan->use_clang || compiler_command(&build.compiler, error)) &&
                       command_add_flags(&build.user_flags, plan->recipe->cflags, error) &&
                       write_sources(&build, error) && start_on_hot_part(&build, error) &&
                       compile_all(&build, error);
    child_stop(&build.driver_compiler);
    words_free(&build.compiler);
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
