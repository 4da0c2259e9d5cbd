/* Makes a program of the C on a slide, where statements stand among functions and types.
 *
 * The snippet is written out twice, each time from line 1: first with its statements blanked, and
 * then, inside a main, with all the rest blanked. */
#include <string.h>

#include "heapscope/base/array.h"
#include "heapscope/base/must.h"
#include "record_source.h"

typedef enum {
    PIECE_STATEMENT,   /* or a declaration that can only stand in a function */
    PIECE_DECLARATION, /* that may stand outside one */
    PIECE_FUNCTION,
    PIECE_MAIN,
    PIECE_DIRECTIVE,
} PieceKind;

typedef struct {
    PieceKind kind;
    const char *start, *end;
} Piece;

static const char *const STATEMENT_WORDS[] = {"if",     "else", "for",  "while",  "do",
                                              "switch", "case", "goto", "return", NULL};
static const char *const CONSTANT_WORDS[] = {"true", "false", "nullptr", NULL};

static bool is_word(const char *code, const char *word)
{
    return code_word_is(code, (const char *const[]){word, NULL});
}

/* To the next token, or over all that a bracket holds. */
static const char *step(const char *at)
{
    if (is_word_character(*at))
        return code_skip_blanks(at + code_word_length(at));
    int depth = 0;
    for (; *at; at++) {
        depth += (strchr("([{", *at) != NULL) - (strchr(")]}", *at) != NULL);
        if (depth <= 0)
            return code_skip_blanks(at + 1);
    }
    return at;
}

/* `Node *n`, `struct {` and `int (*f)(void)` do, and `n = 1` and `free(*p)` do not. */
static bool starts_declaration(const char *at)
{
    if (!is_word_character(*at) || code_word_is(at, STATEMENT_WORDS))
        return false;
    const char *next = step(at);
    if (*next == '(')
        return *code_skip_blanks(next + 1) == '*' && *step(next) && strchr("([", *step(next));
    while (*next == '*')
        next = step(next);
    return is_word_character(*next) || *next == '{' || *next == '(';
}

/* Going by the custom that macros and enumerators are written in capitals. */
static bool is_constant(const char *at, const char *end)
{
    for (char before = ' '; at < end; before = at[-1]) {
        const size_t length = code_word_length(at);
        const bool is_variable = length > 0 && !isdigit((unsigned char)*at) && before != '.' &&
                                 strcspn(at, "abcdefghijklmnopqrstuvwxyz") < length;
        if (is_word(at, "sizeof"))
            at = step(step(at));
        else if (is_variable && !code_word_is(at, CONSTANT_WORDS))
            return false;
        else
            at += length ? length : 1;
    }
    return true;
}

static bool needs_no_function(const char *at, const char *end)
{
    for (bool is_value = false; at < end; at = step(at)) {
        is_value = *at == '=' || (is_value && *at != ',');
        if (is_value && is_word(at, "sizeof"))
            at = step(at);
        else if ((is_value || *at == '[') && !is_constant(at, step(at)))
            return false;
    }
    return true;
}

static Piece piece_at(const char *start)
{
    if (*start == '#')
        return (Piece){PIECE_DIRECTIVE, start, step(start)};
    const bool declares = starts_declaration(start);
    bool has_value = false, names_main = false;
    const char *at = start;
    for (char before = ' '; *at && *at != ';'; before = *at, at = step(at)) {
        has_value = has_value || *at == '=';
        names_main = names_main || (is_word(at, "main") && *step(at) == '(');
        if (*at != '{' || has_value)
            continue;
        if (before == '(' && (declares || names_main))
            return (Piece){names_main ? PIECE_MAIN : PIECE_FUNCTION, start, step(at)};
        if (!declares)
            return (Piece){PIECE_STATEMENT, start, step(at)};
    }
    if (names_main && !has_value && !code_word_is(start, STATEMENT_WORDS))
        return (Piece){PIECE_MAIN, start, step(at)}; /* with its parameters' types to follow */
    return (Piece){declares && needs_no_function(start, at) ? PIECE_DECLARATION : PIECE_STATEMENT,
                   start, step(at)};
}

/* NULL if there is none. */
static const char *last_piece(const char *code, PieceKind kind)
{
    const char *last = NULL;
    for (const char *at = code_skip_blanks(code); *at;) {
        const Piece piece = piece_at(at);
        last = piece.kind == kind ? at : last;
        at = piece.end;
    }
    return last;
}

static const char *skip_byte_order_mark(const char *source)
{
    return string_starts_with(source, "\xef\xbb\xbf") ? source + 3 : source;
}

bool snippet_has_main(const char *source)
{
    char *const code = code_of(skip_byte_order_mark(source));
    const bool found = last_piece(code, PIECE_MAIN) != NULL;
    free(code);
    return found;
}

static void blank(char *copy, const char *code, Piece piece)
{
    for (char *at = copy + (piece.start - code); at < copy + (piece.end - code); at++)
        *at = *at == '\n' ? '\n' : ' ';
}

static void add_from_line_1(Text *program, const char *copy, const char *path)
{
    text_add(program, "#line 1 \"");
    for (const unsigned char *at = (const unsigned char *)path; *at; at++)
        text_addf(program, *at < ' ' || strchr("\"\\?", *at) ? "\\%03o" : "%c", *at);
    text_addf(program, "\"\n%s\n", copy);
}

static bool is_in_a_function(const char *word, const char *from)
{
    const size_t length = code_word_length(word);
    for (Piece piece; *from; from = piece.end) {
        piece = piece_at(from);
        for (const char *at = from; piece.kind == PIECE_FUNCTION && at < piece.end; at++)
            if (strncmp(at, word, length) == 0 && !is_word_character(at[-1]) &&
                !is_word_character(at[length]))
                return true;
    }
    return false;
}

/* Of a declaration that a function follows. A variable stays in main unless a function names it,
 * since `int a[N]` is right there even if N is no constant. */
static bool may_be_needed(Piece piece)
{
    bool is_variable = false;
    for (const char *at = piece.start; at < piece.end; at = step(at)) {
        if (is_word(at, "typedef") || (!is_variable && (*at == '{' || *at == '(')))
            return true; /* a type or a prototype */
        if (!is_word_character(*at) || !strchr("=[,;", *step(at)))
            continue;
        is_variable = true;
        if (is_in_a_function(at, piece.end))
            return true;
    }
    return is_word(piece.start, "struct") && *step(step(piece.start)) == ';';
}

static void divide(const char *source, const char *code, char *outside, char *inside)
{
    const char *const last_function = last_piece(code, PIECE_FUNCTION);
    for (const char *at = code_skip_blanks(code); *at;) {
        const Piece piece = piece_at(at);
        const bool goes_outside =
            piece.kind == PIECE_FUNCTION || (piece.kind == PIECE_DECLARATION && last_function &&
                                             at < last_function && may_be_needed(piece));
        if (piece.kind != PIECE_DIRECTIVE)
            blank(goes_outside ? inside : outside, code, piece);
        else if (is_word(code_skip_blanks(source + (at - code) + 1), "include"))
            blank(inside, code, piece);
        at = piece.end;
    }
}

bool snippet_add_wrapped(Text *program, const char *source, const char *path)
{
    /* Not math.h, whose y1, round and log2 a slide may well define for itself. */
    static const char *const HEADERS[] = {"assert", "ctype", "limits", "stdbool", "stddef",
                                          "stdint", "stdio", "stdlib", "string"};
    source = skip_byte_order_mark(source);
    char *const code = code_of(source);
    const bool has_statements = last_piece(code, PIECE_STATEMENT) != NULL;
    char *const outside = must_copy_string(source), *const inside = must_copy_string(source);
    divide(source, code, outside, inside);
    for (size_t i = 0; i < COUNT_OF(HEADERS); i++)
        text_addf(program, "#include <%s.h>\n", HEADERS[i]);
    add_from_line_1(program, outside, path);
    text_add(program, "int main(int argc, char **argv) { (void)argc, (void)argv; {\n");
    add_from_line_1(program, inside, path);
    text_add(program, "} return 0; }\n");
    free(code);
    free(outside);
    free(inside);
    return has_statements;
}
