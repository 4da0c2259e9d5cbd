/* The grammar of expressions, by recursive descent. */
#include <string.h>

#include "arithmetic.h"
#include "heapscope/cexpr/parser.h"
#include "literal.h"

enum { MOST_NESTING = 200 };

static bool read_unary(Parser *parser, Value *value);

static bool read_strlen(Parser *parser, Value *value)
{
    if (!parser_expression(parser, value) || !parser_expect(parser, ")"))
        return false;
    const char *string = parser->is_evaluating ? value_string(value) : "";
    if (!string)
        return FAIL(parser->error, "strlen is understood only of a string literal, or of a name "
                                   "for one. " ADVICE_TO_RECORD);
    *value = value_integer(TYPE_ULONG, strlen(string));
    return true;
}

static bool read_primary(Parser *parser, Value *value)
{
    const Token token = parser_peek(parser, 0);
    if (token.kind == TOKEN_NUMBER || token.kind == TOKEN_CHARACTER || token.kind == TOKEN_STRING)
        return parser_literal(parser, value);
    if (parser_accept(parser, "("))
        return parser_operand(parser, value) && parser_expect(parser, ")");
    if (token.kind != TOKEN_WORD || token_is_reserved(token))
        return parser_reject(parser, "a value");
    parser->next++;
    if (!parser_accept(parser, "("))
        return parser_look_up(parser, token, value);
    if (token_is(token, "strlen"))
        return read_strlen(parser, value);
    return FAIL(
        parser->error,
        "a call of %s is not understood here; help c lists those that are. " ADVICE_TO_RECORD,
        token_label(token).text);
}

static bool dereference(Parser *parser, Value *value)
{
    if (!type_is_pointer(value->type))
        return FAIL(parser->error, "* and [] need a pointer, not %s", type_label(value->type).text);
    value->type = type_target(value->type);
    value->is_object = true;
    const char *name = value->origin == FROM_NAME ? value->name.text : "p";
    return !type_is(value->type, TYPE_VOID) ||
           FAIL(parser->error,
                "the type that %s points to is not known. Declare it, as in int *%s, or cast it, "
                "as in *(int *)%s.",
                name, name, name);
}

static bool read_postfix(Parser *parser, Value *value)
{
    if (!read_primary(parser, value))
        return false;
    for (Value index; parser_accept(parser, "[");)
        if (!parser_load(parser, value) || !parser_expression(parser, &index) ||
            !parser_expect(parser, "]") || !parser_apply(parser, token_first("+"), value, index) ||
            !dereference(parser, value))
            return false;
    return !token_is_among(parser_peek(parser, 0), "-> .") || parser_reject(parser, "an operator");
}

/* Reads with `read`, but evaluates only if `is_wanted`. */
static bool read_if(Parser *parser, bool is_wanted, bool (*read)(Parser *, Value *), Value *value)
{
    const bool was_evaluating = parser->is_evaluating;
    parser->is_evaluating &= is_wanted;
    const bool is_read = read(parser, value);
    parser->is_evaluating = was_evaluating;
    return is_read;
}

static bool sees_bracketed_type(const Parser *parser)
{
    return token_is(parser_peek(parser, 0), "(") && parser_sees_type(parser, 1);
}

static bool read_sizeof(Parser *parser, Value *value)
{
    const Token inside = parser_peek(parser, 1);
    uint64_t size;
    if (sees_bracketed_type(parser)) {
        if (!parser_bracketed_type(parser, &value->type))
            return false;
    } else if (inside.kind == TOKEN_WORD && token_is(parser_peek(parser, 2), ")") &&
               token_is(parser_peek(parser, 0), "(") && !parser_look_up(parser, inside, value) &&
               !identifiers_find(parser->scope.identifiers, token_label(inside).text)) {
        return FAIL(parser->error,
                    "unknown type or name '%s'. Structs are not understood here, so for one give "
                    "its size in bytes. " ADVICE_TO_RECORD,
                    token_label(inside).text);
    } else if (!read_if(parser, false, read_unary, value)) {
        return false;
    }
    if (!type_size(value->type, &size, parser->error))
        return false;
    *value = value_integer(TYPE_ULONG, size);
    return true;
}

static bool take_address(Parser *parser, Value *value)
{
    if (!value->is_object)
        return FAIL(parser->error, "& is understood only of what is in the heap, as in &p[2]: "
                                   "variables have no address here");
    value->is_object = false;
    return type_derive(&value->type, 0, parser->error);
}

static bool find_truth(Parser *parser, Value *value, bool *truth)
{
    const bool is_found =
        parser_load(parser, value) && parser_cast(parser, value, type_basic(TYPE_BOOL));
    *truth = value->bits;
    return is_found;
}

static bool apply_prefix(Parser *parser, char operation, Value *value)
{
    bool truth;
    if (operation == '&')
        return take_address(parser, value);
    if (operation == '!') {
        const bool is_found = find_truth(parser, value, &truth);
        *value = value_integer(TYPE_INT, !truth);
        return is_found;
    }
    if (!parser_load(parser, value))
        return false;
    if (operation == '*')
        return dereference(parser, value);
    if (value->type.depth || (operation == '~' && type_is_floating(value->type)))
        return FAIL(parser->error, "C has no %c of %s", operation, type_label(value->type).text);
    if (!value_convert(value, type_promoted(value->type), parser->error))
        return false;
    if (operation == '~')
        *value = value_integer(value->type.basic, ~value->bits);
    return operation != '-' || arithmetic_negate(value, parser->error) || !parser->is_evaluating;
}

static bool read_prefixed(Parser *parser, Value *value)
{
    const Token token = parser_peek(parser, 0);
    Type type;
    if (parser_accept(parser, "sizeof"))
        return read_sizeof(parser, value);
    if (sees_bracketed_type(parser))
        return parser_bracketed_type(parser, &type) && read_unary(parser, value) &&
               parser_load(parser, value) && parser_cast(parser, value, type);
    if (!token_is_among(token, "+ - ~ ! * &"))
        return read_postfix(parser, value);
    parser->next++;
    return read_unary(parser, value) && apply_prefix(parser, *token.start, value);
}

static bool read_nested(Parser *parser, bool (*read)(Parser *, Value *), Value *value)
{
    *value = (Value){0};
    if (parser->nesting == MOST_NESTING)
        return FAIL(parser->error, "the expression is nested too deeply");
    parser->nesting++;
    const bool is_read = read(parser, value);
    parser->nesting--;
    return is_read;
}

static bool read_unary(Parser *parser, Value *value)
{
    return read_nested(parser, read_prefixed, value);
}

/* From 1, for the loosest. 0 for a token that is no binary operator. */
static size_t precedence_of(Token token)
{
    static const char *const levels[] = {"||",    "&&",        "|",     "^",   "&",
                                         "== !=", "< <= > >=", "<< >>", "+ -", "* / %"};
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        if (token_is_among(token, levels[i]))
            return i + 1;
    return 0;
}

static bool read_binary(Parser *parser, size_t loosest, Value *left);

static bool read_logical(Parser *parser, Token operation, Value *left)
{
    const bool was_evaluating = parser->is_evaluating;
    bool first, second = false;
    Value right;
    if (!find_truth(parser, left, &first))
        return false;
    const bool is_settled = first == token_is(operation, "||");
    parser->is_evaluating &= !is_settled;
    const bool is_read = read_binary(parser, precedence_of(operation) + 1, &right) &&
                         find_truth(parser, &right, &second);
    parser->is_evaluating = was_evaluating;
    *left = value_integer(TYPE_INT, is_settled ? first : second);
    return is_read;
}

static bool read_binary(Parser *parser, size_t loosest, Value *left)
{
    bool is_read = read_unary(parser, left);
    while (is_read && precedence_of(parser_peek(parser, 0)) >= loosest) {
        const Token operation = parser->tokens.items[parser->next++];
        Value right;
        if (token_is_among(operation, "&& ||"))
            is_read = read_logical(parser, operation, left);
        else
            is_read = parser_load(parser, left) &&
                      read_binary(parser, precedence_of(operation) + 1, &right) &&
                      parser_load(parser, &right) && parser_apply(parser, operation, left, right);
    }
    return is_read;
}

static bool read_conditional(Parser *parser, Value *value)
{
    bool truth;
    Value yes, no;
    if (!read_binary(parser, 1, value))
        return false;
    if (!parser_accept(parser, "?"))
        return true;
    if (!find_truth(parser, value, &truth) || !read_if(parser, truth, parser_expression, &yes) ||
        !parser_expect(parser, ":") || !read_if(parser, !truth, parser_expression, &no))
        return false;
    if (yes.type.depth || no.type.depth)
        return FAIL(parser->error, "?: is understood only between numbers");
    *value = truth ? yes : no;
    return parser_cast(parser, value, type_common(yes.type, no.type));
}

bool parser_operand(Parser *parser, Value *value)
{
    return read_nested(parser, read_conditional, value);
}

bool parser_expression(Parser *parser, Value *value)
{
    return parser_operand(parser, value) && parser_load(parser, value);
}
