/* A call as tools print it: "calloc(3, 8)", "_Znwm(4)", "memalign(al 64, size 128)". */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "log.h"

typedef struct {
    const char *name; /* a * at the end stands for any rest, such as a C++ signature */
    CallKind kind;
    const char *arguments; /* a letter each: pointer, count, size, alignment */
} Function;

/* clang-format off */
static const Function FUNCTIONS[] = {
    {"malloc",               CALL_MALLOC,  "s"},
    {"free",                 CALL_FREE,    "p"},
    {"calloc",               CALL_CALLOC,  "cs"},
    {"realloc",              CALL_REALLOC, "ps"},
    {"reallocarray",         CALL_REALLOC, "pcs"},
    {"aligned_alloc",        CALL_MALLOC,  "as"},
    {"memalign",             CALL_MALLOC,  "as"},
    {"posix_memalign",       CALL_MALLOC,  "as"}, /* as valgrind prints it */
    {"valloc",               CALL_MALLOC,  "s"},
    {"pvalloc",              CALL_MALLOC,  "s"},
    {"cfree",                CALL_FREE,    "p"},
    {"free_sized",           CALL_FREE,    "p"},
    {"free_aligned_sized",   CALL_FREE,    "p"},
    {"_Znw*",                CALL_MALLOC,  "s"}, /* new */
    {"_Zna*",                CALL_MALLOC,  "s"}, /* new[] */
    {"_Zdl*",                CALL_FREE,    "p"}, /* delete */
    {"_Zda*",                CALL_FREE,    "p"}, /* delete[] */
    {"operator new*",        CALL_MALLOC,  "s"},
    {"operator delete*",     CALL_FREE,    "p"},
    {"__builtin_new",        CALL_MALLOC,  "s"},
    {"__builtin_vec_new",    CALL_MALLOC,  "s"},
    {"__builtin_delete",     CALL_FREE,    "p"},
    {"__builtin_vec_delete", CALL_FREE,    "p"},
};
/* clang-format on */

static const Function *find_function(const char *name, size_t length)
{
    for (const Function *function = FUNCTIONS; function < FUNCTIONS + COUNT_OF(FUNCTIONS);
         function++) {
        const size_t fixed = strcspn(function->name, "*");
        if ((function->name[fixed] ? length >= fixed : length == fixed) &&
            strncmp(name, function->name, fixed) == 0)
            return function;
    }
    return NULL;
}

bool log_is_allocator(const char *function, size_t length)
{
    return find_function(function, length) != NULL;
}

const char *log_scan_number(const char *cursor, uint64_t *number)
{
    static const char *const NULLS[] = {"(nil)", "nil", "NULL"};
    cursor += strspn(cursor, " \t");
    *number = 0;
    for (size_t i = 0; i < COUNT_OF(NULLS); i++)
        if (string_starts_with(cursor, NULLS[i]))
            return cursor + strlen(NULLS[i]);
    if (!isdigit((unsigned char)cursor[*cursor == '-']))
        return NULL;
    char *end;
    errno = 0;
    *number = strtoull(cursor, &end, cursor[0] == '0' && (cursor[1] | 0x20) == 'x' ? 16 : 10);
    return errno ? NULL : end;
}

/* valgrind labels the arguments of the aligned functions: "size 128". */
static const char *skip_label(const char *cursor)
{
    cursor += strspn(cursor, " ");
    const size_t length = strspn(cursor, "abcdefghijklmnopqrstuvwxyz");
    return cursor[length] == ' ' && isdigit((unsigned char)cursor[length + 1]) ? cursor + length
                                                                               : cursor;
}

const char *log_scan_call(const char *function, size_t length, const char *arguments, Call *call)
{
    const Function *const known = find_function(function, length);
    if (!known)
        return NULL;
    *call = (Call){.kind = known->kind, .count = 1};
    const char *cursor = arguments;
    for (const char *letter = known->arguments; *letter; letter++) {
        uint64_t alignment;
        uint64_t *const value = *letter == 'p'   ? &call->pointer
                                : *letter == 'c' ? &call->count
                                : *letter == 's' ? &call->size
                                                 : &alignment;
        if (*cursor != (letter == known->arguments ? '(' : ','))
            return NULL;
        cursor = log_scan_number(skip_label(cursor + 1), value);
        if (!cursor)
            return NULL;
    }
    if (call->kind == CALL_REALLOC) {
        if (!checked_multiply(call->count, call->size, &call->size))
            call->size = UINT64_MAX;
        call->count = 1;
    }
    return cursor;
}

size_t log_name_length(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return length;
}

bool log_shows_call(const char *line)
{
    for (size_t length; *line; line += length ? length : 1) {
        length = log_name_length(line);
        const char *bracket = line + length;
        if (!length || !log_is_allocator(line, length))
            continue;
        if (*bracket == '@') /* a library */
            bracket += 1 + strcspn(bracket + 1, "(@ ");
        bracket += *bracket == ' ';
        uint64_t number;
        if (*bracket == '(' && log_scan_number(skip_label(bracket + 1), &number))
            return true;
    }
    return false;
}
