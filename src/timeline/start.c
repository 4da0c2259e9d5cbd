/* The heap that a trace starts from, and whether a design can run a trace at all. */
#include "heapscope/timeline/timeline.h"

static bool compacts(const Trace *trace)
{
    for (size_t i = 0; i < trace->requests.count; i++)
        if (trace->requests.items[i].kind == REQUEST_COMPACT)
            return true;
    return false;
}

bool design_can_run(const Trace *trace, const Settings *settings, const Student *student,
                    Error *error)
{
    (void)settings;
    if (student && (trace->start.blocks.count || compacts(trace)))
        return FAIL(error,
                    "your own allocator cannot be given a stated heap, or be told to compact");
    return true;
}
