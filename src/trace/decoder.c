#include "decoder.h"

#include <stdint.h>
#include <string.h>

#include "heapscope/base/utf8.h"

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    HIGH_SURROGATES = 0xD800,
    LOW_SURROGATES = 0xDC00,
    SURROGATE_BITS = 10,
    BYTES_JUDGED = 4096,
    CONTROLS_FORGIVEN = 8,
};

static uint32_t unit_at(const Decoder *decoder, const unsigned char *bytes)
{
    uint32_t value = 0;
    for (size_t i = 0; i < decoder->unit; i++)
        value = value << 8 | bytes[decoder->big_endian ? i : decoder->unit - 1 - i];
    return value;
}

/* Colour codes and a stray control character turn up in logs. A NUL or a crowd of them does not. */
static bool reads_as_text(const Decoder *decoder, const unsigned char *bytes, size_t size)
{
    size_t controls = 0;
    for (size_t at = 0; at + decoder->unit <= size; at += decoder->unit) {
        const uint32_t value = unit_at(decoder, bytes + at);
        if (value == 0)
            return false;
        controls += value < ' ' && !strchr("\a\b\t\n\v\f\r\033", (int)value);
    }
    return controls <= CONTROLS_FORGIVEN + size / decoder->unit / 32;
}

/* Without a mark, a wide encoding shows by its ASCII characters, whose high bytes are zero. */
static bool is_wide(const Decoder *decoder, const unsigned char *bytes, size_t size)
{
    if (size < decoder->unit)
        return false;
    size_t ascii = 0;
    for (size_t at = 0; at + decoder->unit <= size; at += decoder->unit)
        ascii += unit_at(decoder, bytes + at) < 0x80;
    return unit_at(decoder, bytes) == BYTE_ORDER_MARK || ascii > size / decoder->unit / 4;
}

bool decoder_start(Decoder *decoder, const unsigned char *bytes, size_t size)
{
    static const Decoder WIDE[] = {
        {.unit = 4}, {.unit = 4, .big_endian = true}, {.unit = 2}, {.unit = 2, .big_endian = true}};
    size = size < BYTES_JUDGED ? size : BYTES_JUDGED;
    *decoder = (Decoder){.unit = 1};
    for (size_t i = 0; i < sizeof WIDE / sizeof *WIDE && decoder->unit == 1; i++)
        if (is_wide(&WIDE[i], bytes, size))
            *decoder = WIDE[i];
    return reads_as_text(decoder, bytes, size);
}

/* Each of these reads one character and returns its length in bytes, or 0 to wait for its rest. */

static size_t read_narrow(const unsigned char *bytes, size_t size, bool last, uint32_t *character)
{
    char copy[UTF8_MAX_BYTES + 1] = {(char)bytes[0]};
    size_t count = 1;
    for (; count < size && count < UTF8_MAX_BYTES && (bytes[count] & 0xC0) == 0x80; count++)
        copy[count] = (char)bytes[count];
    const char *end = copy;
    *character = utf8_next(&end);
    if (end > copy + 1 || bytes[0] < 0x80)
        return (size_t)(end - copy);
    *character = bytes[0];
    return count == size && count < UTF8_MAX_BYTES && !last ? 0 : 1;
}

static size_t read_wide(const Decoder *decoder, const unsigned char *bytes, size_t size, bool last,
                        uint32_t *character)
{
    const size_t unit = decoder->unit;
    *character = size < unit ? UTF8_REPLACEMENT : unit_at(decoder, bytes);
    const uint32_t high = *character - HIGH_SURROGATES;
    const size_t length = high >> SURROGATE_BITS ? unit : 2 * unit;
    if (size < length)
        return last ? size : 0;
    const uint32_t low = unit_at(decoder, bytes + length - unit) - LOW_SURROGATES;
    if (length == unit || low >> SURROGATE_BITS)
        return unit;
    *character = 0x10000 + (high << SURROGATE_BITS | low);
    return length;
}

static size_t write_character(Decoder *decoder, uint32_t character, char *out)
{
    const bool ended_already = character == '\n' && decoder->after_return;
    decoder->after_return = character == '\r';
    /* A mark is dropped anywhere, since files that have one get joined. */
    if (ended_already || character == BYTE_ORDER_MARK)
        return 0;
    return utf8_encode(character == '\r' ? '\n' : character, out);
}

/* How many bytes at the start are ASCII other than \r, to the nearest word below. */
static size_t plain_length(const unsigned char *bytes, size_t size)
{
    const uint64_t ones = UINT64_MAX / 0xFF;
    size_t length = 0;
    for (uint64_t word; length + sizeof word <= size; length += sizeof word) {
        memcpy(&word, bytes + length, sizeof word);
        /* The xor turns each \r into 0, the only ASCII byte that subtracting 1 takes past 0x7F. */
        if ((word | ((word ^ ones * '\r') - ones)) & ones * 0x80)
            break;
    }
    return length;
}

size_t decoder_run(Decoder *decoder, const unsigned char *bytes, size_t *size, bool last, char *out)
{
    const bool narrow = decoder->unit == 1;
    size_t written = 0, left = *size;
    while (left > 0) {
        size_t length = narrow && !decoder->after_return ? plain_length(bytes, left) : 0;
        if (length > 0) {
            memcpy(out + written, bytes, length);
            written += length;
        } else {
            uint32_t character;
            length = narrow ? read_narrow(bytes, left, last, &character)
                            : read_wide(decoder, bytes, left, last, &character);
            if (length == 0)
                break;
            written += write_character(decoder, character, out + written);
        }
        bytes += length;
        left -= length;
    }
    *size = left;
    return written;
}
