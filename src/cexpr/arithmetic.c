#include "arithmetic.h"

#include <inttypes.h>

Type type_promoted(Type type)
{
    return type_basic(type.basic < TYPE_INT ? TYPE_INT : type.basic);
}

/* With these sizes the higher rank always wins: a long holds every unsigned int. */
Type type_common(Type a, Type b)
{
    return type_promoted(a.basic > b.basic ? a : b);
}

static Label digits_of(const Value *value)
{
    return value_is_negative(value) ? label_format("%" PRId64, (int64_t)value->bits)
                                    : number_digits(value->bits);
}

static bool overflows(Token operation, const Value *left, const Value *right, Error *error)
{
    return FAIL(error,
                "%s %s %s does not fit in the %u bits of %s, and signed overflow is undefined",
                digits_of(left).text, token_label(operation).text, digits_of(right).text,
                type_width(left->type), type_label(left->type).text);
}

static bool shift(Token operation, Value *left, const Value *right, Error *error)
{
    *left = value_integer(type_promoted(left->type).basic, left->bits);
    const unsigned width = type_width(left->type);
    const uint64_t count = right->bits;
    uint64_t bits = left->bits;
    if (count >= width)
        return FAIL(error, "shifting by %s is undefined: %s has %u bits", digits_of(right).text,
                    type_label(left->type).text, width);
    if (token_is(operation, ">>"))
        bits = value_is_negative(left) ? ~(~bits >> count) : bits >> count;
    else if (value_is_negative(left))
        return FAIL(error, "shifting the negative number %s left is undefined",
                    digits_of(left).text);
    else if (type_is_signed(left->type) && bits >> (width - 1 - count))
        return overflows(operation, left, right, error);
    else
        bits <<= count;
    *left = value_integer(left->type.basic, bits);
    return true;
}

static bool compare(Token operation, const Value *left, const Value *right)
{
    bool is_less = left->bits<right->bits, is_more = left->bits> right->bits;
    bool is_equal = left->bits == right->bits;
    if (type_is_floating(left->type)) {
        is_less = left->real < right->real;
        is_more = left->real > right->real;
        is_equal = left->real == right->real;
    } else if (value_is_negative(left) != value_is_negative(right)) {
        is_less = value_is_negative(left);
        is_more = !is_less;
    }
    if (token_is(operation, "!="))
        return !is_equal;
    return (is_less && operation.start[0] == '<') || (is_more && operation.start[0] == '>') ||
           (is_equal && operation.length == 2);
}

static double real_result(char operation, double a, double b)
{
    return operation == '+' ? a + b : operation == '-' ? a - b : operation == '*' ? a * b : a / b;
}

static uint64_t unsigned_result(char operation, uint64_t a, uint64_t b)
{
    switch (operation) {
    case '+':
        return a + b;
    case '-':
        return a - b;
    case '*':
        return a * b;
    case '/':
        return a / b;
    case '%':
        return a % b;
    case '&':
        return a & b;
    case '|':
        return a | b;
    default:
        return a ^ b;
    }
}

static bool signed_result(char operation, int64_t a, int64_t b, BasicType basic, int64_t *result)
{
    switch (operation) {
    case '+':
        return !__builtin_add_overflow(a, b, result);
    case '-':
        return !__builtin_sub_overflow(a, b, result);
    case '*':
        return !__builtin_mul_overflow(a, b, result);
    default:
        if (b == 0 || (b == -1 && a == (basic == TYPE_INT ? INT32_MIN : INT64_MIN)))
            return false;
        *result = operation == '/' ? a / b : a % b;
        return true;
    }
}

bool arithmetic_binary(Token operation, Value *left, Value right, Error *error)
{
    if (token_is_among(operation, "<< >>"))
        return shift(operation, left, &right, error);
    const Type type = type_common(left->type, right.type);
    const char sign = operation.start[0];
    if (!value_convert(left, type, error) || !value_convert(&right, type, error))
        return false;
    if (token_is_among(operation, COMPARISONS)) {
        *left = value_integer(TYPE_INT, compare(operation, left, &right));
        return true;
    }
    const bool divides = sign == '/' || sign == '%';
    if (divides && (type_is_floating(type) ? right.real == 0 : !right.bits))
        return FAIL(error, "division by zero is undefined");
    if (type_is_floating(type)) {
        left->real = real_result(sign, left->real, right.real);
        return value_convert(left, type, error);
    }
    if (!type_is_signed(type) || token_is_among(operation, "& | ^")) {
        *left = value_integer(type.basic, unsigned_result(sign, left->bits, right.bits));
        return true;
    }
    int64_t result;
    if (!signed_result(sign, (int64_t)left->bits, (int64_t)right.bits, type.basic, &result) ||
        value_integer(type.basic, (uint64_t)result).bits != (uint64_t)result)
        return overflows(operation, left, &right, error);
    left->bits = (uint64_t)result;
    return true;
}

bool arithmetic_negate(Value *value, Error *error)
{
    if (type_is_floating(value->type)) {
        value->real = -value->real;
        return true;
    }
    const Value operand = *value;
    *value = value_integer(TYPE_INT, 0);
    return arithmetic_binary(token_first("-"), value, operand, error);
}
