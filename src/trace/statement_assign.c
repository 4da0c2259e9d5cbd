/* Declarations and assignments. */
#include "statement_reader.h"

#define COMPOUND "+= -= *= /= %= &= |= ^= <<= >>="

enum { MOST_CHAINED = 16 };

static const Identifier *find(const StatementReader *reader, Label name)
{
    return identifiers_find(reader->trace->identifiers, name.text);
}

static void declare(StatementReader *reader, Label name, IdentifierKind kind, Value value)
{
    identifiers_add(reader->trace->identifiers, &(Identifier){name, kind, false, value});
}

static void declare_pointer(StatementReader *reader, Label name, Type type, bool is_inferred)
{
    const Identifier *old = find(reader, name);
    if (!old || old->kind != IDENTIFIER_POINTER || old->is_inferred != is_inferred ||
        !type_equals(old->value.type, type))
        identifiers_add(reader->trace->identifiers,
                        &(Identifier){name, IDENTIFIER_POINTER, is_inferred, {.type = type}});
}

/* As by assignment: between pointers and numbers, C wants a cast. */
static bool convert(Parser *parser, Value *value, Type type)
{
    const bool mixes = type.depth ? !value->type.depth && !value_is_null(value)
                                  : value->type.depth && type.basic != TYPE_BOOL;
    if (mixes)
        return FAIL(parser->error, "%s cannot be assigned to %s", type_label(value->type).text,
                    type_label(type).text);
    return parser_cast(parser, value, type);
}

/* `is_held` says that a request has assigned it already. */
static bool set_pointer(StatementReader *reader, Label name, Value *value, bool is_held,
                        bool is_new)
{
    const Identifier *old = find(reader, name);
    const bool is_inferred = !old || old->is_inferred;
    const bool is_outside = value->origin == FROM_LITERAL || value->origin == FROM_STACK;
    Type type = old ? old->value.type : type_pointer_to(TYPE_VOID);
    if (is_inferred && value->type.depth && !type_is(type_target(value->type), TYPE_VOID)) {
        type = value->type;
        type.const_levels &= ~(1U << type.depth);
    }
    if (!convert(&reader->parser, value, type))
        return false;
    if (is_outside && (is_new || (old && old->kind == IDENTIFIER_VARIABLE))) {
        declare(reader, name, IDENTIFIER_VARIABLE, *value);
        return true;
    }
    if (old || !type_equals(type, type_pointer_to(TYPE_VOID)))
        declare_pointer(reader, name, type, is_inferred);
    return is_held || statement_emit_assign(reader, name.text, value);
}

static bool set_variable(StatementReader *reader, Label name, Value *value, bool is_new)
{
    const Identifier *old = find(reader, name);
    if (!old && !value->type.depth && !reader->parser.scope.is_pointer(reader, name.text))
        return FAIL(reader->parser.error,
                    "to hold a number, %s must be declared, as in %s %s = ...", name.text,
                    type_label(value->type).text, name.text);
    if (!old || old->value.type.depth)
        return set_pointer(reader, name, value, false, is_new);
    if (!convert(&reader->parser, value, old->value.type))
        return false;
    declare(reader, name, IDENTIFIER_VARIABLE, *value);
    return true;
}

static bool check_name(StatementReader *reader, Token name)
{
    if (name.length > NAME_MAX_LENGTH)
        return FAIL(reader->parser.error, "a name has at most %d characters", NAME_MAX_LENGTH);
    return !token_is(name, "NULL") || FAIL(reader->parser.error, "NULL cannot be assigned to");
}

static bool check_changeable(StatementReader *reader, const char *what, Type type)
{
    if (type_is_array(type) || type_is_const(type))
        return FAIL(reader->parser.error, "%s is %s, so it cannot be assigned to", what,
                    type_is_array(type) ? "an array" : "const");
    return true;
}

static bool check_target(StatementReader *reader, Token name)
{
    const Identifier *old = find(reader, token_label(name));
    if (old && old->kind == IDENTIFIER_TYPEDEF)
        return FAIL(reader->parser.error, "%s is a type, so it cannot be assigned to",
                    old->name.text);
    return check_name(reader, name) &&
           (!old || check_changeable(reader, old->name.text, old->value.type));
}

/* A trace's ids are numbers, and they are names too. */
static bool sees_assignment(const Parser *parser, const char *operators)
{
    const TokenKind kind = parser_peek(parser, 0).kind;
    return (kind == TOKEN_WORD || kind == TOKEN_NUMBER) &&
           token_is_among(parser_peek(parser, 1), operators);
}

static bool read_assignment(StatementReader *reader, Value *value);

/* What follows "name =". `value` is what the name then holds. */
static bool read_right_side(StatementReader *reader, Label name, bool is_new, Value *value)
{
    Parser *parser = &reader->parser;
    const Identifier *old = find(reader, name);
    if (statement_sees_action(reader))
        return FAIL(parser->error,
                    "only malloc, calloc, realloc and strdup return a pointer to put in %s",
                    name.text);
    if (statement_sees_allocation(reader)) {
        if (old && !old->value.type.depth)
            return FAIL(parser->error, "%s is declared as %s, which cannot hold a pointer",
                        name.text, type_label(old->value.type).text);
        return statement_allocation(reader, name.text, value) &&
               set_pointer(reader, name, value, true, is_new);
    }
    const bool is_read = sees_assignment(parser, "=") ? read_assignment(reader, value)
                                                      : parser_expression(parser, value);
    if (!is_read || !set_variable(reader, name, value, is_new))
        return false;
    if (value->origin == FROM_NAME)
        *value = (Value){.type = value->type, .origin = FROM_NAME, .name = name};
    return true;
}

static bool read_assignment(StatementReader *reader, Value *value)
{
    Parser *parser = &reader->parser;
    const Token name = parser_peek(parser, 0);
    if (++parser->nesting > MOST_CHAINED)
        return FAIL(parser->error, "at most %d assignments can be chained", MOST_CHAINED);
    parser->next += 2;
    return check_target(reader, name) && read_right_side(reader, token_label(name), false, value);
}

/* "n += 2", "p++" or "--p" */
static bool read_update(StatementReader *reader)
{
    Parser *parser = &reader->parser;
    const bool is_prefix = parser_peek(parser, 0).kind == TOKEN_PUNCTUATOR;
    const Token name = parser_peek(parser, is_prefix);
    Token operation = parser_peek(parser, !is_prefix);
    const bool has_operand = token_is_among(operation, COMPOUND);
    Value value, operand = value_integer(TYPE_INT, 1);
    parser->next += 2;
    operation.length--;
    return check_target(reader, name) && parser_look_up(parser, name, &value) &&
           (!has_operand || parser_expression(parser, &operand)) &&
           parser_apply(parser, operation, &value, operand) &&
           set_variable(reader, token_label(name), &value, false);
}

/* Only its type and any text are kept. It is outside the heap, and never changes. */
static bool read_array(StatementReader *reader, Label name, Type type)
{
    Parser *parser = &reader->parser;
    Value array = {.is_object = true, .origin = FROM_STACK, .name = name};
    if (parser_accept(parser, "=")) {
        if (type.depth > 1 || (type.basic != TYPE_CHAR && type.basic != TYPE_UCHAR) ||
            parser_peek(parser, 0).kind != TOKEN_STRING)
            return FAIL(parser->error, "only an array of char can be given a value here, and only "
                                       "a string. " ADVICE_TO_RECORD);
        if (!parser_operand(parser, &array))
            return false;
        if (!array.is_object || !type_is_array(array.type) || array.text_size > type.lengths[0])
            return FAIL(parser->error, "expected a string that fits in %s, with its NUL",
                        name.text);
    }
    array.type = type;
    array.name = name;
    declare(reader, name, IDENTIFIER_VARIABLE, array);
    return true;
}

static bool read_declarator(StatementReader *reader, Type type, bool is_typedef)
{
    Parser *parser = &reader->parser;
    Token token;
    uint64_t size;
    if (!parser_declarator(parser, &type, &token) || !check_name(reader, token))
        return false;
    const Label name = token_label(token);
    Value value = {.type = type};
    if (is_typedef) {
        declare(reader, name, IDENTIFIER_TYPEDEF, value);
        return true;
    }
    if (!type_size(type, &size, parser->error))
        return false;
    if (type_is_array(type))
        return read_array(reader, name, type);
    if (type.depth)
        declare_pointer(reader, name, type, false);
    else
        declare(reader, name, IDENTIFIER_UNSET, value);
    return !parser_accept(parser, "=") || read_right_side(reader, name, true, &value);
}

static bool read_declaration(StatementReader *reader)
{
    Parser *parser = &reader->parser;
    const bool is_typedef = parser_accept(parser, "typedef");
    Type type;
    reader->needs_text = true;
    if (!parser_specifiers(parser, &type))
        return false;
    do {
        if (!read_declarator(reader, type, is_typedef))
            return false;
    } while (parser_accept(parser, ","));
    return true;
}

/* "*p = 1", "p[2] = q" */
static bool read_store(StatementReader *reader)
{
    Parser *parser = &reader->parser;
    Value object, value;
    if (!parser_operand(parser, &object))
        return false;
    if (parser_peek(parser, 0).kind == TOKEN_END || token_is(parser_peek(parser, 0), ")"))
        return FAIL(parser->error, "this statement has no effect; print EXPRESSION shows a value");
    if (object.is_object && token_is_among(parser_peek(parser, 0), COMPOUND))
        return parser_load(parser, &object) && parser_reject(parser, "'='");
    if (!parser_expect(parser, "="))
        return false;
    if (!object.is_object)
        return FAIL(parser->error, "what is left of = cannot be assigned to");
    if (statement_sees_allocation(reader))
        return FAIL(parser->error, "a new block needs a name first, as in row = malloc(16); "
                                   "rows[0] = row. " ADVICE_TO_RECORD);
    return check_changeable(reader, "the place", object.type) &&
           parser_expression(parser, &value) && convert(parser, &value, object.type) &&
           statement_emit_store(reader, &object, value);
}

static bool read_unbracketed(StatementReader *reader)
{
    Parser *parser = &reader->parser;
    const Token first = parser_peek(parser, 0), second = parser_peek(parser, 1);
    Value value;
    if (sees_assignment(parser, "="))
        return read_assignment(reader, &value);
    if (sees_assignment(parser, COMPOUND " ++ --") ||
        (token_is_among(first, "++ --") && second.kind == TOKEN_WORD))
        return read_update(reader);
    if (statement_sees_action(reader))
        return statement_action(reader);
    if (statement_sees_allocation(reader))
        return statement_allocation(reader, NULL, &value) &&
               (!reader->unused_name.text[0] ||
                set_pointer(reader, value.name, &value, true, true));
    if (token_is(first, "typedef") || parser_sees_type(parser, 0) ||
        (first.kind == TOKEN_WORD && (second.kind == TOKEN_WORD || token_is(second, "*"))))
        return read_declaration(reader);
    return read_store(reader);
}

/* Macros put brackets round a whole statement, as PUT(p, v) does with (*(int *)(p) = (v)). */
bool statement_read(StatementReader *reader)
{
    Parser *parser = &reader->parser;
    size_t brackets = 0, commas = 0;
    while (token_is(parser_peek(parser, 0), "(") && !parser_sees_type(parser, 1) &&
           parser_peek(parser, statement_find_closing(parser, 0, &commas) + 1 + brackets).kind ==
               TOKEN_END) {
        parser->next++;
        brackets++;
    }
    bool is_read = read_unbracketed(reader);
    for (; is_read && brackets > 0; brackets--)
        is_read = parser_expect(parser, ")");
    return is_read;
}
