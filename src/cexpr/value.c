#include "heapscope/cexpr/value.h"

#include <math.h>
#include <string.h>

#include "arithmetic.h"

unsigned type_width(Type type)
{
    uint64_t size = 0;
    Error never;
    type_size(type, &size, &never);
    return (unsigned)size * 8;
}

Value value_integer(BasicType basic, uint64_t bits)
{
    const Type type = type_basic(basic);
    const uint64_t sign = UINT64_C(1) << (type_width(type) - 1) % 64, mask = sign | (sign - 1);
    bits = basic == TYPE_BOOL ? bits != 0 : bits & mask;
    return (Value){.type = type, .bits = type_is_signed(type) && bits & sign ? bits | ~mask : bits};
}

static bool truncate_real(Value *value, Type type, Error *error)
{
    const bool is_signed = type_is_signed(type);
    const double whole = trunc(value->real), limit = ldexp(1, (int)type_width(type) - is_signed);
    if (!(whole < limit && whole >= (is_signed ? -limit : 0)))
        return FAIL(error, "%g does not fit in %s, so converting it is undefined", value->real,
                    type_label(type).text);
    *value = value_integer(type.basic, whole < 0 ? (uint64_t)(int64_t)whole : (uint64_t)whole);
    return true;
}

/* Straight to the type, since rounding to double first could round twice. */
static double real_of(const Value *value, BasicType basic)
{
    if (type_is_floating(value->type))
        return basic == TYPE_FLOAT ? (float)value->real : value->real;
    if (basic == TYPE_FLOAT)
        return value_is_negative(value) ? (float)(int64_t)value->bits : (float)value->bits;
    return value_is_negative(value) ? (double)(int64_t)value->bits : (double)value->bits;
}

bool value_convert(Value *value, Type type, Error *error)
{
    const Type from = value->type;
    const bool is_scalar = type_is_integer(type) || type_is_floating(type) || type_is_pointer(type);
    if (type_is(type, TYPE_LONG_DOUBLE) || type_is(from, TYPE_LONG_DOUBLE))
        return FAIL(error, "of long double, only the size is understood here");
    if (!is_scalar || (type_is_floating(from) && type.depth) ||
        (from.depth && type_is_floating(type)))
        return FAIL(error, "%s cannot be converted to %s", type_label(from).text,
                    type_label(type).text);
    if (type_is_floating(type))
        *value = (Value){.real = real_of(value, type.basic)};
    else if (type_is(type, TYPE_BOOL))
        *value = value_integer(TYPE_BOOL,
                               type_is_floating(from) ? value->real != 0 : !value_is_null(value));
    else if (type_is_floating(from) && !truncate_real(value, type, error))
        return false;
    else if (type_is_integer(type))
        *value = value_integer(type.basic, value->bits);
    value->type = type;
    return true;
}

uint64_t value_encode(const Value *value)
{
    uint64_t word = value->bits;
    if (type_is(value->type, TYPE_FLOAT)) {
        const float single = (float)value->real;
        uint32_t half;
        memcpy(&half, &single, sizeof half);
        word = half;
    } else if (type_is_floating(value->type)) {
        memcpy(&word, &value->real, sizeof word);
    }
    return word;
}

Value value_decode(Type type, uint64_t word)
{
    Value value = {.type = type};
    if (type_is(type, TYPE_FLOAT)) {
        const uint32_t half = (uint32_t)word;
        float single;
        memcpy(&single, &half, sizeof single);
        value.real = single;
    } else if (type_is_floating(type)) {
        memcpy(&value.real, &word, sizeof word);
    } else {
        value.bits = type.depth ? word : value_integer(type.basic, word).bits;
    }
    return value;
}

const char *value_string(const Value *value)
{
    const bool is_inside = value->origin == FROM_LITERAL && value->bits < value->text_size;
    return is_inside && value->type.depth ? value->text + value->bits : NULL;
}
