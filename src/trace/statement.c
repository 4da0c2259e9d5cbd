#include "heapscope/trace/statement.h"

#include <string.h>

#include "statement_reader.h"

static bool is_directive(Token first)
{
    const Token word = token_after(first);
    return token_is(first, "#") && word.start == first.start + 1 &&
           token_is_among(word, "define undef ifdef ifndef");
}

bool statement_is_assignment(const char *line)
{
    const Token first = token_first(line), second = token_after(first);
    const bool is_attached = second.start == first.start + first.length;
    return (first.kind == TOKEN_WORD || first.kind == TOKEN_NUMBER) &&
           (token_is_among(second, "= += -= *= /= %= &= |= ^= <<= >>= ->") ||
            (is_attached && token_is_among(second, "[ ++ --")));
}

bool statement_is_c(const char *line)
{
    const Token first = token_first(line);
    Token next = token_after(first);
    if (is_directive(first) || token_is_among(first, "* ( ++ -- { }") || token_is_reserved(first) ||
        statement_is_assignment(line) || string_starts_with(line + strspn(line, " \t"), "/*"))
        return true;
    if (first.kind != TOKEN_WORD)
        return false;
    if (token_is_among(next, "( ++ --") ||
        (token_is(next, "!") && token_is(token_after(next), "(")))
        return true;
    if (token_is(next, ".") && next.start == first.start + first.length)
        return strchr(line, '=');
    /* A declaration with a type of the user's: "Node *n", or "word w = 0". */
    const bool has_star = token_is(next, "*");
    while (token_is(next, "*"))
        next = token_after(next);
    const Token after = token_after(next);
    return !token_is_among(first, "a c r f w A C R F W") && next.kind == TOKEN_WORD &&
           (token_is_among(after, "= ;") ||
            (has_star && (after.kind == TOKEN_END || token_is_among(after, ", [ ("))));
}

const char *statement_end(const char *line)
{
    const char *end = line;
    const bool takes_whole_line = is_directive(token_first(line));
    for (Token token = token_first(line); token.kind != TOKEN_END; token = token_after(token)) {
        const bool is_comment = token_is(token, "#") && (token.start > end || end == line);
        if (!takes_whole_line && (token_is(token, ";") || is_comment))
            return token.start;
        end = token.start + token.length;
    }
    return end + strlen(end);
}

static bool is_pointer(const void *context, const char *word)
{
    const StatementReader *reader = context;
    NameId name;
    return reader->host ? reader->host->is_pointer(reader->host->context, word)
                        : names_find(&reader->trace->names, word, &name);
}

static bool read_text(StatementReader *reader, const char *text, Error *error)
{
    Identifiers *identifiers = reader->trace->identifiers;
    if (is_directive(token_first(text)))
        return macro_directive(identifiers, text, error);
    const Scope scope = {.identifiers = identifiers, .context = reader, .is_pointer = is_pointer};
    const bool is_read = parser_open(&reader->parser, text, scope, error) &&
                         statement_read(reader) && parser_expect_end(&reader->parser);
    parser_close(&reader->parser);
    return is_read;
}

const Identifiers *statement_identifiers(Trace *trace, size_t position)
{
    if (!trace->identifiers)
        trace->identifiers = identifiers_new();
    size_t at = position < trace->identifiers_position ? position : trace->identifiers_position;
    identifiers_set_time(trace->identifiers, at);
    for (; at < position && trace->details.count; at++) {
        const Request request = trace->requests.items[at];
        const char *text = request.detail ? trace_detail(trace, request).statement : NULL;
        StatementReader reader = {.trace = trace};
        Error ignored; /* a statement that a file has wrong declares nothing from there on */
        if (!text)
            continue;
        identifiers_set_time(trace->identifiers, at);
        read_text(&reader, text, &ignored);
    }
    identifiers_set_time(trace->identifiers, position);
    trace->identifiers_position = position;
    return trace->identifiers;
}

/* Without the comments around it. */
static char *copy_text(const StatementReader *reader, const char *text)
{
    const Token first = token_first(text);
    Text copy = {0};
    if (reader->unused_name.text[0])
        text_addf(&copy, "%s = ", reader->unused_name.text);
    text_add_bytes(&copy, first.start, (size_t)(tokens_end(first) - first.start));
    return copy.bytes;
}

bool statement_parse(Trace *trace, size_t position, const char *text, const StatementHost *host,
                     StatementRequests *requests, Error *error)
{
    StatementReader reader = {.trace = trace, .host = host, .requests = requests};
    const Identifiers *identifiers = statement_identifiers(trace, position);
    if (!read_text(&reader, text, error))
        return false;
    if (!requests->count)
        statement_emit(&reader, (Request){.kind = REQUEST_DECLARE, .name = NULL_NAME}, NULL);
    if (reader.needs_text || identifiers_recent(identifiers, 0)) {
        requests->items[0].request.detail = 1;
        requests->items[0].detail.statement = copy_text(&reader, text);
    }
    return true;
}

void statement_requests_free(StatementRequests *requests)
{
    for (size_t i = 0; i < requests->count; i++)
        detail_free(&requests->items[i].detail);
    ARRAY_FREE(*requests);
}

static bool append_statement(Trace *trace, const char *text, Error *error)
{
    StatementRequests requests = {0};
    bool is_added = statement_parse(trace, trace->requests.count, text, NULL, &requests, error);
    for (size_t i = 0; is_added && i < requests.count; i++) {
        StatementRequest *each = &requests.items[i];
        is_added =
            trace_append(trace, each->request, each->request.detail ? &each->detail : NULL, error);
        each->detail = (Detail){0};
    }
    statement_requests_free(&requests);
    return is_added;
}

bool statement_append_line(Trace *trace, const char *line, Error *error)
{
    Text text = {0};
    bool is_added = true;
    for (bool has_more = true; is_added && has_more; text_clear(&text)) {
        const char *end = statement_end(line);
        text_add_bytes(&text, line, (size_t)(end - line));
        is_added = token_first(text_string(&text)).kind == TOKEN_END ||
                   append_statement(trace, text_string(&text), error);
        has_more = *end == ';';
        line = end + has_more;
    }
    text_free(&text);
    return is_added;
}
