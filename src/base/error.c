#include "heapscope/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_format(Error *error, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(error->message, sizeof error->message, format, values);
    va_end(values);
}

void error_prefix(Error *error, const char *format, ...)
{
    const Error cause = *error;
    va_list values;
    va_start(values, format);
    /* However long the place is, the cause keeps half of the room. */
    vsnprintf(error->message, sizeof error->message / 2, format, values);
    va_end(values);
    const size_t used = strlen(error->message);
    const size_t kept = strnlen(cause.message, sizeof error->message - used - 1);
    memcpy(error->message + used, cause.message, kept);
    error->message[used + kept] = '\0';
}

void error_join_lines(Error *error)
{
    for (char *at = error->message; (at = strchr(at, '\n'));)
        *at = ' ';
}
