#include "heapscope/repl/parse.h"

#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/text.h"
#include "heapscope/cexpr/token.h"

#define SPACE " \t"
#define WORD "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

static const char *skip(const char *at, const char *characters)
{
    return at + strspn(at, characters);
}

bool parse_is_comment(const char *at)
{
    return at[0] == '#' || string_starts_with(at, "// ");
}

void parse_add_trimmed(Text *text, const char *start, const char *end)
{
    static const char no_break_space[] = "\xC2\xA0";
    for (bool quoted = false; start < end; start++) {
        const bool is_hard_space = !quoted && string_starts_with(start, no_break_space);
        quoted ^= *start == '"';
        text_add_bytes(text, is_hard_space ? " " : start, 1);
        start += is_hard_space;
    }
    while (text->length && strchr(SPACE, text->bytes[text->length - 1]))
        text->bytes[--text->length] = '\0';
}

const char *parse_start_of_command(const char *line)
{
    Token token = token_first(line);
    while (token_is(token, ";"))
        token = token_after(token);
    return token.start;
}

const char *parse_end_of_command(const char *line)
{
    const char *at = line;
    for (bool quoted = false; *at; at++) {
        if (!quoted &&
            (*at == ';' || (parse_is_comment(at) && (at == line || strchr(SPACE, at[-1])))))
            break;
        if (quoted && at[0] == '\\' && at[1])
            at++;
        else if (!quoted && at[0] == '\'' && at[1] && at[2] == '\'')
            at += 2;
        else if (*at == '"')
            quoted = !quoted;
    }
    return at;
}

static Label label_of(const char *start, size_t length)
{
    return label_format("%.*s", (int)min_u64(length, sizeof(Label)), start);
}

static bool is_c_type(const char *word, size_t length)
{
    static const char *const types[] = {"char",   "short", "int",      "long",   "float",
                                        "double", "void",  "unsigned", "struct", "const"};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strlen(types[i]) == length && strncmp(types[i], word, length) == 0)
            return true;
    return word[length + strspn(word + length, SPACE)] == '*';
}

/* If the command starts "p =", or "int *p =", takes that and returns what follows. */
static const char *take_target(const char *command, Label *target)
{
    const char *equals = skip(command, WORD SPACE "*"), *end = equals;
    while (end > command && strchr(SPACE, end[-1]))
        end--;
    const char *start = end;
    while (start > command && strchr(WORD, start[-1]))
        start--;
    /* Without a type in front, "set fit=best" would assign to fit. */
    if (*equals != '=' || start == end ||
        (start > command && !is_c_type(command, strspn(command, WORD))))
        return command;
    *target = label_of(start, (size_t)(end - start));
    const char *value = skip(equals + 1, SPACE);
    const char *cast_end = *value == '(' ? skip(value + 1, WORD SPACE "*") : value;
    return *cast_end == ')' ? skip(cast_end + 1, SPACE) : value;
}

Statement parse_statement(const char *command)
{
    Statement statement = {0};
    statement.name_start = take_target(skip(command, SPACE), &statement.target);
    const bool may_have_format = statement.name_start[0] != '/'; /* as x/8gx has */
    const size_t length = strcspn(statement.name_start, may_have_format ? SPACE "(!;/" : SPACE);
    statement.name = label_of(statement.name_start, length);
    statement.is_forced = statement.name_start[length] == '!';
    statement.rest = skip(statement.name_start + length + statement.is_forced, SPACE);
    return statement;
}

void parse_split(const char *text, const char *separators, Words *words)
{
    while (*(text = skip(text, separators))) {
        Text piece = {0};
        const char *start = skip(text, SPACE);
        text += strcspn(text, separators);
        parse_add_trimmed(&piece, start, text);
        if (piece.length)
            words_add(words, text_string(&piece));
        text_free(&piece);
    }
}

bool parse_ratio(const char *word, double *ratio, Error *error)
{
    char *end;
    const double value = strtod(word, &end);
    const bool is_percent = string_equals(end, "%");
    *ratio = is_percent ? value / 100 : value;
    if (end == word || (*end && !is_percent) || !(*ratio >= 0 && *ratio <= 1))
        return FAIL(error, "expected a ratio such as 0.5 or 50%%, not '%.60s'", word);
    return true;
}
