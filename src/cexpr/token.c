#include "heapscope/cexpr/token.h"

#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/text.h"

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static bool is_letter(char character)
{
    return character == '_' || ((character | 0x20) >= 'a' && (character | 0x20) <= 'z');
}

static const char *skip_blanks(const char *at)
{
    static const char no_break_space[] = "\xC2\xA0"; /* it comes with text from slides */
    for (;;) {
        at += strspn(at, " \t\r\n");
        if (at[0] == no_break_space[0] && at[1] == no_break_space[1])
            at += 2;
        else if (at[0] == '/' && at[1] == '/')
            at += strlen(at);
        else if (at[0] == '/' && at[1] == '*' && strstr(at + 2, "*/"))
            at = strstr(at + 2, "*/") + 2;
        else
            return at;
    }
}

static Token quoted_at(const char *start)
{
    size_t length = 1;
    for (; start[length] && start[length] != *start; length++)
        length += start[length] == '\\' && start[length + 1];
    if (!start[length])
        return (Token){TOKEN_INVALID, start, length};
    return (Token){*start == '"' ? TOKEN_STRING : TOKEN_CHARACTER, start, length + 1};
}

/* Whatever might be a number, such as 1.5e-3 or 24K. Unlike C, 0x1e+2 is a sum. */
static Token number_at(const char *start)
{
    const char exponent = (start[1] | 0x20) == 'x' ? 'p' : 'e';
    const char *end = start + 1;
    while (is_digit(*end) || is_letter(*end) || *end == '.' ||
           ((*end == '+' || *end == '-') && (end[-1] | 0x20) == exponent))
        end++;
    return (Token){TOKEN_NUMBER, start, (size_t)(end - start)};
}

static Token punctuator_at(const char *start)
{
    size_t length = 1;
    if (start[0] == '/' && start[1] == '*')
        return (Token){TOKEN_INVALID, start, strlen(start)};
    if (!strchr("+-*/%&|^~!<>=?:;,.()[]{}#", *start)) {
        while ((start[length] & 0xC0) == 0x80)
            length++;
        return (Token){TOKEN_INVALID, start, length};
    }
    if ((start[1] == start[0] && strchr("+-&|<>", *start)) || (*start == '-' && start[1] == '>'))
        length = 2;
    if (start[length] == '=' && strchr(length == 1 ? "+-*/%&|^!<>=" : "<>", *start))
        length++;
    return (Token){TOKEN_PUNCTUATOR, start, length};
}

Token token_first(const char *text)
{
    const char *start = skip_blanks(text), *end = start;
    if (!*start)
        return (Token){TOKEN_END, start, 0};
    if (*start == '"' || *start == '\'')
        return quoted_at(start);
    if (is_digit(*start) || (*start == '.' && is_digit(start[1])))
        return number_at(start);
    while (is_letter(*end) || is_digit(*end))
        end++;
    return end > start ? (Token){TOKEN_WORD, start, (size_t)(end - start)} : punctuator_at(start);
}

const char *tokens_end(Token first)
{
    const char *end = first.start;
    for (Token token = first; token.kind != TOKEN_END; token = token_after(token))
        end = token.start + token.length;
    return end;
}

bool token_is(Token token, const char *spelling)
{
    return strncmp(spelling, token.start, token.length) == 0 && !spelling[token.length];
}

bool token_is_among(Token token, const char *spellings)
{
    for (const char *at = spellings; token.length && (at = strchr(at, *token.start)); at++)
        if ((at == spellings || at[-1] == ' ') && strcspn(at, " ") == token.length &&
            memcmp(at, token.start, token.length) == 0)
            return true;
    return false;
}

Label token_label(Token token)
{
    Label label = {""};
    memcpy(label.text, token.start, (size_t)min_u64(token.length, sizeof label.text - 1));
    return label;
}
