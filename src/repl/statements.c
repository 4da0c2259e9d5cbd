/* C at the prompt, and requests in words, which are turned into C. */
#include <string.h>
#include <strings.h>

#include "heapscope/repl/commands.h"
#include "heapscope/repl/parse.h"
#include "heapscope/trace/statement.h"
#include "requests.h"

static const char *const ALLOCATOR_CALLS[] = {"malloc", "free", "calloc", "realloc", NULL};

/* How many arguments malloc or one of its three kin takes. 0 for any other token. */
static size_t argument_count(Token token)
{
    for (size_t i = 0; ALLOCATOR_CALLS[i]; i++)
        if (strcasecmp(token_label(token).text, ALLOCATOR_CALLS[i]) == 0)
            return 1 + i / 2;
    return 0;
}

bool session_is_c(Session *session, const char *line)
{
    const Token first = token_first(line);
    if (statement_is_assignment(line) || argument_count(first))
        return true;
    if (command_find(session, token_label(first).text) || !statement_is_c(line))
        return false;
    if (first.kind != TOKEN_WORD || token_after(first).kind != TOKEN_WORD ||
        token_is_reserved(first))
        return true;
    /* "word w = 0" has the shape of "ste fit=best". */
    const Identifiers *identifiers = statement_identifiers(
        &session->timeline.trace, (size_t)timeline_position(&session->timeline));
    return identifiers_find(identifiers, token_label(first).text) ||
           identifiers_find_macro(identifiers, token_label(first).text);
}

/* In words, 010 is ten. */
static const char *without_leading_zeros(const char *word)
{
    while (word[0] == '0' && word[1] >= '0' && word[1] <= '9')
        word++;
    return word;
}

/* From "p = calloc 4 8" to "p = calloc(4, 8)". Anything else stays as it is. */
static void add_as_c(Text *text, const char *typed)
{
    Token name = token_first(typed);
    for (Token before = token_first("=");
         name.kind != TOKEN_END && !(argument_count(name) && token_is_among(before, "= )"));
         name = token_after(name))
        before = name;
    Token first = token_after(name);
    if (token_is(first, "!"))
        first = token_after(first);
    if (name.kind == TOKEN_END || token_is_among(first, "( =") ||
        token_is(token_first(typed), "#")) {
        text_add(text, typed);
        return;
    }
    Words arguments = {0};
    Text operands = {0};
    text_add_bytes(&operands, first.start, (size_t)(tokens_end(first) - first.start));
    const char *const rest = text_string(&operands);
    const bool has_operators = strpbrk(rest, "+-*/");
    parse_split(rest,
                strchr(rest, ',') || (argument_count(name) == 1 && has_operators) ? "," : " \t",
                &arguments);
    parse_add_trimmed(text, typed, first.start);
    text_add(text, "(");
    for (size_t i = 0; i < arguments.count; i++)
        text_addf(text, "%s%s", i ? ", " : "", without_leading_zeros(arguments.items[i]));
    text_add(text, ")");
    words_free(&arguments);
    text_free(&operands);
}

/* For "fit = best" and "p = maloc(8)", there is something better to say. */
static void improve_error(const char *text, Error *error)
{
    const Statement words = parse_statement(text);
    const Setting *setting = setting_find(words.target.text, NULL);
    if (setting && token_first(text).start == strstr(text, words.target.text) && !*words.rest) {
        error_format(error, "%s is a setting: try set %s %.60s", setting->name, setting->name,
                     words.name.text[0] ? words.name.text : setting->choices[1]);
        return;
    }
    Words calls = {0};
    words_add_all(&calls, ALLOCATOR_CALLS);
    const Token name = token_first(words.name.text);
    const char *nearest = words_nearest(&calls, words.name.text);
    if (nearest && *words.rest && !argument_count(name) && !token_is_among(name, "alloca valloc") &&
        strstr(error->message, words.name.text) && !strstr(words.name.text, nearest))
        error_format(error, "unknown function '%s'. Did you mean '%s'?", words.name.text, nearest);
    words_free(&calls);
}

static bool mentions(const char *statement, const char *word)
{
    Token token = token_first(statement);
    while (token.kind != TOKEN_END && !token_is(token, word))
        token = token_after(token);
    return token.kind != TOKEN_END;
}

/* Later requests have their sizes and offsets already, so their C must go on meaning the same. */
static bool check_declared(const Session *session, const Identifier *declared, Error *error)
{
    const Trace *trace = &session->timeline.trace;
    const char *word = declared->name.text;
    NameId name;
    if (declared->kind != IDENTIFIER_POINTER && declared->kind != IDENTIFIER_NO_MACRO &&
        session_find_name(session, word, &name) &&
        timeline_pointer(&session->timeline, name).state == POINTER_LIVE)
        return FAIL(error, "%s points to a block, so it cannot be declared as something else",
                    word);
    for (size_t i = (size_t)timeline_position(&session->timeline);
         i < trace->requests.count && trace->details.count; i++) {
        const char *later = trace_detail(trace, trace->requests.items[i]).statement;
        if (later && mentions(later, word))
            return FAIL(error,
                        "request %zu uses %s, and would not change with it. To change %s, goto end "
                        "first.",
                        i + 1, word, word);
    }
    return true;
}

static bool check_declarations(const Session *session, Error *error)
{
    const Identifier *declared;
    for (size_t i = 0; (declared = identifiers_recent(session->timeline.trace.identifiers, i)); i++)
        if (!check_declared(session, declared, error))
            return false;
    return true;
}

bool run_statement(Session *session, const Call *call, Error *error)
{
    const StatementHost host = {session, session_has_pointer, session_find_passed,
                                session_find_pointer, session_unused_name};
    StatementRequests requests = {0};
    Text text = {0};
    add_as_c(&text, call->rest);
    bool is_done =
        statement_parse(&session->timeline.trace, (size_t)timeline_position(&session->timeline),
                        text.bytes, &host, &requests, error);
    if (!is_done)
        improve_error(call->rest, error);
    is_done = is_done && check_declarations(session, error) &&
              session_insert(session, requests.items, requests.count, error);
    statement_requests_free(&requests);
    text_free(&text);
    return is_done;
}
