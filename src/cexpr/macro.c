/* #define. A macro's tokens replace its name and are read again, so `#define N 2+3` makes N*2
 * eight, as in C. One that names itself would never end, and is refused. */
#include <string.h>

#include "heapscope/cexpr/token.h"

enum { MOST_TOKENS = 4096, MOST_EXPANSIONS = 1000, MOST_PARAMETERS = 8 };

typedef struct {
    bool takes_arguments;
    size_t count;
    Token parameters[MOST_PARAMETERS];
    Token body; /* its first token */
} Macro;

/* Where a macro is used: argument i lies between the tokens at commas[i] and commas[i + 1]. */
typedef struct {
    size_t start, end;
    size_t commas[MOST_PARAMETERS + 1];
} Use;

/* `definition` is what follows the name. */
static bool read_macro(const char *definition, Macro *macro, Error *error)
{
    Token token = token_first(definition);
    *macro = (Macro){.takes_arguments = *definition == '(', .body = token};
    if (!macro->takes_arguments)
        return true;
    if (token_is(token_after(token), ")"))
        token = token_after(token);
    while (!token_is(token, ")")) {
        const Token name = token_after(token);
        token = token_after(name);
        if (name.kind != TOKEN_WORD || !token_is_among(token, ", )") ||
            macro->count == MOST_PARAMETERS)
            return FAIL(error, "expected at most %d names between a macro's brackets",
                        MOST_PARAMETERS);
        macro->parameters[macro->count++] = name;
    }
    macro->body = token_after(token);
    return true;
}

static bool check_token(Token token, Error *error)
{
    if (token.kind != TOKEN_INVALID)
        return true;
    if (*token.start == '/')
        return FAIL(error, "expected */ to close the comment on the same line");
    if (*token.start == '"' || *token.start == '\'')
        return FAIL(error, "expected a %c to close the text", *token.start);
    if (token_is_among(token, "“ ” ‘ ’"))
        return FAIL(error, "%s is a curly quote, which C does not have: type \" or '",
                    token_label(token).text);
    if (token_is_among(token, "– — −"))
        return FAIL(error, "%s is a dash, which C does not have: type -", token_label(token).text);
    return FAIL(error, "'%s' means nothing in C", token_label(token).text);
}

static bool check_definition(Token name, Error *error)
{
    Macro macro;
    if (!read_macro(name.start + name.length, &macro, error))
        return false;
    for (Token token = macro.body; token.kind != TOKEN_END; token = token_after(token)) {
        if (token_is(token, ";"))
            return FAIL(error, "a #define takes the rest of its line, so the ; would be part of %s",
                        token_label(name).text);
        if (token_is(token, "#"))
            return FAIL(error, "# and ## in a macro are not understood here; // starts a comment");
        if (!check_token(token, error))
            return false;
    }
    return true;
}

bool macro_directive(Identifiers *identifiers, const char *line, Error *error)
{
    const Token directive = token_after(token_first(line)), name = token_after(directive);
    Identifier identifier = {.name = token_label(name), .kind = IDENTIFIER_NO_MACRO};
    if (!token_is_among(directive, "define undef"))
        return FAIL(error, "#%s is not understood here: only #define and #undef are",
                    token_label(directive).text);
    if (name.kind != TOKEN_WORD || name.length >= sizeof identifier.name.text - 1)
        return FAIL(error, "expected a short name after #%s", token_label(directive).text);
    if (token_is(directive, "define")) {
        if (!check_definition(name, error))
            return false;
        identifier.kind = IDENTIFIER_MACRO;
        identifier.value.text = name.start + name.length;
        identifier.value.text_size = strlen(identifier.value.text) + 1;
    } else if (token_after(name).kind != TOKEN_END) {
        return FAIL(error, "expected only a name after #undef");
    }
    identifiers_add(identifiers, &identifier);
    return true;
}

static bool find_arguments(const Tokens *tokens, const Macro *macro, Use *use, Error *error)
{
    const Label name = token_label(tokens->items[use->start]);
    size_t count = 0, depth = 1, at = use->commas[0] = use->start + 1;
    while (depth) {
        const Token token = tokens->items[++at];
        if (token.kind == TOKEN_END)
            return FAIL(error, "expected ')' after the arguments of %s", name.text);
        depth = depth + token_is(token, "(") - token_is(token, ")");
        if ((!depth || (depth == 1 && token_is(token, ","))) && ++count <= MOST_PARAMETERS)
            use->commas[count] = at;
    }
    use->end = at + 1;
    return count == macro->count || (!macro->count && at == use->start + 2) ||
           FAIL(error, "the macro %s takes %s", name.text,
                number_of(macro->count, "argument").text);
}

static void add_range(Tokens *out, const Tokens *tokens, size_t start, size_t end)
{
    for (; start < end && out->count <= MOST_TOKENS; start++)
        ARRAY_PUSH(*out, tokens->items[start]);
}

static void substitute(Tokens *tokens, const Macro *macro, const Use *use)
{
    Tokens out = {0};
    add_range(&out, tokens, 0, use->start);
    for (Token token = macro->body; token.kind != TOKEN_END; token = token_after(token)) {
        size_t i = 0;
        while (i < macro->count && !token_is(token, token_label(macro->parameters[i]).text))
            i++;
        if (i < macro->count)
            add_range(&out, tokens, use->commas[i] + 1, use->commas[i + 1]);
        else
            ARRAY_PUSH(out, token);
    }
    add_range(&out, tokens, use->end, tokens->count);
    ARRAY_FREE(*tokens);
    *tokens = out;
}

static bool expand(Tokens *tokens, const Identifiers *identifiers, Error *error)
{
    for (size_t at = 0, expansions = 0; at < tokens->count && tokens->count <= MOST_TOKENS;) {
        const Token name = tokens->items[at];
        const Identifier *identifier =
            name.kind == TOKEN_WORD ? identifiers_find_macro(identifiers, token_label(name).text)
                                    : NULL;
        Macro macro;
        Use use = {.start = at, .end = at + 1};
        if (!identifier || !read_macro(identifier->value.text, &macro, error) ||
            (macro.takes_arguments && !token_is(tokens->items[at + 1], "("))) {
            at++;
            continue;
        }
        if (++expansions > MOST_EXPANSIONS)
            return FAIL(error, "the macro %s goes on expanding: does it name itself?",
                        identifier->name.text);
        if (macro.takes_arguments && !find_arguments(tokens, &macro, &use, error))
            return false;
        substitute(tokens, &macro, &use);
    }
    return tokens->count <= MOST_TOKENS ||
           FAIL(error, "this is more than %d tokens long, with its macros expanded", MOST_TOKENS);
}

bool tokens_read(Tokens *tokens, const char *text, const Identifiers *identifiers, Error *error)
{
    for (Token token = token_first(text); tokens->count <= MOST_TOKENS;
         token = token_after(token)) {
        if (!check_token(token, error))
            return false;
        ARRAY_PUSH(*tokens, token);
        if (token.kind == TOKEN_END)
            break;
    }
    return expand(tokens, identifiers, error);
}
