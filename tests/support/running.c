#include "running.h"

#include <string.h>

#include "heapscope/trace/reader.h"

Allocator *built(const char *path, const char *cflags)
{
#ifndef __linux__
    skip();
#endif
    AllocatorRecipe recipe = {.cflags = cflags, .patience = 2};
    Error error;
    words_add(&recipe.files, path);
    Allocator *allocator = allocator_build(&recipe, NULL, &error);
    words_free(&recipe.files);
    if (!allocator)
        fail_msg("%s", error.message);
    return allocator;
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
