/* Stand-ins for scanf and its kin, which tell from the format what they have stored. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../recorder/callers.h"
#include "../recorder/interpose.h"
#include "accesses.h"
#include "functions.h"

/* Of the number that `modifier`, such as "ll", and `conversion` ask for. */
static size_t number_size(const char *modifier, char conversion)
{
    if (strchr("aAeEfFgG", conversion))
        return *modifier == 'L'   ? sizeof(long double)
               : *modifier == 'l' ? sizeof(double)
                                  : sizeof(float);
    if (*modifier == 'h')
        return modifier[1] == 'h' ? sizeof(char) : sizeof(short);
    if (strchr("Lqj", *modifier) || (*modifier == 'l' && modifier[1] == 'l'))
        return sizeof(long long);
    return strchr("lztp", *modifier) ? sizeof(long) : sizeof(int);
}

/* Past the conversion at `at`, which may be a set such as [^]x]. */
static const char *skip_conversion(const char *at)
{
    if (*at == '[') {
        at += at[1] == '^' ? 2 : 1;
        at += *at == ']';
        at += strcspn(at, "]");
    }
    return at + (*at != '\0');
}

/* Gives up at what is rare: %1$d, %ms and wide strings. */
static void check_scanned(const char *format, va_list targets, int assigned, uintptr_t caller)
{
    while (assigned > 0 && (format = strchr(format, '%'))) {
        const bool is_skipped = *++format == '*';
        char *modifier;
        const size_t width = strtoul(format + is_skipped, &modifier, 10);
        const char *const conversion = modifier + strspn(modifier, "hlLqjzt");
        const bool is_text = strchr("s[c", *conversion) != NULL;
        if (strchr("$mSC", *conversion) || (is_text && conversion != modifier))
            return;
        format = skip_conversion(conversion);
        if (is_skipped || *conversion == '%')
            continue;
        const char *const target = va_arg(targets, void *);
        const size_t size = *conversion == 'c' ? (width ? width : 1)
                            : is_text          ? strlen(target) + 1
                                               : number_size(modifier, *conversion);
        check_stored(target, size, caller);
        assigned -= *conversion != 'n';
    }
}

static int scan(FILE *stream, const char *string, const char *format, va_list targets,
                uintptr_t caller)
{
    va_list again;
    finish_store();
    va_copy(again, targets);
    const int assigned =
        stream ? vfscanf(stream, format, targets) : vsscanf(string, format, targets);
    check_scanned(format, again, assigned, caller);
    va_end(again);
    return assigned;
}

#define SCANNER(name, stream, string, ...)                                                         \
    EXPORTED int name(__VA_ARGS__, ...);                                                           \
    int name(__VA_ARGS__, ...)                                                                     \
    {                                                                                              \
        va_list targets;                                                                           \
        va_start(targets, format);                                                                 \
        const int assigned = scan(stream, string, format, targets, CALLER());                      \
        va_end(targets);                                                                           \
        return assigned;                                                                           \
    }

#define SCANNERS(scanf_name, fscanf_name, sscanf_name)                                             \
    SCANNER(scanf_name, stdin, NULL, const char *format)                                           \
    SCANNER(fscanf_name, stream, NULL, FILE *stream, const char *format)                           \
    SCANNER(sscanf_name, NULL, string, const char *string, const char *format)

/* NOLINTBEGIN(bugprone-reserved-identifier,readability-*): glibc renames them by version of C */
SCANNERS(HOOK(scanf), HOOK(fscanf), HOOK(sscanf))
#ifdef __GLIBC__
SCANNERS(__isoc23_scanf, __isoc23_fscanf, __isoc23_sscanf)
#endif
/* NOLINTEND(bugprone-reserved-identifier,readability-*) */
INTERPOSE(scanf);
INTERPOSE(fscanf);
INTERPOSE(sscanf);
