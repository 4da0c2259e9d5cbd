#include "heapscope/trace/trace.h"

#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/cexpr/identifiers.h"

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

static bool make_room_for_detail(Trace *trace)
{
    return trace->details.count < MOST_DETAILS &&
           ARRAY_TRY_RESERVE(trace->details, trace->details.count + 1);
}

static bool make_room(Trace *trace, bool for_detail, Error *error)
{
    const size_t count = trace->requests.count;
    if (count >= TRACE_MAX_REQUESTS)
        return FAIL(error, "a trace holds at most %s",
                    number_of(TRACE_MAX_REQUESTS, "request").text);
    if (!trace_reserve(trace, count + 1) || (for_detail && !make_room_for_detail(trace)))
        return FAIL(error, "out of memory after %s", number_of(count, "request").text);
    return true;
}

void detail_free(Detail *detail)
{
    free(detail->bytes);
    free(detail->statement);
    *detail = (Detail){0};
}

static bool has_only_site(Request request, const Detail *detail)
{
    if (detail->site == NO_SITE || detail->statement || detail->continues)
        return false;
    if (request.kind == REQUEST_REALLOC)
        return detail->is_shared || detail->source == request.name;
    return request.kind != REQUEST_CALLOC && request.kind != REQUEST_WRITE &&
           request.kind != REQUEST_ASSIGN;
}

static uint32_t add_detail(Trace *trace, Detail detail)
{
    trace->details.items[trace->details.count++] = detail;
    return (uint32_t)trace->details.count;
}

/* A line in a loop makes millions of requests, and they all share one Detail. */
static uint32_t place_detail(Trace *trace, Request request, Detail detail)
{
    if (!has_only_site(request, &detail)) {
        detail.source = detail.is_shared ? request.name : detail.source;
        detail.is_shared = false;
        return add_detail(trace, detail);
    }
    SiteEntry *const entry = &trace->sites.entries.items[detail.site - 1];
    if (!entry->shared_detail)
        entry->shared_detail = add_detail(trace, (Detail){.site = detail.site, .is_shared = true});
    return entry->shared_detail;
}

static void forget_identifiers_from(Trace *trace, size_t position)
{
    if (position < trace->identifiers_position)
        trace->identifiers_position = position;
}

bool trace_insert(Trace *trace, size_t position, Request request, const Detail *detail,
                  Error *error)
{
    if (!make_room(trace, detail != NULL, error)) {
        Detail refused = detail ? *detail : (Detail){0};
        detail_free(&refused);
        return false;
    }
    request.detail = (detail ? place_detail(trace, request, *detail) : 0) & MOST_DETAILS;
    forget_identifiers_from(trace, position);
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

bool trace_set_site(Trace *trace, size_t position, SiteId site, Error *error)
{
    Request *const request = &trace->requests.items[position];
    if (request->detail && !trace_detail(trace, *request).is_shared) {
        trace->details.items[request->detail - 1].site = site;
        return true;
    }
    if (!make_room_for_detail(trace))
        return FAIL(error, "out of memory for the source lines");
    const Detail detail = {.source = request->name, .site = site};
    request->detail = (site == NO_SITE ? 0 : place_detail(trace, *request, detail)) & MOST_DETAILS;
    return true;
}

/* Other requests know their details by place, so only the last place can be given up. */
static void drop_detail(Trace *trace, size_t place)
{
    if (trace->details.items[place].is_shared)
        return;
    detail_free(&trace->details.items[place]);
    if (place + 1 == trace->details.count)
        trace->details.count--;
}

void trace_remove(Trace *trace, size_t position)
{
    Request *const place = &trace->requests.items[position];
    if (place->detail)
        drop_detail(trace, place->detail - 1U);
    forget_identifiers_from(trace, position);
    trace->requests.count--;
    memmove(place, place + 1, (trace->requests.count - position) * sizeof *place);
}

void trace_free(Trace *trace)
{
    for (size_t i = 0; i < trace->details.count; i++)
        detail_free(&trace->details.items[i]);
    ARRAY_FREE(trace->details);
    ARRAY_FREE(trace->requests);
    names_free(&trace->names);
    sites_free(&trace->sites);
    free(trace->start.blocks.items);
    trace->start = (StartingHeap){0};
    identifiers_free(trace->identifiers);
    trace->identifiers = NULL;
    trace->identifiers_position = 0;
    text_free(&trace->design);
    text_free(&trace->description);
    text_free(&trace->folder);
}
