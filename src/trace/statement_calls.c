/* The functions that a statement may call. */
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "heapscope/base/arith.h"
#include "statement_reader.h"

static bool read_size(StatementReader *reader, const char *what, const char *ending, uint64_t *size)
{
    Parser *parser = &reader->parser;
    const bool is_bare =
        parser_peek(parser, 0).kind == TOKEN_NUMBER && token_is(parser_peek(parser, 1), ending);
    Value value;
    reader->needs_text |= !is_bare;
    if (!parser_expression(parser, &value))
        return false;
    if (value.type.depth)
        return FAIL(parser->error, "the %s must be a number, not a pointer", what);
    if (value_is_negative(&value))
        return FAIL(parser->error,
                    "the %s cannot be negative: %" PRId64 ". C would make it %" PRIu64
                    ", as a cast to size_t does here.",
                    what, (int64_t)value.bits, value.bits);
    /* n * 1.5 is cut to a whole number, as in C, but a bare 1.5 is a slip. */
    if (is_bare && value.real != floor(value.real))
        return FAIL(parser->error, "expected a whole number for the %s, not %g", what, value.real);
    if (!parser_cast(parser, &value, type_basic(TYPE_ULONG)))
        return false;
    *size = value.bits;
    return parser_expect(&reader->parser, ending);
}

/* The next argument without its blanks, which may be a name such as list->next or node#2. */
static size_t spell_argument(const Parser *parser, Label *word)
{
    size_t count = 0;
    *word = (Label){""};
    for (Token token;
         (token = parser_peek(parser, count)).kind != TOKEN_END && !token_is_among(token, ", )");
         count++)
        *word = label_format("%s%s", word->text, token_label(token).text);
    return count;
}

static bool find_word(StatementReader *reader, const char *word, NameId *name)
{
    const bool is_address = word[0] == '0' && tolower((unsigned char)word[1]) == 'x';
    if (reader->host)
        return reader->host->find_word(reader->host->context, word, name, reader->parser.error);
    if (is_address)
        return FAIL(reader->parser.error, "a file must name the pointer, not its address %s", word);
    return names_find(&reader->trace->names, word, name) || string_equals(word, "0") ||
           FAIL(reader->parser.error, "unknown name '%s'", word);
}

static bool find_value(StatementReader *reader, const Value *pointer, NameId *name)
{
    Error *error = reader->parser.error;
    if (pointer->origin == FROM_LITERAL || pointer->origin == FROM_STACK)
        return FAIL(error, "%s is not in the heap: malloc did not return it",
                    value_outside_name(pointer));
    if (value_is_null(pointer))
        return true;
    if (!pointer->type.depth)
        return FAIL(error, "expected a pointer, not %s", type_label(pointer->type).text);
    if (pointer->origin == FROM_NAME && !pointer->bits)
        return statement_intern(reader, pointer->name.text, name);
    if (reader->host)
        return reader->host->find_value(reader->host->context, *pointer, name, error);
    return !reader->requests || FAIL(error, "in a file, free and realloc take a pointer's name, "
                                            "without an offset");
}

static bool read_passed(StatementReader *reader, const char *ending, NameId *name)
{
    Parser *parser = &reader->parser;
    const Token first = parser_peek(parser, 0);
    Label word;
    Value pointer;
    const size_t count = spell_argument(parser, &word);
    const bool is_null = string_equals(word.text, "NULL") || string_equals(word.text, "-1");
    const bool is_word = count == 1 ? first.kind == TOKEN_WORD || first.kind == TOKEN_NUMBER
                                    : names_find(&reader->trace->names, word.text, name);
    const Identifier *declared = identifiers_find(parser->scope.identifiers, word.text);
    *name = NULL_NAME;
    if (is_null || (is_word && !declared)) {
        parser->next += count;
        return (is_null || !reader->requests || find_word(reader, word.text, name)) &&
               parser_expect(&reader->parser, ending);
    }
    return parser_expression(parser, &pointer) && find_value(reader, &pointer, name) &&
           parser_expect(&reader->parser, ending);
}

static bool read_string(StatementReader *reader, const char **string)
{
    Value value;
    if (!parser_expression(&reader->parser, &value))
        return false;
    *string = value_string(&value);
    if (!*string)
        return FAIL(reader->parser.error,
                    "what is copied must be a string literal, or a name for one: a statement "
                    "cannot read from the heap. " ADVICE_TO_RECORD);
    return parser_expect(&reader->parser, ")");
}

static Label unused_name(const StatementReader *reader)
{
    if (reader->host)
        return reader->host->unused_name(reader->host->context);
    NameId name;
    uint32_t number = names_count(&reader->trace->names);
    while (names_find(&reader->trace->names, names_stock(number).text, &name) ||
           identifiers_find(reader->trace->identifiers, names_stock(number).text))
        number++;
    return names_stock(number);
}

static bool emit_block(StatementReader *reader, const char *target, Request request,
                       const Detail *detail, Label *holder)
{
    if (!target)
        reader->unused_name = unused_name(reader);
    *holder = target ? label_format("%s", target) : reader->unused_name;
    if (!statement_intern(reader, holder->text, &request.name))
        return false;
    statement_emit(reader, request, detail);
    return true;
}

static bool read_malloc(StatementReader *reader, const char *target, Label *holder)
{
    Request request = {.kind = REQUEST_MALLOC};
    return read_size(reader, "size", ")", &request.size) &&
           emit_block(reader, target, request, NULL, holder);
}

static bool read_calloc(StatementReader *reader, const char *target, Label *holder)
{
    Request request = {.kind = REQUEST_CALLOC};
    Detail detail = {0};
    if (!read_size(reader, "count", ",", &detail.count) ||
        !read_size(reader, "size", ")", &detail.each))
        return false;
    if (!checked_multiply(detail.count, detail.each, &request.size))
        return FAIL(reader->parser.error, "count times size does not fit in 64 bits. That is what "
                                          "calloc checks, and malloc(n * size) does not.");
    return emit_block(reader, target, request, &detail, holder);
}

static bool read_realloc(StatementReader *reader, const char *target, Label *holder)
{
    Request request = {.kind = REQUEST_REALLOC};
    Detail detail = {0};
    if (!read_passed(reader, ",", &detail.source) || !read_size(reader, "size", ")", &request.size))
        return false;
    if (target || detail.source == NULL_NAME)
        return emit_block(reader, target, request, &detail, holder);
    request.name = detail.source;
    statement_emit(reader, request, &detail);
    return true;
}

static bool read_strdup(StatementReader *reader, const char *target, Label *holder)
{
    const char *string;
    if (!read_string(reader, &string))
        return false;
    const Request request = {.kind = REQUEST_MALLOC, .size = strlen(string) + 1};
    return emit_block(reader, target, request, NULL, holder) &&
           statement_emit_write(reader, &(Value){.origin = FROM_NAME, .name = *holder}, string, 0,
                                request.size);
}

static bool read_free(StatementReader *reader)
{
    Request request = {.kind = REQUEST_FREE};
    if (token_is(reader->parser.tokens.items[reader->parser.next - 2], "!"))
        request.kind = REQUEST_FORCE_FREE;
    if (!read_passed(reader, ")", &request.name))
        return false;
    statement_emit(reader, request, NULL);
    return true;
}

static bool read_strcpy(StatementReader *reader)
{
    Value where;
    const char *string;
    return parser_expression(&reader->parser, &where) && parser_expect(&reader->parser, ",") &&
           read_string(reader, &string) &&
           statement_emit_write(reader, &where, string, 0, strlen(string) + 1);
}

static bool read_memset(StatementReader *reader)
{
    Parser *parser = &reader->parser;
    Value where, filler;
    uint64_t size;
    return parser_expression(parser, &where) && parser_expect(&reader->parser, ",") &&
           parser_expression(parser, &filler) &&
           parser_cast(parser, &filler, type_basic(TYPE_INT)) &&
           parser_expect(&reader->parser, ",") && read_size(reader, "size", ")", &size) &&
           statement_emit_write(reader, &where, NULL, (char)filler.bits, size);
}

typedef struct {
    const char *name, *usage;
    size_t argument_count;
    /* One of the two reads the arguments. `target` is NULL if the result is not assigned. */
    bool (*allocate)(StatementReader *reader, const char *target, Label *holder);
    bool (*act)(StatementReader *reader);
} Function;

static const Function FUNCTIONS[] = {
    {"malloc", "p = malloc(SIZE), or malloc SIZE", 1, read_malloc, NULL},
    {"calloc", "p = calloc(COUNT, SIZE), or calloc COUNT SIZE", 2, read_calloc, NULL},
    {"realloc", "p = realloc(p, SIZE), or realloc p SIZE", 2, read_realloc, NULL},
    {"strdup", "s = strdup(\"text\")", 1, read_strdup, NULL},
    {"free", "free(p), free p, or free ADDRESS", 1, NULL, read_free},
    {"strcpy", "strcpy(p, \"text\")", 2, NULL, read_strcpy},
    {"memset", "memset(p, BYTE, SIZE)", 3, NULL, read_memset},
};

/* Courses call their own malloc mm_malloc, mymalloc or Malloc. NULL for any other function. */
static const Function *function_at(const Parser *parser, size_t ahead)
{
    static const char *const prefixes[] = {"", "mm_", "my", "my_", "x"};
    const Label word = token_label(parser_peek(parser, ahead));
    const bool is_forced = token_is(parser_peek(parser, ahead + 1), "!");
    if (!token_is(parser_peek(parser, ahead + 1 + is_forced), "("))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        for (size_t j = 0; string_starts_with(word.text, prefixes[i]) && j < COUNT_OF(FUNCTIONS);
             j++)
            if (strcasecmp(word.text + strlen(prefixes[i]), FUNCTIONS[j].name) == 0)
                return !is_forced || FUNCTIONS[j].act == read_free ? &FUNCTIONS[j] : NULL;
    return NULL;
}

size_t statement_find_closing(const Parser *parser, size_t ahead, size_t *commas)
{
    for (size_t depth = 0;; ahead++) {
        const Token token = parser_peek(parser, ahead);
        depth = depth + token_is(token, "(") - token_is(token, ")");
        *commas += depth == 1 && token_is(token, ",");
        if (!depth || token.kind == TOKEN_END)
            return ahead;
    }
}

/* Moves past the function's name and bracket, if it is given the right number of arguments. */
static bool open_call(Parser *parser, const Function *function)
{
    size_t commas = 0;
    parser->next++;
    parser_accept(parser, "!");
    if (statement_find_closing(parser, 0, &commas) == 1 || commas + 1 != function->argument_count)
        return FAIL(parser->error, "usage: %s", function->usage);
    return parser_expect(parser, "(");
}

static size_t length_of_cast(const Parser *parser)
{
    size_t commas = 0;
    const bool is_cast = token_is(parser_peek(parser, 0), "(") && parser_sees_type(parser, 1);
    return is_cast ? statement_find_closing(parser, 0, &commas) + 1 : 0;
}

bool statement_sees_allocation(const StatementReader *reader)
{
    const Function *function = function_at(&reader->parser, length_of_cast(&reader->parser));
    return function && function->allocate;
}

bool statement_allocation(StatementReader *reader, const char *target, Value *result)
{
    Parser *parser = &reader->parser;
    const Function *function = function_at(parser, length_of_cast(parser));
    *result = (Value){.origin = FROM_NAME};
    result->type = type_pointer_to(function->allocate == read_strdup ? TYPE_CHAR : TYPE_VOID);
    if (length_of_cast(parser) && !parser_bracketed_type(parser, &result->type))
        return false;
    if (!type_is_pointer(result->type))
        return FAIL(parser->error, "%s returns a pointer, which %s cannot hold: is a * missing?",
                    function->name, type_label(result->type).text);
    if (!open_call(parser, function) || !function->allocate(reader, target, &result->name))
        return false;
    return !token_is_among(parser_peek(parser, 0), "+ - [") ||
           FAIL(parser->error,
                "assign what %s returns to a pointer first, and then count from that",
                function->name);
}

bool statement_sees_action(const StatementReader *reader)
{
    const Function *function = function_at(&reader->parser, 0);
    return function && function->act;
}

bool statement_action(StatementReader *reader)
{
    const Function *function = function_at(&reader->parser, 0);
    return open_call(&reader->parser, function) && function->act(reader);
}
