#ifndef HEAPSCOPE_BASE_UTF8_H
#define HEAPSCOPE_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { UTF8_MAX_BYTES = 4, UTF8_REPLACEMENT = 0xFFFD };

/* Reads one character of a NUL-terminated string and moves past it. A byte that is not part of
 * valid UTF-8 is read alone, as UTF8_REPLACEMENT. */
uint32_t utf8_next(const char **string);

/* Returns the number of bytes written. */
size_t utf8_encode(uint32_t character, char bytes[UTF8_MAX_BYTES]);

/* Whether a terminal would obey the character instead of showing it. */
bool utf8_is_control(uint32_t character);

/* The columns that a character takes on a terminal. */
int utf8_character_width(uint32_t character);

/* Whether the user's locale can show UTF-8. */
bool utf8_locale(void);

#endif
