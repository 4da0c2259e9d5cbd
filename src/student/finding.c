#include "heapscope/student/finding.h"

#include "heapscope/trace/writer.h"

const char *finding_kind_name(FindingKind kind)
{
    static const char *const NAMES[FINDING_KINDS] = {
        [FINDING_CRASH] = "crash",
        [FINDING_ASSERT] = "assert",
        [FINDING_EXIT] = "exit",
        [FINDING_LOOP] = "loop",
        [FINDING_MISALIGNED] = "misaligned",
        [FINDING_OUTSIDE] = "outside",
        [FINDING_OVERLAP] = "overlap",
        [FINDING_CLOBBER] = "clobber",
        [FINDING_STRAY] = "stray",
        [FINDING_REALLOC] = "realloc",
        [FINDING_CALLOC] = "calloc",
        [FINDING_INIT] = "init",
        [FINDING_MEMORY] = "memory",
        [FINDING_CHECKER] = "checker",
        [FINDING_MISUSE] = "misuse",
        [FINDING_WALK] = "walk",
        [FINDING_TAG] = "tag",
        [FINDING_LINK] = "link",
        [FINDING_UNLISTED] = "unlisted",
    };
    return NAMES[kind];
}

void place_add(Text *text, SourcePlace place)
{
    if (!place.line) {
        text_add(text, "the allocator");
        return;
    }
    text_addf(text, "%s:%u", place.file, place.line);
    if (place.function)
        text_addf(text, " (%s)", place.function);
}

void place_add_with_caller(Text *text, const Allocator *allocator, const HeapStore *store)
{
    const SourcePlace place = allocator_place(allocator, store->code);
    const SourcePlace caller = allocator_place(allocator, store->caller);
    if (place.line && place.function && caller.line)
        text_addf(text, "%s:%u (%s, called at %s:%u)", place.file, place.line, place.function,
                  caller.file, caller.line);
    else
        place_add(text, place);
}

void finding_blame(Finding *finding, const Allocator *allocator, const HeapStore *store)
{
    finding->place = allocator_place(allocator, store->code);
    finding->calls[0] = allocator_place(allocator, store->caller);
    finding->call_count = finding->calls[0].line != 0;
}

void finding_add(Text *text, const Finding *finding, const Trace *trace)
{
    if (finding->request == 0) {
        text_add(text, "init");
    } else {
        text_addf(text, "request %s, ", number_digits(finding->request).text);
        trace_add_call(text, trace, trace->requests.items[finding->request - 1]);
    }
    text_addf(text, ": %s", finding->message);
    finding_add_callers(text, finding, "\n  called from ", "");
}

void finding_add_callers(Text *text, const Finding *finding, const char *before, const char *after)
{
    for (unsigned i = 0; i < finding->call_count; i++) {
        text_add(text, before);
        place_add(text, finding->calls[i]);
        text_add(text, after);
    }
}
