#include "heapscope/base/utf8.h"

#include <langinfo.h>
#include <string.h>
#include <wchar.h>

static size_t sequence_length(unsigned char lead)
{
    if (lead < 0x80)
        return 1;
    if (lead < 0xC2 || lead > 0xF4)
        return 0;
    return lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
}

static size_t encoded_length(uint32_t character)
{
    return character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
}

static bool is_scalar(uint32_t character)
{
    return character <= 0x10FFFF && (character < 0xD800 || character > 0xDFFF);
}

uint32_t utf8_next(const char **string)
{
    const unsigned char *bytes = (const unsigned char *)(*string)++;
    const size_t length = sequence_length(bytes[0]);
    if (length <= 1)
        return length ? bytes[0] : UTF8_REPLACEMENT;
    uint32_t character = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return UTF8_REPLACEMENT;
        character = character << 6 | (bytes[i] & 0x3FU);
    }
    if (encoded_length(character) != length || !is_scalar(character))
        return UTF8_REPLACEMENT;
    *string += length - 1;
    return character;
}

size_t utf8_encode(uint32_t character, char bytes[UTF8_MAX_BYTES])
{
    static const unsigned char lead_of_length[] = {0, 0, 0xC0, 0xE0, 0xF0};
    if (!is_scalar(character))
        character = UTF8_REPLACEMENT;
    const size_t length = encoded_length(character);
    for (size_t i = length - 1; i > 0; i--, character >>= 6)
        bytes[i] = (char)(0x80 | (character & 0x3F));
    bytes[0] = (char)(lead_of_length[length] | character);
    return length;
}

bool utf8_is_control(uint32_t character)
{
    const bool reorders_text = (character >= 0x202A && character <= 0x202E) ||
                               (character >= 0x2066 && character <= 0x2069);
    return character < 0x20 || (character >= 0x7F && character < 0xA0) || reorders_text;
}

int utf8_character_width(uint32_t character)
{
    const int width = character < 0x300 ? 1 : wcwidth((wchar_t)character);
    return width < 0 ? 1 : width;
}

bool utf8_locale(void)
{
    return strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}
