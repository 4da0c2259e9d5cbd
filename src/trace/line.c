#include "line.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "heapscope/base/arith.h"
#include "heapscope/trace/reader.h"

static const struct {
    const char *keyword, *form;
} SYNTAX[] = {
    [REQUEST_MALLOC] = {"a", "a ID SIZE"},
    [REQUEST_CALLOC] = {"c", "c ID COUNT SIZE"},
    [REQUEST_REALLOC] = {"r", "r ID SIZE [NEW_ID]"},
    [REQUEST_FREE] = {"f", "f ID"},
    [REQUEST_TOUCH] = {"w", "w ID SIZE"},
    [REQUEST_WRITE] = {"write", "write NAME OFFSET COUNT|\"text\""},
    [REQUEST_FORCE_FREE] = {"free!", "free! NAME"},
    [REQUEST_COMPACT] = {"compact", "compact"},
    [REQUEST_ASSIGN] = {"assign", "assign NAME SOURCE [OFFSET]"},
    [REQUEST_DECLARE] = {"declare", "declare [NAME]"},
};

typedef struct {
    const char *cursor;
    RequestKind kind;
    Word name, other_name; /* interned last, so that a bad line leaves no name behind */
    uint64_t size;
    Detail detail;
    LastSize *last;
    Error *error;
} Parser;

/* Text copied from a web page has no-break spaces, and DOS ends a file with Ctrl-Z. */
static size_t blank_length(const char *cursor)
{
    if (cursor[0] == '\xc2' && cursor[1] == '\xa0')
        return 2;
    return *cursor == ' ' || (*cursor >= '\t' && *cursor <= '\r') || *cursor == '\x1a';
}

static bool ends_line(const char *cursor)
{
    return !*cursor || *cursor == '#' || (cursor[0] == '/' && cursor[1] == '/');
}

const char *line_skip_blanks(const char *cursor)
{
    while (blank_length(cursor))
        cursor += blank_length(cursor);
    return cursor;
}

bool line_is_over(const char *cursor)
{
    return ends_line(line_skip_blanks(cursor));
}

/* The # of node#2 begins no comment. */
static const char *skip_ordinal(const char *word, const char *end)
{
    if (end == word || *end != '#' || (!isalpha((unsigned char)*word) && !strchr("_*", *word)))
        return end;
    const char *const after = end + 1 + strspn(end + 1, "0123456789");
    return after > end + 1 && (!*after || *after == ':' || blank_length(after)) ? after : end;
}

Word line_next_word(const char **cursor)
{
    const char *const start = line_skip_blanks(*cursor), *end = start;
    while (!ends_line(end) && !blank_length(end))
        end = skip_ordinal(start, end + 1);
    *cursor = end;
    Word word = {""};
    const size_t length = (size_t)(end - start), room = sizeof word.text - sizeof "...";
    memcpy(word.text, start, length < room ? length : room);
    if (length > room)
        memcpy(word.text + room, "...", sizeof "...");
    return word;
}

static bool find_kind(const char *word, RequestKind *kind)
{
    for (size_t i = 0; i < COUNT_OF(SYNTAX); i++) {
        if (strcasecmp(word, SYNTAX[i].keyword) == 0) {
            *kind = (RequestKind)i;
            return true;
        }
    }
    return false;
}

bool trace_is_keyword(const char *word)
{
    RequestKind kind;
    return find_kind(word, &kind) && kind <= REQUEST_FORCE_FREE;
}

bool line_is_request(const char *line)
{
    const Word first = line_next_word(&line);
    RequestKind kind;
    return find_kind(first.text, &kind) || string_equals(first.text, "and");
}

static bool take_word(Parser *parser, const char *what, Word *word)
{
    *word = line_next_word(&parser->cursor);
    return *word->text ||
           FAIL(parser->error, "the %s is missing: expected %s", what, SYNTAX[parser->kind].form);
}

static bool has_operand(const Parser *parser)
{
    return !line_is_over(parser->cursor) && !line_has_note(parser->cursor);
}

static bool take_number(Parser *parser, const char *what, uint64_t *value)
{
    Word word;
    return take_word(parser, what, &word) && number_parse(word.text, what, value, parser->error);
}

static bool take_size(Parser *parser)
{
    if (!parser->last->allowed || !line_is_over(parser->cursor))
        return take_number(parser, "size", &parser->size);
    parser->size = parser->last->size;
    parser->last->used = true;
    return true;
}

static bool take_elements(Parser *parser)
{
    Detail *const detail = &parser->detail;
    if (!take_number(parser, "count", &detail->count) ||
        !take_number(parser, "size", &detail->each))
        return false;
    return checked_multiply(detail->count, detail->each, &parser->size) ||
           FAIL(parser->error, "the count times the size does not fit in 64 bits");
}

static bool take_offset(Parser *parser, int64_t *offset)
{
    Word word;
    uint64_t distance;
    if (!take_word(parser, "offset", &word))
        return false;
    const bool negative = word.text[0] == '-' && word.text[1];
    if (!number_parse(word.text + negative, "offset", &distance, parser->error))
        return false;
    if (distance > INT64_MAX)
        return FAIL(parser->error, "the offset %s does not fit in 64 bits", word.text);
    *offset = negative ? -(int64_t)distance : (int64_t)distance;
    return true;
}

static bool take_source(Parser *parser, int64_t *offset)
{
    return take_word(parser, "source", &parser->other_name) &&
           (!has_operand(parser) || take_offset(parser, offset));
}

static bool take_bytes(Parser *parser)
{
    parser->cursor = line_skip_blanks(parser->cursor);
    if (*parser->cursor == '&') {
        parser->cursor++;
        parser->detail.stores_pointer = true;
        parser->size = STORED_POINTER_BYTES;
        return take_source(parser, &parser->detail.addend);
    }
    const bool taken = *parser->cursor == '"'
                           ? trace_parse_quoted(&parser->cursor, &parser->detail.bytes,
                                                &parser->size, parser->error)
                           : take_number(parser, "count", &parser->size);
    return taken &&
           (parser->size <= WRITE_MAX_BYTES ||
            FAIL(parser->error, "a write is at most %s, not %s",
                 number_of(WRITE_MAX_BYTES, "byte").text, number_grouped(parser->size).text));
}

static bool take_name(Parser *parser)
{
    parser->name = (Word){"NULL"};
    return parser->kind == REQUEST_COMPACT ||
           (parser->kind == REQUEST_DECLARE && !has_operand(parser)) ||
           take_word(parser, "name", &parser->name);
}

static bool take_operands(Parser *parser)
{
    switch (parser->kind) {
    case REQUEST_MALLOC:
    case REQUEST_TOUCH:
        return take_size(parser);
    case REQUEST_CALLOC:
        return take_elements(parser);
    case REQUEST_REALLOC:
        if (!take_size(parser))
            return false;
        if (has_operand(parser))
            parser->other_name = line_next_word(&parser->cursor);
        return true;
    case REQUEST_WRITE:
        return take_offset(parser, &parser->detail.offset) && take_bytes(parser);
    case REQUEST_ASSIGN:
        return take_source(parser, &parser->detail.offset);
    case REQUEST_COMPACT:
    case REQUEST_DECLARE:
    case REQUEST_FREE:
    case REQUEST_FORCE_FREE:
        break;
    }
    return true;
}

static bool take_end(Parser *parser)
{
    return line_is_over(parser->cursor) ||
           FAIL(parser->error, "expected nothing after %s, not '%s'", SYNTAX[parser->kind].form,
                line_next_word(&parser->cursor).text);
}

static bool intern(Names *names, const Word *word, NameId *name, Error *error)
{
    return names_intern(names, string_equals(word->text, "-1") ? "NULL" : word->text, name, error);
}

static bool needs_block(RequestKind kind)
{
    return kind != REQUEST_FREE && kind != REQUEST_FORCE_FREE && kind != REQUEST_COMPACT &&
           kind != REQUEST_DECLARE;
}

/* In `f p#2`, where there is a p but no p#2, the #2 is a comment. */
static void drop_comment(const Names *names, Word *word)
{
    Word stem = *word;
    char *const mark = strchr(stem.text, '#');
    NameId name;
    if (!mark || names_find(names, word->text, &name))
        return;
    *mark = '\0';
    if (names_find(names, stem.text, &name))
        *word = stem;
}

static bool make_request(Parser *parser, Names *names, Request *request)
{
    const RequestKind kind = parser->kind;
    Detail *const detail = &parser->detail;
    const bool has_notes = detail->site || detail->statement || detail->continues;
    if (!needs_block(kind) && kind != REQUEST_DECLARE && !has_notes)
        drop_comment(names, &parser->name);
    NameId first, other;
    if (!intern(names, &parser->name, &first, parser->error))
        return false;
    other = first;
    if (*parser->other_name.text && !intern(names, &parser->other_name, &other, parser->error))
        return false;
    const NameId name = kind == REQUEST_REALLOC ? other : first;
    if (name == NULL_NAME && needs_block(kind))
        return FAIL(parser->error, "expected the name of a block, not the null pointer, in %s",
                    SYNTAX[kind].form);
    if (kind == REQUEST_REALLOC || *parser->other_name.text)
        detail->source = kind == REQUEST_REALLOC ? first : other;
    *request = (Request){.size = parser->size, .name = name, .kind = kind & 0xFU};
    request->detail = has_notes || first != other || kind == REQUEST_CALLOC ||
                      kind == REQUEST_WRITE || kind == REQUEST_ASSIGN;
    return true;
}

static bool line_parse(Names *names, Sites *sites, const char *line, LastSize *last,
                       Request *request, Detail *detail, Error *error)
{
    Parser parser = {.cursor = line, .last = last, .error = error};
    *detail = (Detail){0};
    Word keyword = line_next_word(&parser.cursor);
    parser.detail.continues = string_equals(keyword.text, "and");
    if (parser.detail.continues)
        keyword = line_next_word(&parser.cursor);
    if (!find_kind(keyword.text, &parser.kind))
        return FAIL(error, "expected a request (a ID SIZE, r ID SIZE or f ID), not '%s'",
                    keyword.text);
    if (take_name(&parser) && take_operands(&parser) &&
        line_take_notes(&parser.cursor, sites, &parser.detail, error) && take_end(&parser) &&
        make_request(&parser, names, request)) {
        *detail = parser.detail;
        return true;
    }
    detail_free(&parser.detail);
    return false;
}

bool trace_parse_line(Names *names, const char *line, Request *request, Detail *detail,
                      Error *error)
{
    return line_parse(names, NULL, line, &(LastSize){0}, request, detail, error);
}

bool line_append(Trace *trace, const char *line, LastSize *last, Error *error)
{
    Request request;
    Detail detail;
    if (!line_parse(&trace->names, &trace->sites, line, last, &request, &detail, error))
        return false;
    detail.continues &= trace->requests.count > 0;
    return trace_append(trace, request, request.detail ? &detail : NULL, error);
}

bool trace_append_line(Trace *trace, const char *line, Error *error)
{
    return line_append(trace, line, &(LastSize){0}, error);
}
