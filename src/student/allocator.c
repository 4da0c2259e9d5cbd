/* Builds an allocator, and settles what its files leave open: the compiler, and 32 or 64 bits. */
#include "heapscope/student/allocator.h"

#include <math.h>

#include "connection.h"
#include "heapscope/base/must.h"
#include "heapscope/base/random.h"
#include "heapscope/process/compiler.h"
#include "heapscope/student/run.h"

enum { DEFAULT_PATIENCE = 5, TRYOUT_REQUESTS = 400, TRYOUT_NAMES = 40, CODE_WINDOW = 1024 };

static bool is_interrupt(const Error *error)
{
    return string_equals(error->message, "interrupted");
}

static void take_hello(Allocator *allocator, const Hello *hello, const Message *message)
{
    allocator->bits = (unsigned)hello->pointer_size * 8;
    allocator->alignment = (unsigned)hello->alignment;
    allocator->has_realloc = hello->has_realloc;
    allocator->has_calloc = hello->has_calloc;
    allocator->heap_start = hello->heap_start;
    allocator->heap_limit = hello->heap_limit;
    allocator->globals_start = hello->globals_start;
    allocator->globals_size = hello->globals_size;
    allocator->globals_image = must_alloc((size_t)hello->globals_size, 1);
    memcpy(allocator->globals_image, message->bytes + sizeof *hello,
           (size_t)min_u64(message->size - sizeof *hello, hello->globals_size));
}

static bool greet(Allocator *allocator, Hello *hello, const Progress *progress, Error *error)
{
    Connection connection;
    Message message;
    if (!connection_open(&connection, allocator->program, error))
        return false;
    const Heard heard = connection_listen(&connection, &message, progress);
    const bool greeted =
        heard == HEARD_MESSAGE && message.kind == MESSAGE_HELLO && message.size >= sizeof *hello;
    if (greeted)
        take_hello(allocator, memcpy(hello, message.bytes, sizeof *hello), &message);
    else if (heard == HEARD_INTERRUPT)
        error_format(error, "interrupted");
    else
        error_format(error, "%s compiled, but its program does not start", allocator->file);
    connection_close(&connection);
    return greeted;
}

static bool start_once(Allocator *allocator, const BuildPlan *plan, Error *error)
{
    static const char *const EMULATORS[] = {"qemu-i386", "qemu-i386-static"};
    const char *const *names = plan->handout->course->entry_points;
    Hello hello;
    if (!greet(allocator, &hello, plan->progress, error)) {
        if (!plan->force_32_bits || is_interrupt(error))
            return false;
        for (size_t i = 0; i < COUNT_OF(EMULATORS) && !allocator->program->emulator; i++)
            allocator->program->emulator = program_exists(EMULATORS[i]) ? EMULATORS[i] : NULL;
        if (!allocator->program->emulator)
            return FAIL(error,
                        "this system does not run 32-bit programs; install the package qemu-user, "
                        "and heapscope will run %s in it",
                        allocator->file);
        if (!greet(allocator, &hello, plan->progress, error))
            return false;
    }
    if (!hello.has_malloc || !hello.has_free)
        return FAIL(error, "%s defines no %s", allocator->file,
                    names[hello.has_malloc ? ENTRY_FREE : ENTRY_MALLOC]);
    return hello.heap_start || FAIL(error,
                                    "cannot reserve %s of addresses for the heap; a smaller one is "
                                    "--cflags -DMAX_HEAP=BYTES",
                                    number_bytes(hello.heap_limit).text);
}

/* From nm's lines: "ADDRESS SIZE TYPE NAME". A function's static is named "name.0". */
static void add_global(Allocator *allocator, const char *line)
{
    char *rest;
    const uint64_t offset = strtoull(line, &rest, 16) - allocator->globals_start;
    const uint64_t size = strtoull(rest, &rest, 16);
    if (offset >= allocator->globals_size || size == 0 || strlen(rest) < 4 ||
        !strchr("bBdD", rest[1]) || rest[2] != ' ' || strchr(rest, '@') ||
        string_starts_with(rest + 3, "completed."))
        return;
    char *name = must_copy_string(rest + 3), *dot = strrchr(name, '.');
    if (dot && dot[1 + strspn(dot + 1, "0123456789")] == '\0')
        *dot = '\0';
    ARRAY_PUSH(allocator->globals, (Global){name, offset, size});
}

/* Also reads the sources now, before the student edits them. */
static void read_names(Allocator *allocator)
{
    Words command = {0};
    Text output = {0};
    Error ignored;
    words_add_all(&command, (const char *[]){"nm", "-n", "-S", "-l", "--defined-only",
                                             allocator->program->path, NULL});
    child_run(&command, CHILD_OUTPUT, NULL, &output, NULL, &ignored);
    char *rest = NULL;
    for (char *line = output.bytes ? strtok_r(output.bytes, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest)) {
        char *place = strchr(line, '\t'), *colon = place ? strrchr(place, ':') : NULL;
        if (colon) {
            *place = *colon = '\0';
            sources_line_count(allocator->sources, place + 1);
        }
        add_global(allocator, line);
    }
    words_free(&command);
    text_free(&output);
}

static Allocator *new_allocator(const BuildPlan *plan)
{
    const AllocatorRecipe *recipe = plan->recipe;
    const Course *course = plan->handout->course;
    Allocator *allocator = must_alloc(1, sizeof *allocator);
    allocator->recipe = *recipe;
    allocator->recipe.files = (Words){0};
    for (size_t i = 0; i < recipe->files.count; i++) {
        words_add(&allocator->recipe.files, recipe->files.items[i]);
        if (i == plan->handout->main_file)
            allocator->file = allocator->recipe.files.items[i];
    }
    allocator->recipe.cflags = recipe->cflags ? must_copy_string(recipe->cflags) : NULL;
    allocator->course = course->name;
    allocator->fixed_segment = course->init == INIT_SEGMENT;
    allocator->sources = must_alloc(1, sizeof *allocator->sources);
    allocator->program = must_alloc(1, sizeof *allocator->program);
    const double patience = recipe->patience > 0 ? recipe->patience : DEFAULT_PATIENCE;
    allocator->program->setup =
        (Setup){course->heap_limit, course->alignment, course->init, course->checker,
                (uint64_t)ceil(patience * NUDGES_PER_SECOND)};
    return allocator;
}

/* If clang fails too, the first compiler's words are the ones to show. */
static bool compile_somehow(Allocator *allocator, BuildPlan plan, Error *error)
{
    if (program_build(allocator->program, &plan, error))
        return true;
    const Setup setup = allocator->program->setup;
    const char *chosen = getenv("CC");
    if (is_interrupt(error) || (chosen && *chosen) || !program_exists("clang"))
        return false;
    program_free(allocator->program);
    allocator->program->setup = setup;
    plan.use_clang = true;
    if (!program_build(allocator->program, &plan, &(Error){0}))
        return false;
    words_add(&allocator->notes, "cc does not compile it, so clang did");
    return true;
}

static Allocator *build_as_planned(const BuildPlan *plan, Error *error)
{
    Allocator *allocator = new_allocator(plan);
    progress_report(plan->progress, "compiling your allocator", 0, 0);
    if (compile_somehow(allocator, *plan, error) && start_once(allocator, plan, error))
        return allocator;
    allocator_free(allocator);
    return NULL;
}

/* How many requests of a short, varied trace the allocator gets through. It has no realloc, whose
 * bugs say nothing of the width that a file is written for. Nor does a loop that only the clock can
 * find, which is too slow to try again. */
static uint64_t try_out(Allocator *allocator, const Progress *progress)
{
    Trace trace = {0};
    Random random = {1};
    Error error;
    bool live[TRYOUT_NAMES] = {0};
    for (int i = 0; i < TRYOUT_REQUESTS; i++) {
        const uint64_t number = random_below(&random, TRYOUT_NAMES);
        const uint64_t size = random_between(&random, 1, UINT64_C(8) << random_below(&random, 10));
        Request request = {.kind = live[number] ? REQUEST_FREE : REQUEST_MALLOC,
                           .size = live[number] ? 0 : size};
        live[number] = !live[number];
        if (!names_intern_number(&trace.names, number, &request.name, &error) ||
            !trace_append(&trace, request, NULL, &error))
            must_fail();
    }
    AllocatorRun *run = run_new(allocator, &trace);
    const bool ran = run_reach(run, TRYOUT_REQUESTS, progress, &error);
    const uint64_t reached = ran && run_error(run) && !run_has_timed_out(run)
                                 ? run_error(run)->request
                                 : TRYOUT_REQUESTS + 1;
    run_close(run);
    trace_free(&trace);
    return reached;
}

static void add_note(Allocator *allocator, const char *start, const char *rest)
{
    Text note = {0};
    text_addf(&note, "%s%.*s", start, (int)strcspn(rest, "\n"), rest);
    ARRAY_PUSH(allocator->notes, note.bytes);
}

/* The classic lab is for 32 bits, and most files written for it keep pointers in 4 bytes. One with
 * a bug besides fails both ways, but much sooner at the wrong width. */
static Allocator *choose_width(Allocator *wide, BuildPlan plan)
{
    const uint64_t wide_reach = try_out(wide, plan.progress);
    if (wide_reach > TRYOUT_REQUESTS)
        return wide;
    Error error;
    plan.force_32_bits = true;
    Allocator *narrow = build_as_planned(&plan, &error);
    if (!narrow) {
        add_note(wide, "it fails as 64-bit, and could not be tried as 32-bit: ", error.message);
        return wide;
    }
    const uint64_t narrow_reach = try_out(narrow, plan.progress);
    const bool is_narrow = narrow_reach > min_u64(TRYOUT_REQUESTS, 4 * wide_reach);
    if (is_narrow)
        words_add(&narrow->notes,
                  "it fails as 64-bit, so it runs as 32-bit. If your course is 64-bit, --cflags "
                  "-m64 shows the bug: most likely a pointer kept in 4 bytes");
    allocator_free(is_narrow ? wide : narrow);
    return is_narrow ? narrow : wide;
}

/* Starter code has a checker that fails until it is written. */
static void drop_unwritten_checker(Allocator *allocator, const Progress *progress)
{
    const Trace nothing = {0};
    AllocatorRun *run = run_new(allocator, &nothing);
    if (run_reach(run, 0, progress, &(Error){0}) && run_error(run) &&
        run_error(run)->kind == FINDING_CHECKER) {
        allocator->program->setup.checker = CHECKER_NONE;
        words_add(&allocator->notes,
                  "its own checker fails before the first request, so it is not called");
    }
    run_close(run);
}

/* 32 or 64 as the last such flag says, or else 0. */
static unsigned bits_in_flags(const char *cflags)
{
    Words flags = {0};
    unsigned bits = 0;
    command_add_flags(&flags, getenv("CC"), &(Error){0});
    command_add_flags(&flags, cflags, &(Error){0});
    for (size_t i = 0; i < flags.count; i++)
        bits = string_equals(flags.items[i], "-m32")   ? 32
               : string_equals(flags.items[i], "-m64") ? 64
                                                       : bits;
    words_free(&flags);
    return bits;
}

static Allocator *build_for(const AllocatorRecipe *recipe, const Handout *handout,
                            const Progress *progress, Error *error)
{
    const unsigned bits = bits_in_flags(recipe->cflags);
    const BuildPlan plan = {.recipe = recipe,
                            .handout = handout,
                            .force_32_bits = bits ? bits == 32 : handout->makefile_has_m32,
                            .progress = progress};
    Allocator *allocator = build_as_planned(&plan, error);
    if (!allocator)
        return NULL;
    if (!bits && handout->makefile_has_m32)
        words_add(&allocator->notes, "it runs as 32-bit, as its Makefile says");
    else if (!bits && allocator->bits == 64 && string_equals(allocator->course, "csapp"))
        allocator = choose_width(allocator, plan);
    if (handout->makefile_has_ndebug && !(recipe->cflags && strstr(recipe->cflags, "NDEBUG")))
        words_add(&allocator->notes,
                  "its asserts are off, as its Makefile says; --cflags -UNDEBUG turns them on");
    if (handout->course->checker)
        drop_unwritten_checker(allocator, progress);
    read_names(allocator);
    return allocator;
}

Allocator *allocator_build(const AllocatorRecipe *recipe, const Progress *progress, Error *error)
{
#ifndef __linux__
    error_format(
        error,
        "a student's allocator runs only on Linux: use the course's machine, or a Linux container");
    return NULL;
#endif
    Handout handout;
    Allocator *allocator =
        handout_read(&handout, recipe, error) ? build_for(recipe, &handout, progress, error) : NULL;
    handout_free(&handout);
    return allocator;
}

void allocator_free(Allocator *allocator)
{
    if (!allocator)
        return;
    program_free(allocator->program);
    free(allocator->program);
    sources_free(allocator->sources);
    free(allocator->sources);
    for (size_t i = 0; i < allocator->globals.count; i++)
        free(allocator->globals.items[i].name);
    ARRAY_FREE(allocator->globals);
    free(allocator->globals_image);
    words_free(&allocator->notes);
    words_free(&allocator->recipe.files);
    free((char *)allocator->recipe.cflags);
    free(allocator);
}

/* The next place asked for is likely to be near, and one process can answer for all of them. */
SourcePlace allocator_place(const Allocator *allocator, uint64_t code)
{
    Symbols *symbols = allocator->program->symbols;
    if (!code)
        return (SourcePlace){0};
    if (!symbols_knows(symbols, code)) {
        uint64_t window[CODE_WINDOW];
        for (size_t i = 0; i < CODE_WINDOW; i++)
            window[i] = align_down(code, CODE_WINDOW) + i;
        symbols_load(symbols, window, CODE_WINDOW);
    }
    return symbols_find(symbols, code);
}

const Global *allocator_global(const Allocator *allocator, uint64_t offset)
{
    for (size_t i = 0; i < allocator->globals.count; i++)
        if (offset - allocator->globals.items[i].offset < allocator->globals.items[i].size)
            return &allocator->globals.items[i];
    return NULL;
}
