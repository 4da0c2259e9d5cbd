/* What every test includes: cmocka, and scratch files and commands to test with. */
#ifndef HEAPSCOPE_TESTS_TESTING_H
#define HEAPSCOPE_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "heapscope/base/text.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

void assert_contains(const char *text, const char *part);
void assert_lacks(const char *text, const char *part);

/* The strings that these return stay valid until the test program ends. */

/* A path in a folder that is made on first use and removed at exit. */
const char *scratch_path(const char *name);
/* Writes a file there and returns its path. */
const char *scratch_file(const char *name, const char *content);
const char *scratch_bytes(const char *name, const void *bytes, size_t size);
const char *file_content(const char *path);
const char *formatted(const char *format, ...) PRINTF_LIKE(1, 2);

typedef struct {
    int status;
    const char *out, *err;
} Ran;

/* Runs a shell command in the scratch folder. `heapscope` is the built program, $ROOT is the
 * checkout, and XDG_STATE_HOME lies in the scratch folder. */
Ran shell(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
