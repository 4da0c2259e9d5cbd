/* A growing string. A zeroed Text is empty.
 *
 * heapscope takes only LC_CTYPE from the user's locale, so printf and strtod always use a decimal
 * point, as JSON and CSV need. */
#ifndef HEAPSCOPE_BASE_TEXT_H
#define HEAPSCOPE_BASE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "heapscope/base/compiler.h"

typedef struct {
    char *bytes;
    size_t length, capacity;
} Text;

/* The content, NUL-terminated. Never NULL; valid until the text changes. */
const char *text_string(const Text *text);

void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const char *bytes, size_t count);
void text_add_character(Text *text, uint32_t character);
void text_add_number(Text *text, uint64_t number);
void text_addf(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_vaddf(Text *text, const char *format, va_list values) PRINTF_LIKE(2, 0);

/* Adds a user's string as one line of valid UTF-8, with control characters and stray bytes spelled
 * out, as in \x1b. */
void text_add_safely(Text *text, const char *string);

void text_clear(Text *text);
void text_free(Text *text);

/* Prints as text_add_safely adds, but keeps line breaks. */
void text_print_safely(FILE *stream, const char *string);

bool string_equals(const char *a, const char *b);
bool string_starts_with(const char *string, const char *prefix);
bool string_ends_with(const char *string, const char *suffix);

#endif
