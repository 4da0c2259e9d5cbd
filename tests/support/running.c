#include "running.h"

#include <string.h>

#include "heapscope/trace/reader.h"

void need_linux(void)
{
#ifndef __linux__
    assert_contains(shell("heapscope run --allocator \"$ROOT/examples/mm.c\" fits").err,
                    "only on Linux");
    skip();
#endif
}

Allocator *built(const char *path, const char *cflags)
{
    need_linux();
    AllocatorRecipe recipe = {.cflags = cflags, .patience = 2};
    Error error;
    words_add(&recipe.files, path);
    Allocator *allocator = allocator_build(&recipe, NULL, &error);
    words_free(&recipe.files);
    if (!allocator)
        fail_msg("%s", error.message);
    return allocator;
}

Student *loaded(const char *path, const char *cflags, const char *layout)
{
    need_linux();
    AllocatorRecipe recipe = {.cflags = cflags};
    Error error;
    words_add(&recipe.files, path);
    Student *student = student_load(&recipe, layout, NULL, &error);
    words_free(&recipe.files);
    if (!student)
        fail_msg("%s", error.message);
    return student;
}

void need_32_bits(void)
{
    if (shell("echo 'int main(void) {}' | ${CC:-cc} -m32 -include errno.h -x c - && { ./a.out || "
              "qemu-i386 a.out; }")
            .status != 0)
        skip();
}

unsigned line_marked(const char *path, const char *mark)
{
    const char *source = file_content(path), *found = strstr(source, formatted("/* %s */", mark));
    assert_non_null(found);
    unsigned line = 1;
    for (; source < found; source++)
        line += *source == '\n';
    return line;
}

void append_lines(Trace *trace, const char *lines)
{
    Error error;
    while (*(lines += strspn(lines, "; "))) {
        const size_t length = strcspn(lines, ";");
        if (!trace_append_line(trace, formatted("%.*s", (int)length, lines), &error))
            fail_msg("%s: %s", lines, error.message);
        lines += length;
    }
}

AllocatorRun *ran_to_end(const Allocator *allocator, const Trace *trace)
{
    Error error;
    AllocatorRun *run = run_new(allocator, trace);
    if (!run_reach(run, trace->requests.count, NULL, &error))
        fail_msg("%s", error.message);
    return run;
}
