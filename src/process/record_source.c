#include "record_source.h"

#include <string.h>

#include "heapscope/base/must.h"
#include "heapscope/trace/names.h"

static bool is_escaped_line_end(const char *at)
{
    return string_starts_with(at, "\\\n") || string_starts_with(at, "\\\r\n");
}

static size_t line_comment_length(const char *start)
{
    const char *at = start;
    while (*at && *at != '\n')
        at += is_escaped_line_end(at) ? strcspn(at, "\n") + 1 : 1;
    return (size_t)(at - start);
}

/* Of the comment or the quoted text at `at`; 0 if there is none. */
static size_t inert_length(const char *at)
{
    if (string_starts_with(at, "//"))
        return line_comment_length(at);
    if (string_starts_with(at, "/*")) {
        const char *const end = strstr(at + 2, "*/");
        return end ? (size_t)(end - at) + 2 : strlen(at);
    }
    if (*at != '"' && *at != '\'')
        return 0;
    size_t length = 1;
    while (at[length] && at[length] != *at && at[length] != '\n')
        length += at[length] == '\\' && at[length + 1] ? 2 : 1;
    return length + (at[length] == *at);
}

static size_t directive_length(const char *start)
{
    const char *at = start;
    while (*at && *at != '\n') {
        const size_t inert = inert_length(at);
        at += inert ? inert : is_escaped_line_end(at) ? strcspn(at, "\n") + 1 : 1;
    }
    return (size_t)(at - start);
}

char *code_of(const char *source)
{
    char *const code = must_copy_string(source);
    for (char *at = code; *at;) {
        const size_t length = *at == '#' ? directive_length(at) : inert_length(at);
        for (size_t i = *at != '/'; i < length; i++)
            at[i] = at[i] == '\n' ? '\n' : ' ';
        at += length ? length : 1;
    }
    return code;
}

size_t code_word_length(const char *code)
{
    size_t length = 0;
    while (is_word_character(code[length]))
        length++;
    return length;
}

bool code_word_is(const char *code, const char *const *words)
{
    const size_t length = code_word_length(code);
    for (; *words; words++)
        if (strlen(*words) == length && strncmp(code, *words, length) == 0)
            return true;
    return false;
}

const char *code_skip_blanks(const char *code)
{
    while (isspace((unsigned char)*code))
        code++;
    return code;
}

static const char *const RETURNS_BLOCK[] = {
    "malloc",  "calloc", "realloc",  "reallocarray", "aligned_alloc", "memalign", "valloc",
    "strndup", "strdup", "realpath", "getcwd",       "wcsdup",        NULL};
static const char *const TAKES_ADDRESS[] = {"getline", "getdelim", "asprintf", "posix_memalign",
                                            NULL};

/* These three go backwards: `end` is just past the text in question, which starts at `code`. */

static const char *before_blanks(const char *code, const char *end)
{
    while (end > code && isspace((unsigned char)end[-1]))
        end--;
    return end;
}

static const char *before_brackets(const char *code, const char *end)
{
    int depth = 0;
    do {
        end--;
        depth += (*end == ')' || *end == ']') - (*end == '(' || *end == '[');
    } while (depth > 0 && end > code);
    return end;
}

/* Such as list->items[i], or (*head)->next. */
static const char *before_place(const char *code, const char *end)
{
    for (bool is_whole = false;;) {
        const char *at = before_blanks(code, end);
        if (at == code)
            return end;
        const bool is_arrow = at - code > 1 && at[-2] == '-' && at[-1] == '>';
        if (is_arrow || at[-1] == '.') {
            end = at - 1 - is_arrow;
            is_whole = false;
        } else if (!is_whole && (at[-1] == ']' || at[-1] == ')')) {
            is_whole = at[-1] == ')';
            end = before_brackets(code, at);
        } else if (!is_whole && is_word_character(at[-1])) {
            for (end = at; end > code && is_word_character(end[-1]);)
                end--;
            is_whole = true;
        } else {
            return end;
        }
    }
}

/* As it is written if a trace can hold that, and else its last identifier outside any [ ]. */
static Label name_from(const char *start, const char *end)
{
    Text whole = {0};
    Label name = {""};
    int depth = 0;
    for (const char *at = start; at < end; at++) {
        if (!isspace((unsigned char)*at))
            text_add_bytes(&whole, at, 1);
        depth += (*at == '[') - (*at == ']');
        if (depth == 0 && is_word_character(*at) && (at == start || !is_word_character(at[-1])))
            name = label_format("%.*s", (int)code_word_length(at), at);
    }
    if (names_is_word(text_string(&whole)))
        name = label_format("%s", text_string(&whole));
    text_free(&whole);
    return name;
}

/* The star of `*out = ...` belongs to the name, and that of `char *p = ...` does not. */
static Label name_before(const char *code, const char *equals)
{
    const char *const place = before_place(code, equals), *stars = place;
    while (stars > code && stars[-1] == '*')
        stars--;
    const char *const before = before_blanks(code, stars);
    const bool starts_line = memchr(before, '\n', (size_t)(stars - before)) != NULL;
    const bool is_statement =
        before == code || strchr(";{()", before[-1]) || (before[-1] == '}' && starts_line);
    return name_from(is_statement ? stars : place, equals);
}

static bool is_assignment(const char *code, const char *at)
{
    return *at == '=' && at[1] != '=' && at > code && !strchr("=!<>+-*/%&|^", at[-1]);
}

static Label name_for_call(const char *code, const char *call)
{
    if (code_word_is(call, TAKES_ADDRESS)) {
        const char *const comma = call + strcspn(call, ",;"), *start = call + strcspn(call, "&,;");
        return start < comma ? name_from(start + 1, comma) : (Label){""};
    }
    const char *at = before_blanks(code, call);
    while (at > code && (at[-1] == ')' || at[-1] == '(')) /* casts */
        at = before_blanks(code, at[-1] == ')' ? before_brackets(code, at) : at - 1);
    return at > code && is_assignment(code, at - 1) ? name_before(code, at - 1) : (Label){""};
}

Label code_assigned_name(const char *code, unsigned line, size_t rank, size_t count)
{
    const char *at = code, *call = NULL, *equals = NULL;
    for (; line > 1 && *at; at++)
        line -= *at == '\n';
    size_t calls = 0, assignments = 0;
    for (; *at && *at != '\n'; at += is_word_character(*at) ? code_word_length(at) : 1) {
        const bool is_call = (code_word_is(at, RETURNS_BLOCK) || code_word_is(at, TAKES_ADDRESS)) &&
                             *code_skip_blanks(at + code_word_length(at)) == '(';
        if (is_call && calls++ == rank)
            call = at;
        if (is_assignment(code, at) && assignments++ == 0)
            equals = at;
    }
    if (call && calls == count)
        return name_for_call(code, call);
    /* The call is inside a macro. */
    return calls == 0 && assignments == 1 && count == 1 ? name_before(code, equals) : (Label){""};
}
