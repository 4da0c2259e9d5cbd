#include "gzip.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "heapscope/base/must.h"

enum { GZIP_WRAPPER = 16 }; /* added to the window's bits, as zlib has it */

struct Gzip {
    z_stream stream;
    bool is_whole;
    bool has_output; /* the room ran out, so zlib may hold more */
    unsigned char packed[GZIP_CHUNK];
};

bool gzip_begins(const unsigned char *bytes, size_t size)
{
    return size >= 2 && memcmp(bytes, "\x1f\x8b", 2) == 0;
}

Gzip *gzip_create(void)
{
    Gzip *const gzip = must_alloc(1, sizeof *gzip);
    if (inflateInit2(&gzip->stream, MAX_WBITS + GZIP_WRAPPER) != Z_OK)
        must_fail();
    return gzip;
}

void gzip_free(Gzip *gzip)
{
    if (gzip)
        inflateEnd(&gzip->stream);
    free(gzip);
}

bool gzip_needs_input(const Gzip *gzip)
{
    return gzip->stream.avail_in == 0 && !gzip->has_output;
}

void gzip_give(Gzip *gzip, const unsigned char *bytes, size_t size)
{
    gzip->stream.next_in = memcpy(gzip->packed, bytes, size);
    gzip->stream.avail_in = (uInt)size;
}

/* Files that were joined are one file, and zeros may pad the last. */
static bool begin_next_member(Gzip *gzip)
{
    z_stream *const stream = &gzip->stream;
    for (; stream->avail_in > 0 && *stream->next_in == 0; stream->avail_in--)
        stream->next_in++;
    return stream->avail_in > 0 && inflateReset(stream) == Z_OK;
}

bool gzip_unpack(Gzip *gzip, unsigned char *bytes, size_t *size, Error *error)
{
    z_stream *const stream = &gzip->stream;
    if (gzip->is_whole && !begin_next_member(gzip)) {
        *size = 0;
        return true;
    }
    stream->next_out = bytes;
    stream->avail_out = (uInt)*size;
    const int status = inflate(stream, Z_NO_FLUSH);
    *size -= stream->avail_out;
    gzip->is_whole = status == Z_STREAM_END;
    gzip->has_output = stream->avail_out == 0 && !gzip->is_whole;
    return status == Z_OK || status == Z_STREAM_END || status == Z_BUF_ERROR ||
           FAIL(error, "%s", stream->msg ? stream->msg : zError(status));
}

bool gzip_is_whole(const Gzip *gzip)
{
    return gzip->is_whole;
}
