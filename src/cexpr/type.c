#include "heapscope/cexpr/type.h"

#include <inttypes.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/cexpr/parser.h"

static const struct {
    const char *name;
    unsigned size;
    bool is_signed;
} BASICS[] = {
    [TYPE_VOID] = {"void", 0, false},
    [TYPE_STRUCT] = {"struct", 0, false},
    [TYPE_BOOL] = {"bool", 1, false},
    [TYPE_CHAR] = {"char", 1, true},
    [TYPE_UCHAR] = {"unsigned char", 1, false},
    [TYPE_SHORT] = {"short", 2, true},
    [TYPE_USHORT] = {"unsigned short", 2, false},
    [TYPE_INT] = {"int", 4, true},
    [TYPE_UINT] = {"unsigned int", 4, false},
    [TYPE_LONG] = {"long", 8, true},
    [TYPE_ULONG] = {"unsigned long", 8, false},
    [TYPE_FLOAT] = {"float", 4, false},
    [TYPE_DOUBLE] = {"double", 8, false},
    [TYPE_LONG_DOUBLE] = {"long double", 16, false},
};

bool type_is_signed(Type type)
{
    return !type.depth && BASICS[type.basic].is_signed;
}

bool type_equals(Type a, Type b)
{
    return a.basic == b.basic && a.depth == b.depth && a.const_levels == b.const_levels &&
           memcmp(a.lengths, b.lengths, a.depth * sizeof *a.lengths) == 0;
}

Type type_target(Type type)
{
    type.const_levels &= ~(1U << type.depth);
    type.lengths[--type.depth] = 0;
    return type;
}

bool type_derive(Type *type, uint64_t length, Error *error)
{
    if (type->depth == TYPE_MAX_DEPTH)
        return FAIL(error, "a type can have at most %d levels of * and []", TYPE_MAX_DEPTH);
    type->lengths[type->depth++] = length;
    uint64_t size;
    return !length || type_size(*type, &size, error);
}

bool type_size(Type type, uint64_t *size, Error *error)
{
    if (type_is(type, TYPE_VOID))
        return FAIL(error, "void has no size");
    if (type_is(type, TYPE_STRUCT))
        return FAIL(error, "structs are not understood here, so the size of this type is unknown. "
                           "Give it in bytes. " ADVICE_TO_RECORD);
    if (!type_is_array(type)) {
        *size = type.depth ? POINTER_BYTES : BASICS[type.basic].size;
        return true;
    }
    if (!type_size(type_target(type), size, error))
        return false;
    return (checked_multiply(*size, type.lengths[type.depth - 1], size) && *size <= INT64_MAX) ||
           FAIL(error, "the array is too large: its size does not fit in a long");
}

Label type_label(Type type)
{
    Label around = {""};
    for (unsigned level = type.depth; level-- > 0;) {
        const bool needs_brackets = level + 1 < type.depth && !type.lengths[level + 1];
        if (type.lengths[level])
            around = label_format("%s%s%s[%" PRIu64 "]", needs_brackets ? "(" : "", around.text,
                                  needs_brackets ? ")" : "", type.lengths[level]);
        else
            around = label_format("*%s", around.text);
    }
    return label_format("%s%s%s%s", type.const_levels & 1 ? "const " : "", BASICS[type.basic].name,
                        type.depth ? " " : "", around.text);
}
