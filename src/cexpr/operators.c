/* What operators do to objects and pointers. arithmetic.c has the numbers. */
#include <string.h>

#include "arithmetic.h"
#include "heapscope/base/text.h"
#include "heapscope/cexpr/parser.h"
#include "literal.h"

bool parser_look_up(Parser *parser, Token name, Value *value)
{
    const Label word = token_label(name);
    const Scope *scope = &parser->scope;
    const Identifier *identifier = identifiers_find(scope->identifiers, word.text);
    if (!identifier && standard_constant(name, value))
        return true;
    if (!identifier && !(scope->is_pointer && scope->is_pointer(scope->context, word.text)))
        return FAIL(parser->error, "unknown name '%s'%s", word.text,
                    token_is_among(name, "new delete") ? ": C++ is not understood here" : "");
    if (identifier && identifier->kind == IDENTIFIER_TYPEDEF)
        return FAIL(parser->error, "%s is a type, and has no value", word.text);
    if (identifier && identifier->kind == IDENTIFIER_UNSET && parser->is_evaluating)
        return FAIL(parser->error, "%s has not been given a value", word.text);
    *value = identifier ? identifier->value : (Value){.type = type_pointer_to(TYPE_VOID)};
    if (!identifier || identifier->kind == IDENTIFIER_POINTER)
        *value = (Value){.type = value->type, .origin = FROM_NAME, .name = word};
    return true;
}

bool parser_locate(Parser *parser, Value *value)
{
    if (!parser->is_evaluating || value->origin == FROM_ZERO || value->origin == FROM_HEAP)
        return true;
    if (value->origin != FROM_NAME)
        return FAIL(parser->error, "%s is not in the heap, and only the heap has addresses here",
                    value_outside_name(value));
    if (!parser->scope.locate)
        return FAIL(parser->error,
                    "the address in %s differs from one design to the next, so a statement cannot "
                    "compute with it. print can show it.",
                    value->name.text);
    return parser->scope.locate(parser->scope.context, value, parser->error);
}

static bool read_word(Parser *parser, Value *object, unsigned size, uint64_t *word)
{
    if (object->origin == FROM_LITERAL) {
        if (object->bits >= object->text_size || size > object->text_size - object->bits)
            return FAIL(parser->error, "reading outside a string literal is undefined");
        for (unsigned i = 0; i < size; i++)
            *word |= (uint64_t)(unsigned char)object->text[object->bits + i] << 8 * i;
        return true;
    }
    if (object->origin != FROM_STACK && !parser->scope.read)
        return FAIL(parser->error, "a statement can write to the heap, but not read from it; "
                                   "print *p can. " ADVICE_TO_RECORD);
    if (!parser_locate(parser, object))
        return false;
    if (object->origin == FROM_ZERO && !object->bits)
        return FAIL(parser->error, "reading through NULL is undefined");
    return parser->scope.read(parser->scope.context, object->bits, size, word, parser->error);
}

bool parser_load(Parser *parser, Value *value)
{
    uint64_t size, word = 0;
    if (!value->is_object)
        return true;
    value->is_object = false;
    if (type_is_array(value->type)) {
        value->type.lengths[value->type.depth - 1] = 0;
        return true;
    }
    if (!type_size(value->type, &size, parser->error))
        return false;
    if (size > sizeof word)
        return FAIL(parser->error, "of long double, only the size is understood here");
    if (parser->is_evaluating && !read_word(parser, value, (unsigned)size, &word))
        return false;
    *value = value_decode(value->type, word);
    return true;
}

bool parser_cast(Parser *parser, Value *value, Type type)
{
    if (!parser->is_evaluating)
        *value = (Value){.type = value->type};
    return (type.depth || parser_locate(parser, value)) &&
           value_convert(value, type, parser->error);
}

/* A void * counts in bytes, as gcc and clang have it. */
static bool stride_of(Parser *parser, Type pointer, uint64_t *stride)
{
    *stride = 1;
    return type_is(type_target(pointer), TYPE_VOID) ||
           type_size(type_target(pointer), stride, parser->error);
}

static bool move_pointer(Parser *parser, Value *pointer, const Value *count, bool is_back)
{
    uint64_t stride;
    int64_t bytes, moved;
    if (!stride_of(parser, pointer->type, &stride))
        return false;
    if (!parser->is_evaluating)
        return true;
    if (value_is_null(pointer) && count->bits)
        return FAIL(parser->error, "arithmetic on NULL is undefined");
    if ((!type_is_signed(count->type) && count->bits > INT64_MAX) ||
        __builtin_mul_overflow((int64_t)count->bits, is_back ? -(int64_t)stride : (int64_t)stride,
                               &bytes) ||
        __builtin_add_overflow((int64_t)pointer->bits, bytes, &moved))
        return FAIL(parser->error, "the pointer's offset does not fit in 64 bits");
    pointer->bits = (uint64_t)moved;
    return true;
}

static bool subtract_pointers(Parser *parser, Value *left, Value right)
{
    uint64_t stride;
    left->type.const_levels = right.type.const_levels = 0;
    if (!type_equals(left->type, right.type))
        return FAIL(parser->error, "%s and %s cannot be subtracted: cast both to char *",
                    type_label(left->type).text, type_label(right.type).text);
    if (!stride_of(parser, left->type, &stride) || !parser_locate(parser, left) ||
        !parser_locate(parser, &right))
        return false;
    const int64_t bytes = (int64_t)(left->bits - right.bits);
    *left = value_integer(TYPE_LONG, (uint64_t)(bytes / (int64_t)stride));
    return bytes % (int64_t)stride == 0 || !parser->is_evaluating ||
           FAIL(parser->error, "the pointers are not a whole number of elements apart, so their "
                               "difference is undefined: cast both to char *");
}

static bool compare_pointers(Parser *parser, Token operation, Value *left, Value right)
{
    if (!parser_locate(parser, left) || !parser_locate(parser, &right))
        return false;
    /* On a heap that starts at 0, a pointer to its first byte is still not NULL. */
    if (value_is_null(left) || value_is_null(&right)) {
        left->bits = !value_is_null(left);
        right.bits = !value_is_null(&right);
    }
    *left = value_integer(TYPE_ULONG, left->bits);
    return arithmetic_binary(operation, left, value_integer(TYPE_ULONG, right.bits), parser->error);
}

bool parser_apply(Parser *parser, Token operation, Value *left, Value right)
{
    const Type a = left->type, b = right.type;
    const bool has_real = type_is_floating(a) || type_is_floating(b);
    if (!a.depth && !b.depth && !(has_real && token_is_among(operation, "% << >> & | ^")))
        return arithmetic_binary(operation, left, right, parser->error) || !parser->is_evaluating;
    if (!has_real && token_is_among(operation, COMPARISONS))
        return compare_pointers(parser, operation, left, right);
    if (a.depth && b.depth && token_is(operation, "-"))
        return subtract_pointers(parser, left, right);
    if (type_is_integer(b) && a.depth && token_is_among(operation, "+ -"))
        return move_pointer(parser, left, &right, token_is(operation, "-"));
    if (type_is_integer(a) && b.depth && token_is(operation, "+")) {
        const Value count = *left;
        *left = right;
        return move_pointer(parser, left, &count, false);
    }
    return FAIL(parser->error, "C has no %s between %s and %s", token_label(operation).text,
                type_label(a).text, type_label(b).text);
}
