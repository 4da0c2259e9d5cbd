/* Reads a large JSON text a piece at a time. A cJSON tree of a million blocks would take a
 * gigabyte, so the outer object and its arrays are stepped through here, and only their elements go
 * to cJSON. */
#ifndef HEAPSCOPE_FILES_JSON_SCAN_H
#define HEAPSCOPE_FILES_JSON_SCAN_H

#include <cJSON.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *start, *at, *end; /* `end` points at a NUL */
    bool is_broken;               /* then `at` is where, and nothing more is read */
} Scanner;

/* Takes `mark` if it comes next. */
bool scan_accept(Scanner *scanner, char mark);
void scan_expect(Scanner *scanner, char mark);

/* Whether an array or object has an element after the `count` so far. Takes the comma or the
 * `closer`. */
bool scan_has_more(Scanner *scanner, char closer, uint64_t count);

/* One whole value, for the caller to delete. NULL if it is broken. */
cJSON *scan_value(Scanner *scanner);

/* Nothing but white space may be left. */
void scan_finish(Scanner *scanner);
uint64_t scan_line(const Scanner *scanner);

#endif
