#include "heapscope/base/text.h"

#include <stdlib.h>
#include <string.h>

#include "heapscope/base/array.h"
#include "heapscope/base/must.h"
#include "heapscope/base/number.h"
#include "heapscope/base/utf8.h"

const char *text_string(const Text *text)
{
    return text->bytes ? text->bytes : "";
}

/* Lengthens the text by `count` bytes and returns where they go. */
static char *extend(Text *text, size_t count)
{
    if (count > PTRDIFF_MAX)
        must_fail();
    text->bytes = array_grow(text->bytes, &text->capacity, text->length + count + 1, 1);
    text->length += count;
    text->bytes[text->length] = '\0';
    return text->bytes + text->length - count;
}

void text_add_bytes(Text *text, const char *bytes, size_t count)
{
    memcpy(extend(text, count), bytes, count);
}

void text_add(Text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

void text_add_character(Text *text, uint32_t character)
{
    char bytes[UTF8_MAX_BYTES];
    text_add_bytes(text, bytes, utf8_encode(character, bytes));
}

void text_add_number(Text *text, uint64_t number)
{
    text_add(text, number_digits(number).text);
}

void text_vaddf(Text *text, const char *format, va_list values)
{
    va_list again;
    va_copy(again, values);
    const int length = vsnprintf(NULL, 0, format, values);
    if (length > 0)
        vsnprintf(extend(text, (size_t)length), (size_t)length + 1, format, again);
    va_end(again);
}

void text_addf(Text *text, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    text_vaddf(text, format, values);
    va_end(values);
}

static void add_escaped(Text *text, const char *string, bool keep_line_breaks)
{
    while (*string) {
        const char *start = string;
        const uint32_t character = utf8_next(&string);
        const bool stray = character == UTF8_REPLACEMENT && string == start + 1;
        const bool kept = character == '\n' && keep_line_breaks;
        if (kept || !(stray || utf8_is_control(character)))
            text_add_bytes(text, start, (size_t)(string - start));
        else
            for (; start < string; start++)
                text_addf(text, "\\x%02x", (unsigned char)*start);
    }
}

void text_add_safely(Text *text, const char *string)
{
    add_escaped(text, string, false);
}

void text_print_safely(FILE *stream, const char *string)
{
    Text safe = {0};
    add_escaped(&safe, string, true);
    fputs(text_string(&safe), stream);
    text_free(&safe);
}

void text_clear(Text *text)
{
    text->length = 0;
    if (text->bytes)
        text->bytes[0] = '\0';
}

void text_free(Text *text)
{
    free(text->bytes);
    *text = (Text){0};
}

bool string_equals(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

bool string_starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool string_ends_with(const char *string, const char *suffix)
{
    const size_t length = strlen(string), suffix_length = strlen(suffix);
    return length >= suffix_length && string_equals(string + length - suffix_length, suffix);
}
