/* The types of C, as gcc and clang have them on x86-64 (LP64): char is signed, long and pointers
 * take 8 bytes, and long double 16. */
#ifndef HEAPSCOPE_CEXPR_TYPE_H
#define HEAPSCOPE_CEXPR_TYPE_H

#include "heapscope/base/number.h"

enum { POINTER_BYTES = 8, TYPE_MAX_DEPTH = 6 };

/* In order of rank, and each unsigned type after its signed one. */
typedef enum {
    TYPE_VOID,
    TYPE_STRUCT, /* or any other type known only by name: it can be pointed to, and no more */
    TYPE_BOOL,
    TYPE_CHAR,
    TYPE_UCHAR,
    TYPE_SHORT,
    TYPE_USHORT,
    TYPE_INT,
    TYPE_UINT,
    TYPE_LONG,
    TYPE_ULONG,
    TYPE_FLOAT,
    TYPE_DOUBLE,
    TYPE_LONG_DOUBLE,
} BasicType;

/* A basic type inside `depth` pointers and arrays, innermost first. */
typedef struct {
    BasicType basic;
    unsigned depth;
    unsigned const_levels;            /* bit 0 for the basic type, bit 1 for lengths[0], ... */
    uint64_t lengths[TYPE_MAX_DEPTH]; /* of an array, or 0 for a pointer */
} Type;

static inline Type type_basic(BasicType basic)
{
    return (Type){.basic = basic};
}
static inline Type type_pointer_to(BasicType basic)
{
    return (Type){.basic = basic, .depth = 1};
}
static inline bool type_is(Type type, BasicType basic)
{
    return !type.depth && type.basic == basic;
}
static inline bool type_is_pointer(Type type)
{
    return type.depth && !type.lengths[type.depth - 1];
}
static inline bool type_is_array(Type type)
{
    return type.depth && type.lengths[type.depth - 1];
}
static inline bool type_is_integer(Type type)
{
    return !type.depth && type.basic >= TYPE_BOOL && type.basic <= TYPE_ULONG;
}
static inline bool type_is_floating(Type type)
{
    return !type.depth && type.basic >= TYPE_FLOAT;
}
static inline bool type_is_const(Type type)
{
    return type.const_levels >> type.depth & 1;
}

bool type_is_signed(Type type);
bool type_equals(Type a, Type b);

/* What a pointer points to, or an array holds. */
Type type_target(Type type);

/* Makes `type` an array of `length` such, or with 0 a pointer to one. */
bool type_derive(Type *type, uint64_t length, Error *error);

/* Fails for void and structs. */
bool type_size(Type type, uint64_t *size, Error *error);

/* "unsigned int", "char *[4]" */
Label type_label(Type type);

#endif
