#include "heapscope/trace/reader.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "dialect.h"
#include "directive.h"
#include "heapscope/base/arith.h"
#include "heapscope/trace/statement.h"
#include "line.h"
#include "log.h"
#include "pointer_states.h"
#include "preamble.h"

enum { LONGEST_QUOTED = 60, DIGITS_THAT_FIT = 19, USUAL_LINE_BYTES = 9 };

typedef struct {
    Trace *trace;
    Input *input;
    Error *error;
    Words *warnings;
    Preamble preamble;
    Dialect dialect;
    Log log;
    LastSize last;
    PointerStates pointers;
    bool has_statements;
    Words defines; /* comments, unless a statement comes */
    WarningCount missing_sizes, stray_frees;
} Reader;

static inline void remember_size(Reader *reader, Request request)
{
    if (request.kind == REQUEST_MALLOC || request.kind == REQUEST_REALLOC)
        reader->last =
            (LastSize){.allowed = reader->preamble.number_count > 0, .size = request.size};
}

static bool blame_line(Reader *reader, const char *line)
{
    line = line_skip_blanks(line);
    error_prefix(reader->error, "%.400s:%" PRIu64 ": '%.*s%s': ", input_name(reader->input),
                 input_line_number(reader->input), LONGEST_QUOTED, line,
                 strlen(line) > LONGEST_QUOTED ? "..." : "");
    return false;
}

/* Such as "a p 24", which can be nothing but a request. Asking this first saves half the time. */
static bool is_usual(const char *line)
{
    return *line && strchr("acrfw", *line) && line[1] == ' ' && isalnum((unsigned char)line[2]);
}

static bool take_one_request(Reader *reader, const char *line, uint64_t line_number)
{
    Trace *const trace = reader->trace;
    const uint32_t known = names_count(&trace->names);
    reader->last.used = false;
    if (!is_usual(line) && directive_recognise(line))
        return FAIL(reader->error, "this line must come before the first request");
    const bool may_differ = !is_usual(line) || (*line == 'f' && strchr(line + 2, ' '));
    if ((may_differ &&
         !dialect_translate(&reader->dialect, trace, &line, line_number, reader->error)) ||
        !line_append(trace, line, &reader->last, reader->error))
        return false;
    const Request request = trace->requests.items[trace->requests.count - 1];
    /* Another course may mean something else by the word after free, such as an address. */
    if (reader->dialect.translations.count && request.kind == REQUEST_FREE &&
        names_count(&trace->names) > known)
        warning_count(&reader->stray_frees, line_number, request.name);
    if (reader->last.used)
        warning_count(&reader->missing_sizes, line_number, request.size);
    remember_size(reader, request);
    return true;
}

static bool take_statements(Reader *reader, const char *line)
{
    for (size_t i = 0; i < reader->defines.count; i++) {
        if (!statement_append_line(reader->trace, reader->defines.items[i], reader->error)) {
            error_prefix(reader->error, "before it, in '%.*s': ", LONGEST_QUOTED,
                         reader->defines.items[i]);
            return false;
        }
    }
    words_free(&reader->defines);
    if (!statement_append_line(reader->trace, line, reader->error))
        return false;
    reader->has_statements = true;
    return true;
}

/* `declare c="..."` has the shape of a declaration in C, and `a = b` begins as a request does. */
static bool is_statement(const char *line)
{
    if (is_usual(line))
        return false;
    return line_is_request(line) || directive_recognise(line) ? statement_is_assignment(line)
                                                              : statement_is_c(line);
}

static bool take_request(Reader *reader, const char *line)
{
    Trace *const trace = reader->trace;
    const uint64_t number = input_line_number(reader->input);
    size_t next = trace->requests.count;
    bool taken =
        is_statement(line) ? take_statements(reader, line) : take_one_request(reader, line, number);
    for (; taken && next < trace->requests.count; next++)
        taken = pointer_states_follow(&reader->pointers, trace, trace->requests.items[next], number,
                                      reader->error);
    return taken || blame_line(reader, line);
}

static bool is_define(const char *line)
{
    return *line_skip_blanks(line) == '#' && statement_is_c(line);
}

/* Whether the line makes no request, and has been dealt with. */
static bool take_remark(Reader *reader, const char *line)
{
    if (is_usual(line))
        return false;
    if (!is_define(line))
        return line_is_over(line) || dialect_take_directive(&reader->dialect, reader->trace, line,
                                                            input_line_number(reader->input));
    if (!reader->has_statements)
        words_add(&reader->defines, line);
    return !reader->has_statements;
}

/* Reads a space and a decimal number. Returns what follows, or NULL. */
static inline const char *scan_operand(const char *cursor, uint64_t *number)
{
    if (*cursor++ != ' ')
        return NULL;
    const char *const digits = cursor;
    uint64_t value = 0;
    for (unsigned digit; (digit = (unsigned)(*cursor - '0')) < 10; cursor++)
        value = value * 10 + digit;
    *number = value;
    return cursor > digits && cursor - digits <= DIGITS_THAT_FIT ? cursor : NULL;
}

/* Reads "a 12 34", "r 12 34" or "f 12", spelled just so. Returns the next line, or NULL. */
static inline const char *scan_plain_line(const char *line, uint64_t *id, Request *request)
{
    const char letter = *line;
    if (letter != 'a' && letter != 'f' && letter != 'r')
        return NULL;
    *request = (Request){.kind = letter == 'a'   ? REQUEST_MALLOC
                                 : letter == 'f' ? REQUEST_FREE
                                                 : REQUEST_REALLOC};
    const char *end = scan_operand(line + 1, id);
    if (end && letter != 'f')
        end = scan_operand(end, &request->size);
    return end && *end == '\n' ? end + 1 : NULL;
}

/* Nearly every line of a long trace is plain, and is read here straight from the input's buffer.
 * At any other line, and at any trouble, this just stops: take_request does all and explains all.
 */
static void take_plain_lines(Reader *reader)
{
    Trace *const trace = reader->trace;
    const uint64_t line_before = input_line_number(reader->input);
    const size_t room =
        min_u64(trace->requests.capacity, TRACE_MAX_REQUESTS) - trace->requests.count;
    const char *const start = input_peek(reader->input), *line = start;
    size_t taken = 0;
    for (; taken < room; taken++) {
        uint64_t id;
        Request request;
        const char *const next = scan_plain_line(line, &id, &request);
        if (!next || !names_intern_number(&trace->names, id, &request.name, reader->error) ||
            !pointer_states_follow(&reader->pointers, trace, request, line_before + taken + 1,
                                   reader->error))
            break;
        trace->requests.items[trace->requests.count++] = request;
        remember_size(reader, request);
        line = next;
    }
    input_skip(reader->input, (size_t)(line - start), taken);
}

static bool read_log(Reader *reader)
{
    /* What passed for the start of a trace was the program's output. */
    trace_free(reader->trace);
    return log_read(&reader->log, reader->input, reader->trace, reader->warnings, reader->error);
}

static bool refuse(Reader *reader)
{
    log_explain_refusal(&reader->log, input_name(reader->input), reader->error);
    return false;
}

/* A program that prints "request 1 200" or "int n = 4" before its log seems to begin a trace. */
static bool read_other_requests(Reader *reader)
{
    const bool may_be_log = reader->has_statements || reader->dialect.translations.count > 0;
    (void)trace_reserve(reader->trace, input_size(reader->input) / USUAL_LINE_BYTES); /* a guess */
    for (;;) {
        take_plain_lines(reader);
        char *line;
        const InputStatus status = input_next_line(reader->input, &line, reader->error);
        if (status != INPUT_LINE)
            return status == INPUT_END;
        if (!take_remark(reader, line) && !take_request(reader, line))
            return may_be_log &&
                   (log_recognise(&reader->log, line, input_line_number(reader->input)) ||
                    log_seek(&reader->log, reader->input)) &&
                   read_log(reader);
    }
}

static bool take_directive(Reader *reader, const char *line)
{
    Trace *const trace = reader->trace;
    reader->preamble.description_ended = true;
    /* So far, only the blocks of the starting heap have names. */
    return (directive_take(trace, line, input_line_number(reader->input), reader->error) &&
            pointer_states_extend(&reader->pointers, &trace->names, NAME_LIVE, reader->error)) ||
           blame_line(reader, line);
}

/* "short trace" would declare a variable, if it were C. */
static bool reads_as_prose(const char *line)
{
    const Token first = token_first(line), second = token_after(first);
    if (!is_statement(line))
        return dialect_reads_as_prose(line);
    return token_is_among(first, "short long double float char signed unsigned static register") &&
           second.kind == TOKEN_WORD && line_is_over(second.start + second.length);
}

static bool take_first_request(Reader *reader, const char *line)
{
    Trace *const trace = reader->trace;
    const bool has_start = trace->start.blocks.count > 0;
    if (!has_start && reads_as_prose(line)) {
        error_format(reader->error, "expected a request that allocates, to begin with");
        return blame_line(reader, line);
    }
    if (take_request(reader, line))
        return true;
    reader->dialect.translations = (WarningCount){0};
    if (!has_start && trace->requests.count == 0)
        names_free(&trace->names);
    return false;
}

/* "p = maloc(8)" and "p = malloc 8" are slips, where "Size = small" may be a title. */
static bool was_meant_as_c(const char *line)
{
    const char *const equals = strchr(line, '=');
    const Token value = token_first(equals ? equals + 1 : "");
    const bool calls = value.kind == TOKEN_WORD && value.start[value.length] == '(';
    return is_statement(line) && (strchr(line, ';') || calls || strstr(value.start, "alloc"));
}

static bool take_title(Reader *reader, const char *line)
{
    return reader->trace->requests.count == 0 && !was_meant_as_c(line) &&
           preamble_take_title(&reader->preamble, line, &reader->trace->description);
}

/* The first line that is no part of a preamble tells the format. The error of one that is not a
 * request is kept, and stands unless a request or a log follows. */
static bool read_any_format(Reader *reader)
{
    Trace *const trace = reader->trace;
    char *line;
    InputStatus status;
    while ((status = input_next_line(reader->input, &line, reader->error)) == INPUT_LINE) {
        const uint64_t number = input_line_number(reader->input);
        if ((!is_define(line) &&
             preamble_take(&reader->preamble, line, number, &trace->description)) ||
            take_remark(reader, line))
            continue;
        if (directive_recognise(line) && !is_statement(line)) {
            if (!take_directive(reader, line))
                return false;
            continue;
        }
        if (take_first_request(reader, line))
            return read_other_requests(reader);
        if (trace->start.blocks.count > 0)
            return false;
        if (log_recognise(&reader->log, line, number))
            return read_log(reader);
        if (!take_title(reader, line))
            return log_seek(&reader->log, reader->input) ? read_log(reader) : refuse(reader);
    }
    return status == INPUT_END && (!reader->preamble.has_title || refuse(reader));
}

static void finish_trace(const Reader *reader)
{
    const char *const file = input_name(reader->input);
    const Names *const names = &reader->trace->names;
    Words *const warnings = reader->warnings;
    preamble_check_count(&reader->preamble, reader->trace->requests.count, file, warnings);
    warning_add(&reader->missing_sizes, file, warnings,
                "the size is missing, so the last size, %" PRIu64 ", repeats",
                reader->missing_sizes.subject);
    pointer_states_warn(&reader->pointers, names, file, warnings);
    if (reader->stray_frees.count)
        warning_add(&reader->stray_frees, file, warnings,
                    "free of id %s, which was never allocated, ignored",
                    names_label(names, (NameId)reader->stray_frees.subject).text);
    dialect_finish(&reader->dialect, reader->trace, file, warnings);
}

bool trace_read(Trace *trace, Input *input, Words *warnings, const Progress *progress, Error *error)
{
    Reader reader = {.trace = trace, .input = input, .error = error, .warnings = warnings};
    const Progress *const before = input_set_progress(input, progress);
    const bool read = read_any_format(&reader);
    if (!read)
        trace_free(trace);
    else if (!reader.log.format)
        finish_trace(&reader);
    dialect_free(&reader.dialect);
    log_free(&reader.log);
    words_free(&reader.defines);
    ARRAY_FREE(reader.pointers.states);
    input_set_progress(input, before);
    return read;
}
