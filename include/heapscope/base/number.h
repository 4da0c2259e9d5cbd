/* Numbers to and from the way people write them. */
#ifndef HEAPSCOPE_BASE_NUMBER_H
#define HEAPSCOPE_BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

#include "heapscope/base/error.h"

/* Parses all of `word`: decimal or 0x hex, then K, M, G or T if wanted. With one of those it may
 * have a fraction, as in 3.6K, which is rounded up. `what` names the number in the error, as in
 * "size". */
bool number_parse(const char *word, const char *what, uint64_t *value, Error *error);

/* A short string returned by value, so that `printf("%s", number_bytes(n).text)` needs no buffer.
 */
typedef struct {
    char text[48];
} Label;

Label label_format(const char *format, ...) PRINTF_LIKE(1, 2);

Label number_digits(uint64_t number);   /* "1234567", and far quicker than printf */
Label number_bytes(uint64_t bytes);     /* "544 B", "12.5 KiB": exact below 10,000, then rounded */
Label number_size(uint64_t bytes);      /* "512", "4G": exact, as number_parse reads it */
Label number_grouped(uint64_t count);   /* "1,234,567" */
Label number_brief(uint64_t count);     /* "9999", "12.3k", "4.5M" */
Label number_address(uint64_t address); /* "0x0048" */
Label number_percent(double ratio);     /* "31.6%" */
Label number_of(uint64_t count, const char *noun); /* "1 probe", "2 probes" */

#endif
