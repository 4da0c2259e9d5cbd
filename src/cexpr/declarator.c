/* Types as they are written. */
#include "heapscope/cexpr/parser.h"

#define QUALIFIERS "const volatile restrict static register"
#define MODIFIERS "signed unsigned short long"
#define TAGS "struct union"

enum { MOST_BRACKETS = 8 };

static const struct {
    const char *names;
    BasicType basic;
} NAMED_TYPES[] = {
    {"void", TYPE_VOID},
    {"_Bool bool", TYPE_BOOL},
    {"char int8_t", TYPE_CHAR},
    {"uint8_t", TYPE_UCHAR},
    {"int16_t", TYPE_SHORT},
    {"uint16_t", TYPE_USHORT},
    {"int int32_t", TYPE_INT},
    {"uint32_t", TYPE_UINT},
    {"int64_t intptr_t intmax_t ssize_t ptrdiff_t", TYPE_LONG},
    {"uint64_t uintptr_t uintmax_t size_t", TYPE_ULONG},
    {"float", TYPE_FLOAT},
    {"double", TYPE_DOUBLE},
};

static bool find_standard(Token token, Type *type)
{
    for (size_t i = 0; i < COUNT_OF(NAMED_TYPES); i++)
        if (token_is_among(token, NAMED_TYPES[i].names)) {
            *type = type_basic(NAMED_TYPES[i].basic);
            return true;
        }
    return false;
}

static bool find_named(const Parser *parser, Token token, Type *type)
{
    const Identifier *identifier =
        identifiers_find(parser->scope.identifiers, token_label(token).text);
    if (!identifier || identifier->kind != IDENTIFIER_TYPEDEF)
        return find_standard(token, type);
    *type = identifier->value.type;
    return true;
}

bool token_is_reserved(Token token)
{
    Type type;
    return token.kind == TOKEN_WORD &&
           (find_standard(token, &type) ||
            token_is_among(token, QUALIFIERS " " MODIFIERS " " TAGS
                                             " typedef enum sizeof for while do if else switch case"
                                             " default goto return _Alignof _Alignas _Generic"
                                             " _Atomic _Complex extern"));
}

bool parser_sees_type(const Parser *parser, size_t ahead)
{
    const Token first = parser_peek(parser, ahead);
    Type type;
    if (first.kind != TOKEN_WORD)
        return false;
    if (token_is_among(first, QUALIFIERS " " MODIFIERS " " TAGS) ||
        find_named(parser, first, &type))
        return true;
    /* "Node *)" can be nothing but a type. */
    size_t stars = 0;
    while (token_is(parser_peek(parser, ahead + 1 + stars), "*"))
        stars++;
    return stars && token_is(parser_peek(parser, ahead + 1 + stars), ")");
}

/* How often each of MODIFIERS was said. */
typedef struct {
    unsigned signs, shorts, longs;
    bool is_unsigned;
} Modifiers;

static bool modify(Type *type, Token name, Modifiers said)
{
    if (!said.signs && !said.shorts && !said.longs)
        return true;
    if (token_is(name, "double")) {
        type->basic = TYPE_LONG_DOUBLE;
        return said.longs == 1 && !said.signs && !said.shorts;
    }
    const bool is_char = token_is(name, "char") && !said.shorts && !said.longs;
    const BasicType basic = is_char       ? TYPE_CHAR
                            : said.shorts ? TYPE_SHORT
                            : said.longs  ? TYPE_LONG
                                          : TYPE_INT;
    *type = type_basic((BasicType)(basic + said.is_unsigned));
    return (is_char || !name.length || token_is(name, "int")) && said.signs <= 1 &&
           said.shorts * 2 + said.longs <= 2;
}

/* A name that nothing has declared is taken for a struct's. */
static bool read_named(Parser *parser, Type *type)
{
    const bool is_tagged = token_is_among(parser_peek(parser, 0), TAGS);
    parser->next += is_tagged;
    const Token name = parser_peek(parser, 0);
    if (is_tagged && (token_is(name, "{") || token_is(parser_peek(parser, 1), "{")))
        return FAIL(parser->error, "structs are not understood here. " ADVICE_TO_RECORD);
    if (is_tagged || !find_named(parser, name, type)) {
        if (name.kind != TOKEN_WORD || token_is_reserved(name))
            return parser_reject(parser, "a type");
        if (!is_tagged && !token_is_among(parser_peek(parser, 1), "* const"))
            return FAIL(parser->error, "unknown type '%s'", token_label(name).text);
        *type = type_basic(TYPE_STRUCT);
    }
    parser->next++;
    return true;
}

bool parser_specifiers(Parser *parser, Type *type)
{
    Modifiers said = {0};
    Token name = token_first("");
    bool is_const = false;
    *type = type_basic(TYPE_INT);
    for (;;) {
        const Token token = parser_peek(parser, 0);
        const bool is_modified = said.signs || said.shorts || said.longs;
        if (token_is_among(token, QUALIFIERS " " MODIFIERS)) {
            is_const |= token_is(token, "const");
            said.is_unsigned |= token_is(token, "unsigned");
            said.signs += token_is_among(token, "signed unsigned");
            said.shorts += token_is(token, "short");
            said.longs += token_is(token, "long");
            parser->next++;
        } else if (name.length || (is_modified && !token_is_reserved(token))) {
            break;
        } else if (read_named(parser, type)) {
            name = token;
        } else {
            return false;
        }
    }
    type->const_levels |= (unsigned)is_const << type->depth;
    const unsigned const_levels = type->const_levels;
    if (!modify(type, name, said))
        return FAIL(parser->error, "signed, unsigned, short and long do not combine like that");
    type->const_levels = const_levels;
    return true;
}

/* In `char s[] = "text"`, the text gives the length. */
static bool read_length_of_text(Parser *parser, Value *length)
{
    const size_t place = parser->next;
    if (token_is(parser_peek(parser, 1), "=") && token_is(parser_peek(parser, 2), "{")) {
        parser->next += 2;
        return parser_reject(parser, "a string");
    }
    if (!token_is(parser_peek(parser, 1), "=") || parser_peek(parser, 2).kind != TOKEN_STRING)
        return FAIL(parser->error, "expected the length of the array between [ and ]");
    parser->next += 2;
    if (!parser_operand(parser, length))
        return false;
    *length = value_integer(TYPE_ULONG, length->text_size);
    parser->next = place;
    return true;
}

static bool read_length(Parser *parser, uint64_t *length)
{
    const bool was_evaluating = parser->is_evaluating;
    Value value = {0};
    parser->is_evaluating = true;
    const bool is_read = token_is(parser_peek(parser, 0), "]") ? read_length_of_text(parser, &value)
                                                               : parser_expression(parser, &value);
    parser->is_evaluating = was_evaluating;
    if (!is_read)
        return false;
    *length = value.bits;
    if (!type_is_integer(value.type) || value_is_negative(&value) || !value.bits)
        return FAIL(parser->error, "the length of an array must be a whole number above 0");
    return parser_expect(parser, "]");
}

/* The pointers and arrays of a declarator, from the name outwards. */
typedef struct {
    size_t count;
    struct {
        uint64_t length;
        bool is_const;
    } each[TYPE_MAX_DEPTH + 1];
} Levels;

/* One too many is kept, for type_derive to refuse. */
static void add_level(Levels *levels, uint64_t length, bool is_const)
{
    if (levels->count == COUNT_OF(levels->each))
        return;
    levels->each[levels->count].length = length;
    levels->each[levels->count++].is_const = is_const;
}

static bool read_levels(Parser *parser, Levels *levels, Token *name, unsigned depth)
{
    if (depth > TYPE_MAX_DEPTH + MOST_BRACKETS)
        return FAIL(parser->error, "the type is nested too deeply");
    if (parser_accept(parser, "*")) {
        bool is_const = false;
        for (; token_is_among(parser_peek(parser, 0), QUALIFIERS); parser->next++)
            is_const |= token_is(parser_peek(parser, 0), "const");
        const bool is_read = read_levels(parser, levels, name, depth + 1);
        add_level(levels, 0, is_const);
        return is_read;
    }
    if (token_is(parser_peek(parser, 1), "*") && parser_accept(parser, "(")) {
        if (!read_levels(parser, levels, name, depth + 1) || !parser_expect(parser, ")"))
            return false;
    } else if (name) {
        *name = parser_peek(parser, 0);
        if (name->kind != TOKEN_WORD || token_is_reserved(*name))
            return parser_reject(parser, "a name");
        parser->next++;
    }
    for (uint64_t length; parser_accept(parser, "["); add_level(levels, length, false))
        if (!read_length(parser, &length))
            return false;
    return !token_is(parser_peek(parser, 0), "(") ||
           FAIL(parser->error, "functions are not understood here. " ADVICE_TO_RECORD);
}

bool parser_declarator(Parser *parser, Type *type, Token *name)
{
    Levels levels = {0};
    if (!read_levels(parser, &levels, name, 0))
        return false;
    while (levels.count-- > 0) {
        if (!type_derive(type, levels.each[levels.count].length, parser->error))
            return false;
        type->const_levels |= (unsigned)levels.each[levels.count].is_const << type->depth;
    }
    return true;
}

bool parser_bracketed_type(Parser *parser, Type *type)
{
    return parser_expect(parser, "(") && parser_specifiers(parser, type) &&
           parser_declarator(parser, type, NULL) && parser_expect(parser, ")");
}
