/* The places in a recorded program's source that made its requests. Each is kept once. */
#ifndef HEAPSCOPE_TRACE_SITES_H
#define HEAPSCOPE_TRACE_SITES_H

#include "heapscope/trace/names.h"

typedef uint32_t SiteId; /* from 1 to sites_count(), in order of first appearance */

enum { NO_SITE = 0 };

/* The strings come from a user's file: they may hold any byte but NUL. */
typedef struct {
    const char *file, *function; /* "" if unknown */
    uint32_t line;               /* 0 if unknown */
    bool is_library;             /* the C library made the request for its own use */
} CallSite;

typedef struct {
    CallSite site;
    char *strings;          /* what `site` points into */
    uint32_t shared_detail; /* as Request.detail, for all requests that have only this site */
} SiteEntry;

/* A zeroed Sites is empty. */
typedef struct {
    ARRAY(SiteEntry) entries;
    Names hashes; /* a site's hash is interned as a name is, to get its place in `entries` */
} Sites;

/* Copies the strings, of which NULL stands for "". Fails if memory runs out. */
bool sites_intern(Sites *sites, CallSite site, SiteId *id, Error *error);

/* NULL for NO_SITE. Valid until the next sites_intern. */
const CallSite *sites_get(const Sites *sites, SiteId id);

uint32_t sites_count(const Sites *sites);
void sites_free(Sites *sites);

#endif
