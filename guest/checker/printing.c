/* Stand-ins for printf and its kin. Printing a string is the usual way to read it after its free,
 * or past its end if it has no NUL. */
#define _GNU_SOURCE    /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT */
#undef _FORTIFY_SOURCE /* which would define these functions itself */

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../recorder/callers.h"
#include "../recorder/interpose.h"
#include "accesses.h"

static struct {
    int (*puts)(const char *string);
    int (*fputs)(const char *string, FILE *stream);
} real;

/* With a precision, as in %.3s, at most `most` bytes are read and no NUL is needed. */
static void check_string(const char *string, size_t most, uintptr_t caller)
{
    finish_store();
    if (!arena_block_at(string))
        return;
    const size_t length = strnlen(string, most);
    check_load(string, length + (length < most), caller);
}

/* Moves `*format` past the flags, the width and the precision. SIZE_MAX if there is none. */
static size_t take_precision(const char **format, va_list *values)
{
    const char *at = *format + strspn(*format, "-+ #'0123456789");
    int precision = -1;
    if (*at == '*') {
        (void)va_arg(*values, int);
        at++;
    }
    if (*at == '.') {
        precision = at[1] == '*' ? va_arg(*values, int) : (int)strtol(at + 1, NULL, 10);
        at += 1 + strspn(at + 1, "*0123456789");
    }
    *format = at;
    return precision < 0 ? SIZE_MAX : (size_t)precision;
}

/* False for what is rare, such as %1$d or %ls: the values after that cannot be found. */
static bool skip_value(const char *modifier, char conversion, va_list *values)
{
    const bool is_real = strchr("aAeEfFgG", conversion) != NULL;
    /* NOLINTBEGIN(bugprone-branch-clone): the types differ */
    if (!conversion || (!is_real && !strchr("diouxXcp", conversion)))
        return conversion == '%';
    if (is_real && *modifier == 'L')
        (void)va_arg(*values, long double);
    else if (is_real)
        (void)va_arg(*values, double);
    else if (strchr("Lqj", *modifier) || (*modifier == 'l' && modifier[1] == 'l'))
        (void)va_arg(*values, long long);
    else if (strchr("lztp", *modifier))
        (void)va_arg(*values, long);
    else
        (void)va_arg(*values, int);
    /* NOLINTEND(bugprone-branch-clone) */
    return true;
}

static void check_printed(const char *format, va_list *values, uintptr_t caller)
{
    check_string(format, SIZE_MAX, caller);
    for (; (format = strchr(format, '%')); format++) {
        format++;
        const size_t most = take_precision(&format, values);
        const char *const modifier = format;
        format += strspn(format, "hlLqjzt");
        if (*modifier == 's')
            check_string(va_arg(*values, const char *), most, caller);
        else if (!skip_value(modifier, *format, values))
            return;
    }
}

static int print(FILE *stream, const char *format, va_list values, uintptr_t caller)
{
    va_list again;
    va_copy(again, values);
    check_printed(format, &again, caller);
    va_end(again);
    return vfprintf(stream, format, values);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */

EXPORTED int HOOK(printf)(const char *restrict format, ...)
{
    va_list values;
    va_start(values, format);
    const int length = print(stdout, format, values, CALLER());
    va_end(values);
    return length;
}
INTERPOSE(printf);

EXPORTED int HOOK(fprintf)(FILE *restrict stream, const char *restrict format, ...)
{
    va_list values;
    va_start(values, format);
    const int length = print(stream, format, values, CALLER());
    va_end(values);
    return length;
}
INTERPOSE(fprintf);

EXPORTED int HOOK(puts)(const char *string)
{
    if (!real.puts)
        FIND_REAL(real, puts);
    check_string(string, SIZE_MAX, CALLER());
    return real.puts(string);
}
INTERPOSE(puts);

EXPORTED int HOOK(fputs)(const char *restrict string, FILE *restrict stream)
{
    if (!real.fputs)
        FIND_REAL(real, fputs);
    check_string(string, SIZE_MAX, CALLER());
    return real.fputs(string, stream);
}
INTERPOSE(fputs);

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
