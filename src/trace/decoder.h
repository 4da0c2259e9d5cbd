/* Turns the bytes of a text file, however it was saved, into UTF-8 with \n for line ends. */
#ifndef HEAPSCOPE_TRACE_DECODER_H
#define HEAPSCOPE_TRACE_DECODER_H

#include <stdbool.h>
#include <stddef.h>

enum {
    DECODER_SAMPLE = 4, /* bytes that tell any byte-order mark */
    DECODER_GROWTH = 3, /* no byte becomes more than this many */
};

typedef struct {
    size_t unit; /* 2 for UTF-16, 4 for UTF-32, 1 for UTF-8 in which stray bytes are Latin-1 */
    bool big_endian;
    bool after_return; /* the last character was \r, so a \n that follows ends no second line */
} Decoder;

/* Tells the encoding from the first bytes of a file. False if they are not text. */
bool decoder_start(Decoder *decoder, const unsigned char *bytes, size_t size);

/* Writes to `out` and returns the length written. `*size` becomes the number of bytes left over at
 * the end: the start of a character whose rest is yet to come, unless these bytes are the `last`.
 */
size_t decoder_run(Decoder *decoder, const unsigned char *bytes, size_t *size, bool last,
                   char *out);

#endif
