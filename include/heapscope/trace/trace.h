/* A list of requests. It knows nothing of how an allocator meets them. */
#ifndef HEAPSCOPE_TRACE_TRACE_H
#define HEAPSCOPE_TRACE_TRACE_H

#include <stdbool.h>
#include <stdint.h>

#include "heapscope/base/array.h"
#include "heapscope/base/error.h"
#include "heapscope/base/text.h"
#include "heapscope/trace/names.h"
#include "heapscope/trace/sites.h"
#include "heapscope/trace/start.h"

enum {
    TRACE_MAX_REQUESTS = 200000000,
    WRITE_MAX_BYTES = 1 << 20, /* in one REQUEST_WRITE, since each byte is really stored */
    STORED_POINTER_BYTES = 8,
};

typedef enum {
    REQUEST_MALLOC,     /* a ID SIZE */
    REQUEST_CALLOC,     /* c ID COUNT SIZE */
    REQUEST_REALLOC,    /* r ID SIZE [NEW_ID] */
    REQUEST_FREE,       /* f ID */
    REQUEST_TOUCH,      /* w ID SIZE: a write that stays inside the payload */
    REQUEST_WRITE,      /* write ID OFFSET COUNT|"text": a write that goes wherever it is told */
    REQUEST_FORCE_FREE, /* free! ID: a free that happens even if the block is free already */
    REQUEST_COMPACT,    /* compact: its name is NULL_NAME */
    REQUEST_ASSIGN,     /* assign ID SOURCE [OFFSET]: the pointer ID = SOURCE + OFFSET bytes */
    REQUEST_DECLARE,    /* declare [ID]: C with no effect on the heap. The name may be NULL_NAME */
} RequestKind;

/* 16 bytes, because there may be hundreds of millions. What few requests need is in a Detail. */
typedef struct {
    uint64_t size;        /* bytes asked for (all of them, for calloc) or written */
    NameId name;          /* the pointer that is assigned, freed or written through */
    unsigned kind : 4;    /* a RequestKind */
    unsigned detail : 28; /* 1 + its place in Trace.details, or 0 for none */
} Request;

/* A realloc that is given a Detail, for whatever reason, must have its `source` set. */
typedef struct {
    NameId source;       /* the pointer that realloc is passed, assign copies or a write stores */
    SiteId site;         /* any: where a recorded program made the request */
    uint64_t count;      /* calloc: the number of elements */
    uint64_t each;       /* calloc: the size of one */
    int64_t offset;      /* write: from where the pointer points; assign: from `source` */
    int64_t addend;      /* write of a pointer: bytes added to `source` */
    char *bytes;         /* write: `size` bytes of text, or NULL for filler */
    char *statement;     /* any: the C as it was typed, or NULL */
    bool stores_pointer; /* write: of source + addend, in STORED_POINTER_BYTES, and not of text */
    bool continues;      /* any: one statement made both this request and the one before it */
    bool is_shared;      /* set by the trace: it holds only a site, for many requests */
} Detail;

/* A zeroed Trace is empty. */
typedef struct {
    ARRAY(Request) requests;
    ARRAY(Detail) details;
    Names names;
    Sites sites;
    StartingHeap start;
    Text design;          /* the words after `design`, unchecked: a preset, settings or both */
    uint64_t design_line; /* where the file says so, for messages */
    struct Identifiers *identifiers; /* a cache of what the statements declare */
    size_t identifiers_position;     /* it is right for the requests before this position */
    Text folder; /* of the file that it was read from, where its program's source may lie too */
    Text description; /* the comment at the top of the file, without its # marks */
} Trace;

/* Puts `request` before the one at `position`. With a `detail` (else NULL), the trace takes over
 * its `bytes` and `statement`, even on failure. Fails past TRACE_MAX_REQUESTS and if memory runs
 * out. */
bool trace_insert(Trace *trace, size_t position, Request request, const Detail *detail,
                  Error *error);
bool trace_append(Trace *trace, Request request, const Detail *detail, Error *error);
void trace_remove(Trace *trace, size_t position);
void trace_free(Trace *trace);

/* Gives a request its site, from sites_intern. Fails if memory runs out. */
bool trace_set_site(Trace *trace, size_t position, SiteId site, Error *error);

/* For a Detail that is not given to a trace after all. */
void detail_free(Detail *detail);

/* Makes room for `count` requests in all, which is quicker than growing. False if there is none. */
bool trace_reserve(Trace *trace, uint64_t count);

/* All zero for a request that has none. */
static inline Detail trace_detail(const Trace *trace, Request request)
{
    return request.detail ? trace->details.items[request.detail - 1] : (Detail){0};
}

/* The pointer that a realloc is passed or an assign copies. Of any other request, its name. */
static inline NameId trace_source(const Trace *trace, Request request)
{
    if (!request.detail || (request.kind != REQUEST_REALLOC && request.kind != REQUEST_ASSIGN))
        return request.name;
    const Detail *const detail = &trace->details.items[request.detail - 1];
    return detail->is_shared ? request.name : detail->source;
}

/* NULL for a request that has none. */
static inline const CallSite *trace_site(const Trace *trace, Request request)
{
    return sites_get(&trace->sites, trace_detail(trace, request).site);
}

#endif
