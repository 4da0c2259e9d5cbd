/* C's tokens. They point into the text that they were read from. */
#ifndef HEAPSCOPE_CEXPR_TOKEN_H
#define HEAPSCOPE_CEXPR_TOKEN_H

#include "heapscope/base/array.h"
#include "heapscope/cexpr/identifiers.h"

typedef enum {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_NUMBER,
    TOKEN_CHARACTER,
    TOKEN_STRING,
    TOKEN_PUNCTUATOR,
    TOKEN_INVALID, /* a character that C has no use for, or a quote or comment left open */
} TokenKind;

typedef struct {
    TokenKind kind;
    const char *start;
    size_t length;
} Token;

typedef ARRAY(Token) Tokens;

/* The first token in `text`, past spaces and comments. */
Token token_first(const char *text);

static inline Token token_after(Token token)
{
    return token_first(token.start + token.length);
}

/* Where the last token from `first` on ends, so before any comment that follows. */
const char *tokens_end(Token first);

bool token_is(Token token, const char *spelling);
/* `spellings` are divided by spaces. */
bool token_is_among(Token token, const char *spellings);
Label token_label(Token token);

/* All the tokens of `text`, with macros expanded, and then TOKEN_END. */
bool tokens_read(Tokens *tokens, const char *text, const Identifiers *identifiers, Error *error);

/* Carries out a line that starts with #define or #undef. */
bool macro_directive(Identifiers *identifiers, const char *line, Error *error);

#endif
