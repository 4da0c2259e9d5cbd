/* The value of a C expression. A pointer stays "p + 8 bytes" until its address is needed, so that a
 * statement means the same on any heap. */
#ifndef HEAPSCOPE_CEXPR_VALUE_H
#define HEAPSCOPE_CEXPR_VALUE_H

#include <stddef.h>

#include "heapscope/cexpr/type.h"

/* What a pointer's `bits` count from. */
typedef enum {
    FROM_ZERO,    /* every number, and a pointer made from one: 0 is NULL */
    FROM_HEAP,    /* an address too, but never NULL: a heap may start at 0 */
    FROM_NAME,    /* the pointer called `name` */
    FROM_LITERAL, /* `text`, which the array called `name` holds if there is a name */
    FROM_STACK,   /* the variable called `name` */
} Origin;

typedef struct {
    Type type;
    bool is_object; /* this is not the value, but where it lies, as for *p */
    Origin origin;
    uint64_t bits; /* an integer, extended by its sign; or a pointer's offset in bytes */
    double real;
    Label name;
    const char *text;
    size_t text_size; /* with the closing NUL */
} Value;

/* Wraps `bits` to the type. */
Value value_integer(BasicType basic, uint64_t bits);

static inline bool value_is_negative(const Value *value)
{
    return type_is_signed(value->type) && (int64_t)value->bits < 0;
}

/* NULL, or the integer 0. */
static inline bool value_is_null(const Value *value)
{
    return value->origin == FROM_ZERO && !value->bits && !type_is_floating(value->type);
}

/* As a cast does, but a pointer becomes a number only if it is an address. Fails where C leaves the
 * result undefined. */
bool value_convert(Value *value, Type type, Error *error);

/* To and from the bytes of a number or an address, as a little-endian word. */
uint64_t value_encode(const Value *value);
Value value_decode(Type type, uint64_t word);

/* The string that a pointer into a literal points to. NULL for any other value. */
const char *value_string(const Value *value);

/* Of a pointer that is FROM_LITERAL or FROM_STACK: what it points into, for a message. */
static inline const char *value_outside_name(const Value *value)
{
    return value->name.text[0] ? value->name.text : "a string literal";
}

#endif
