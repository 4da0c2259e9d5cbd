/* A list of requests. It knows nothing of how an allocator meets them. */
#ifndef HEAPSCOPE_TRACE_TRACE_H
#define HEAPSCOPE_TRACE_TRACE_H

#include <stdbool.h>
#include <stdint.h>

#include "heapscope/base/array.h"
#include "heapscope/base/error.h"
#include "heapscope/base/text.h"
#include "heapscope/trace/names.h"

enum {
    TRACE_MAX_REQUESTS = 200000000,
    WRITE_MAX_BYTES = 1 << 20, /* in one REQUEST_WRITE, since each byte is really stored */
};

typedef enum {
    REQUEST_MALLOC,     /* a ID SIZE */
    REQUEST_CALLOC,     /* c ID COUNT SIZE */
    REQUEST_REALLOC,    /* r ID SIZE [NEW_ID] */
    REQUEST_FREE,       /* f ID */
    REQUEST_TOUCH,      /* w ID SIZE: a write that stays inside the payload */
    REQUEST_WRITE,      /* write ID OFFSET COUNT|"text": a write that goes wherever it is told */
    REQUEST_FORCE_FREE, /* free! ID: a free that happens even if the block is free already */
} RequestKind;

/* 16 bytes, because there may be hundreds of millions. What few requests need is in a Detail. */
typedef struct {
    uint64_t size;        /* bytes asked for (all of them, for calloc) or written */
    NameId name;          /* the pointer that is assigned, freed or written through */
    unsigned kind : 4;    /* a RequestKind */
    unsigned detail : 28; /* 1 + its place in Trace.details, or 0 for none */
} Request;

typedef struct {
    NameId source;  /* realloc: the pointer passed, where that is not the one assigned */
    uint64_t count; /* calloc: the number of elements */
    uint64_t each;  /* calloc: the size of one */
    int64_t offset; /* write: from the start of the payload; may be negative */
    char *bytes;    /* write: `size` bytes of text, or NULL for filler */
} Detail;

/* A zeroed Trace is empty. */
typedef struct {
    ARRAY(Request) requests;
    ARRAY(Detail) details;
    Names names;
    Text description; /* the comment at the top of the file, without its # marks */
} Trace;

/* Puts `request` before the one at `position`. With a `detail` (else NULL), the trace takes over
 * its `bytes`, even on failure. Fails past TRACE_MAX_REQUESTS and if memory runs out. */
bool trace_insert(Trace *trace, size_t position, Request request, const Detail *detail,
                  Error *error);
bool trace_append(Trace *trace, Request request, const Detail *detail, Error *error);
void trace_remove(Trace *trace, size_t position);
void trace_free(Trace *trace);

/* Makes room for `count` requests in all, which is quicker than growing. False if there is none. */
bool trace_reserve(Trace *trace, uint64_t count);

/* All zero for a request that has none. */
static inline Detail trace_detail(const Trace *trace, Request request)
{
    return request.detail ? trace->details.items[request.detail - 1] : (Detail){0};
}

/* The pointer that a realloc is passed. */
static inline NameId trace_source(const Trace *trace, Request request)
{
    return request.detail ? trace_detail(trace, request).source : request.name;
}

#endif
