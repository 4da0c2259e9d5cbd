/* A failure, as a sentence for the user. Functions that can fail return bool and take an Error. */
#ifndef HEAPSCOPE_BASE_ERROR_H
#define HEAPSCOPE_BASE_ERROR_H

#include <stdbool.h>

#include "heapscope/base/compiler.h"

typedef struct {
    char message[1024]; /* may quote the user's text, so print it through text_print_safely */
} Error;

void error_format(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Sets the message and is false, so that `return FAIL(error, ...)` reads as it acts. */
#define FAIL(error, ...) (error_format(error, __VA_ARGS__), false)

/* Puts the place, such as "a.trace:7: ", in front of the message. */
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* For one that quotes other output: a message is shown as one line. */
void error_join_lines(Error *error);

#endif
