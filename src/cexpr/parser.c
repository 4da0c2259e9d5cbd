/* The parser's place among the tokens, and what it says of those that it does not take. */
#include "heapscope/cexpr/parser.h"

#include "heapscope/base/arith.h"

bool parser_open(Parser *parser, const char *text, Scope scope, Error *error)
{
    *parser = (Parser){.scope = scope, .error = error, .is_evaluating = true};
    return tokens_read(&parser->tokens, text, scope.identifiers, error);
}

void parser_close(Parser *parser)
{
    ARRAY_FREE(parser->tokens);
    words_free(&parser->strings);
}

Token parser_peek(const Parser *parser, size_t ahead)
{
    return parser->tokens.items[min_u64(parser->next + ahead, parser->tokens.count - 1)];
}

bool parser_accept(Parser *parser, const char *spelling)
{
    const bool is_next = token_is(parser_peek(parser, 0), spelling);
    parser->next += is_next;
    return is_next;
}

bool parser_expect(Parser *parser, const char *spelling)
{
    return parser_accept(parser, spelling) ||
           parser_reject(parser, label_format("'%s'", spelling).text);
}

bool parser_expect_end(Parser *parser)
{
    return parser_peek(parser, 0).kind == TOKEN_END || parser_reject(parser, "the end");
}

bool parser_reject(Parser *parser, const char *expected)
{
    static const struct {
        const char *tokens, *part;
    } left_out[] = {
        {"for while do", "loops"},
        {"if else switch case default goto", "branches"},
        {"return", "functions"},
        {"-> .", "structs"},
        {"enum", "enums"},
        {"{ }", "braces"},
        {"= += -= *= /= %= &= |= ^= <<= >>= ++ --", "assignments inside an expression"},
        {"_Alignof _Alignas _Generic _Atomic _Complex extern", "such keywords"},
    };
    const Token token = parser_peek(parser, 0);
    for (size_t i = 0; i < COUNT_OF(left_out); i++)
        if (token_is_among(token, left_out[i].tokens))
            return FAIL(parser->error, "'%s': %s are not understood here. " ADVICE_TO_RECORD,
                        token_label(token).text, left_out[i].part);
    if (token.kind == TOKEN_END)
        return FAIL(parser->error, "expected %s at the end", expected);
    return FAIL(parser->error, "expected %s, not '%s'", expected, token_label(token).text);
}
