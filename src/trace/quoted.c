/* Text in double quotes, with the escapes of C. */
#include <ctype.h>
#include <string.h>

#include "heapscope/trace/reader.h"

/* Reads from one to `most` digits. */
static bool read_code(const char **cursor, unsigned base, int most, char *byte)
{
    static const char DIGITS[] = "0123456789abcdef";
    unsigned code = 0;
    int count = 0;
    for (; count < most; count++, (*cursor)++) {
        const char *digit = memchr(DIGITS, tolower((unsigned char)**cursor), base);
        if (!digit)
            break;
        code = code * base + (unsigned)(digit - DIGITS);
    }
    *byte = (char)code;
    return count > 0 && code <= UINT8_MAX;
}

/* `*cursor` is just past the backslash, and not at the end. */
static bool read_escape(const char **cursor, char *byte)
{
    static const char LETTERS[] = "abefnrtv\\\"'?", MEANINGS[] = "\a\b\033\f\n\r\t\v\\\"'?";
    const char *letter = strchr(LETTERS, **cursor);
    if (!letter && **cursor != 'x')
        return read_code(cursor, 8, 3, byte);
    (*cursor)++;
    if (!letter)
        return read_code(cursor, 16, 2, byte);
    *byte = MEANINGS[letter - LETTERS];
    return true;
}

static const char *closing_quote(const char *text)
{
    for (; *text && *text != '"'; text++)
        if (*text == '\\' && text[1])
            text++;
    return *text ? text : NULL;
}

bool trace_parse_quoted(const char **cursor, char **bytes, uint64_t *size, Error *error)
{
    const char *text = *cursor + 1, *const end = closing_quote(text);
    if (!end)
        return FAIL(error, "expected a \" to close the text");
    char *const out = calloc((size_t)(end - text) + 1, 1);
    if (!out)
        return FAIL(error, "out of memory for the text");
    size_t count = 0;
    for (; text < end; count++) {
        const char *const start = text++;
        out[count] = *start;
        if (*start == '\\' && !read_escape(&text, &out[count])) {
            free(out);
            return FAIL(error, "expected an escape such as \\n, \\0 or \\x41, not '%.*s'",
                        text > start + 1 ? (int)(text - start) : 2, start);
        }
    }
    *cursor = end + 1;
    *bytes = out;
    *size = count;
    return true;
}
