/* C's operators on numbers. Where the result is undefined these fail, but still set its type. */
#ifndef HEAPSCOPE_CEXPR_ARITHMETIC_H
#define HEAPSCOPE_CEXPR_ARITHMETIC_H

#include "heapscope/cexpr/token.h"

#define COMPARISONS "< <= > >= == !="

/* In bits, of a number or a pointer. */
unsigned type_width(Type type);

/* The integer promotions, and the usual arithmetic conversions. */
Type type_promoted(Type type);
Type type_common(Type a, Type b);

/* The operands are numbers, and integers if the operator wants that. */
bool arithmetic_binary(Token operation, Value *left, Value right, Error *error);
bool arithmetic_negate(Value *value, Error *error);

#endif
