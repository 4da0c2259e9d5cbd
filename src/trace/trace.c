#include "heapscope/trace/trace.h"

#include <string.h>

#include "heapscope/base/arith.h"

enum { MOST_DETAILS = (1 << 28) - 1 }; /* what Request.detail can count to */

bool trace_reserve(Trace *trace, uint64_t count)
{
    const size_t wanted = (size_t)min_u64(count, TRACE_MAX_REQUESTS);
    if (wanted <= trace->requests.capacity)
        return true;
    if (!ARRAY_TRY_RESERVE(trace->requests, wanted))
        return false;
    array_prefer_huge_pages(trace->requests.items, trace->requests.capacity * sizeof(Request));
    return true;
}

static bool make_room(Trace *trace, bool for_detail, Error *error)
{
    const size_t count = trace->requests.count;
    if (count >= TRACE_MAX_REQUESTS || trace->details.count >= MOST_DETAILS)
        return FAIL(error, "a trace holds at most %s",
                    number_of(TRACE_MAX_REQUESTS, "request").text);
    if (!trace_reserve(trace, count + 1) ||
        (for_detail && !ARRAY_TRY_RESERVE(trace->details, trace->details.count + 1)))
        return FAIL(error, "out of memory after %s", number_of(count, "request").text);
    return true;
}

bool trace_insert(Trace *trace, size_t position, Request request, const Detail *detail,
                  Error *error)
{
    if (!make_room(trace, detail != NULL, error)) {
        free(detail ? detail->bytes : NULL);
        return false;
    }
    request.detail = 0;
    if (detail) {
        trace->details.items[trace->details.count++] = *detail;
        request.detail = trace->details.count & MOST_DETAILS;
    }
    Request *const place = &trace->requests.items[position];
    if (position < trace->requests.count)
        memmove(place + 1, place, (trace->requests.count - position) * sizeof *place);
    *place = request;
    trace->requests.count++;
    return true;
}

bool trace_append(Trace *trace, Request request, const Detail *detail, Error *error)
{
    return trace_insert(trace, trace->requests.count, request, detail, error);
}

/* Other requests know their details by place, so only the last place can be given up. */
static void drop_detail(Trace *trace, size_t place)
{
    free(trace->details.items[place].bytes);
    trace->details.items[place] = (Detail){0};
    if (place + 1 == trace->details.count)
        trace->details.count--;
}

void trace_remove(Trace *trace, size_t position)
{
    Request *const place = &trace->requests.items[position];
    if (place->detail)
        drop_detail(trace, place->detail - 1U);
    trace->requests.count--;
    memmove(place, place + 1, (trace->requests.count - position) * sizeof *place);
}

void trace_free(Trace *trace)
{
    for (size_t i = 0; i < trace->details.count; i++)
        free(trace->details.items[i].bytes);
    ARRAY_FREE(trace->details);
    ARRAY_FREE(trace->requests);
    names_free(&trace->names);
    text_free(&trace->description);
}
