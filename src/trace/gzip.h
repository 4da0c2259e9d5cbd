/* Unpacks gzip as its bytes arrive. */
#ifndef HEAPSCOPE_TRACE_GZIP_H
#define HEAPSCOPE_TRACE_GZIP_H

#include <stddef.h>

#include "heapscope/base/error.h"

enum { GZIP_CHUNK = 64 * 1024 };

typedef struct Gzip Gzip;

bool gzip_begins(const unsigned char *bytes, size_t size);

Gzip *gzip_create(void);
void gzip_free(Gzip *gzip);

/* Whether all that was given has come out. Only then may more be given, up to GZIP_CHUNK bytes. */
bool gzip_needs_input(const Gzip *gzip);
void gzip_give(Gzip *gzip, const unsigned char *bytes, size_t size);

/* `*size` is the room, and becomes the number of bytes written, which may be 0. */
bool gzip_unpack(Gzip *gzip, unsigned char *bytes, size_t *size, Error *error);

/* Whether the input may end here. */
bool gzip_is_whole(const Gzip *gzip);

#endif
