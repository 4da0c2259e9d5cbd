#include "literal.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/text.h"

bool standard_constant(Token name, Value *value)
{
    static const struct {
        const char *names;
        BasicType basic;
        uint64_t bits;
    } constants[] = {
        {"false", TYPE_INT, 0},
        {"true", TYPE_INT, 1},
        {"CHAR_BIT", TYPE_INT, 8},
        {"INT_MAX INT32_MAX", TYPE_INT, INT32_MAX},
        {"INT_MIN INT32_MIN", TYPE_INT, (uint64_t)INT32_MIN},
        {"UINT_MAX UINT32_MAX", TYPE_UINT, UINT32_MAX},
        {"LONG_MAX INT64_MAX", TYPE_LONG, INT64_MAX},
        {"LONG_MIN INT64_MIN", TYPE_LONG, (uint64_t)INT64_MIN},
        {"SIZE_MAX ULONG_MAX UINT64_MAX", TYPE_ULONG, UINT64_MAX},
    };
    for (size_t i = 0; i < COUNT_OF(constants); i++)
        if (token_is_among(name, constants[i].names)) {
            *value = value_integer(constants[i].basic, constants[i].bits);
            return true;
        }
    *value = (Value){.type = type_pointer_to(TYPE_VOID)};
    return token_is(name, "NULL");
}

/* Reads at most `most` digits. False if they do not fit. */
static bool read_digits(const char **at, unsigned base, size_t most, uint64_t *number)
{
    static const char DIGITS[] = "0123456789abcdef";
    bool fits = true;
    *number = 0;
    for (; most > 0; most--, ++*at) {
        const char *digit = memchr(DIGITS, tolower((unsigned char)**at), base);
        if (!digit)
            break;
        fits = fits && checked_multiply(*number, base, number) &&
               checked_add(*number, (uint64_t)(digit - DIGITS), number);
    }
    return fits;
}

/* The first type that holds the number. Only a suffix or its size makes a decimal one unsigned. */
static BasicType type_of_literal(uint64_t number, bool is_decimal, const char *suffix)
{
    const bool is_unsigned = strpbrk(suffix, "uU"), is_long = strpbrk(suffix, "lL");
    if (!is_long && !is_unsigned && number <= INT32_MAX)
        return TYPE_INT;
    if (!is_long && (is_unsigned || !is_decimal) && number <= UINT32_MAX)
        return TYPE_UINT;
    return !is_unsigned && number <= INT64_MAX ? TYPE_LONG : TYPE_ULONG;
}

static bool read_real(const char *word, Value *value, Error *error)
{
    char *end;
    *value = (Value){.type = type_basic(TYPE_DOUBLE), .real = strtod(word, &end)};
    if (string_equals(end, "f") || string_equals(end, "F"))
        *value = (Value){.type = type_basic(TYPE_FLOAT), .real = strtof(word, NULL)};
    else if (*end)
        return FAIL(error, "'%.60s' is not a number that is understood here", word);
    return isfinite(value->real) ||
           FAIL(error, "%.60s does not fit in %s", word, type_label(value->type).text);
}

static bool read_number(const char *word, Value *value, Error *error)
{
    static const char SUFFIXES[] = "u U l L ll LL ul uL Ul UL lu lU Lu LU ull uLL Ull ULL llu llU "
                                   "LLu LLU";
    const int prefix = word[0] == '0' ? tolower((unsigned char)word[1]) : '1';
    const unsigned base = prefix == 'x' ? 16 : prefix == 'b' ? 2 : word[0] == '0' ? 8 : 10;
    const char *const digits = base == 16 || base == 2 ? word + 2 : word, *suffix = digits;
    uint64_t number;
    if (strpbrk(word, "KMGTkmgt")) {
        if (!number_parse(word, "size", &number, error))
            return false;
        *value = value_integer(type_of_literal(number, true, "L"), number);
        return true;
    }
    if (strpbrk(word, base == 16 ? "pP" : ".eE"))
        return read_real(word, value, error);
    if (!read_digits(&suffix, base, SIZE_MAX, &number))
        return FAIL(error, "%.60s does not fit in 64 bits", word);
    if (base == 8 && isdigit((unsigned char)*suffix))
        return FAIL(error, "%.60s starts with 0, so it is octal, which has no digit %c", word,
                    *suffix);
    if (suffix == digits ||
        (*suffix && !token_is_among((Token){TOKEN_WORD, suffix, strlen(suffix)}, SUFFIXES)))
        return FAIL(error, "expected a whole number, not '%.60s'", word);
    *value = value_integer(type_of_literal(number, base == 10, suffix), number);
    return true;
}

/* `*at` is just past the backslash. */
static bool read_escape(const char **at, char *byte, Error *error)
{
    static const char LETTERS[] = "abefnrtv\\\"'?", MEANINGS[] = "\a\b\033\f\n\r\t\v\\\"'?";
    const char *const start = *at, *letter = strchr(LETTERS, *start);
    const bool is_hex = *start == 'x';
    uint64_t code;
    *at += letter || is_hex;
    if (letter) {
        *byte = MEANINGS[letter - LETTERS];
        return true;
    }
    if (!read_digits(at, is_hex ? 16 : 8, is_hex ? SIZE_MAX : 3, &code) || code > UINT8_MAX)
        return FAIL(error, "the escape \\%.*s does not fit in a char", (int)(*at - start), start);
    *byte = (char)code;
    return *at > start + is_hex ||
           FAIL(error, "expected an escape such as \\n, \\0 or \\x41, not '\\%c'", *start);
}

static bool add_unquoted(Text *text, Token token, Error *error)
{
    for (const char *at = token.start + 1; at < token.start + token.length - 1;) {
        char byte = *at++;
        if (byte == '\\' && !read_escape(&at, &byte, error))
            return false;
        text_add_bytes(text, &byte, 1);
    }
    return true;
}

static bool read_character(Token token, Value *value, Error *error)
{
    Text text = {0};
    const bool is_read =
        add_unquoted(&text, token, error) &&
        (text.length == 1 || FAIL(error, "expected one byte in %s; a string takes double quotes",
                                  token_label(token).text));
    *value = value_integer(TYPE_CHAR, (unsigned char)*text_string(&text));
    value->type = type_basic(TYPE_INT);
    text_free(&text);
    return is_read;
}

/* Strings that follow one another are one. */
static bool read_string(Parser *parser, Value *value)
{
    Text text = {0};
    bool is_read = true;
    for (; is_read && parser_peek(parser, 0).kind == TOKEN_STRING; parser->next++)
        is_read = add_unquoted(&text, parser_peek(parser, 0), parser->error);
    text_add_bytes(&text, "", 1);
    ARRAY_PUSH(parser->strings, text.bytes);
    *value = (Value){.type = {.basic = TYPE_CHAR, .depth = 1, .lengths = {text.length}},
                     .is_object = true,
                     .origin = FROM_LITERAL,
                     .text = text.bytes,
                     .text_size = text.length};
    return is_read;
}

bool parser_literal(Parser *parser, Value *value)
{
    const Token token = parser_peek(parser, 0);
    if (token.kind == TOKEN_STRING)
        return read_string(parser, value);
    parser->next++;
    if (token.kind == TOKEN_CHARACTER)
        return read_character(token, value, parser->error);
    Text word = {0};
    text_add_bytes(&word, token.start, token.length);
    const bool is_read = read_number(text_string(&word), value, parser->error);
    text_free(&word);
    return is_read;
}
