#include "heapscope/trace/reader.h"

#include <inttypes.h>
#include <string.h>

#include "dialect.h"
#include "directive.h"
#include "heapscope/base/arith.h"
#include "heapscope/trace/warning_count.h"
#include "line.h"
#include "log.h"
#include "preamble.h"

enum { LONGEST_QUOTED = 60, DIGITS_THAT_FIT = 19, USUAL_LINE_BYTES = 9 };

/* What the requests so far have done with a name, whatever the allocator. Nothing is
 * claimed of a pointer that has an alias. */
typedef enum { POINTER_NULL, POINTER_LIVE, POINTER_FREED, POINTER_ALIASED } PointerState;

typedef struct {
    Trace *trace;
    Input *input;
    Error *error;
    Preamble preamble;
    Dialect dialect;
    Log log;
    LastSize last;
    ARRAY(uint8_t) states; /* a PointerState for each name */
    WarningCount leaks, double_frees, missing_sizes, stray_frees;
} Reader;

static bool track_new_names(Reader *reader)
{
    const size_t known = reader->states.count, count = names_count(&reader->trace->names);
    if (!ARRAY_TRY_RESERVE(reader->states, count))
        return FAIL(reader->error, "out of memory after %s", number_of(known, "name").text);
    while (reader->states.count < count)
        reader->states.items[reader->states.count++] = POINTER_NULL;
    return true;
}

static inline void track_assignment(Reader *reader, NameId name, PointerState state, uint64_t line)
{
    if (reader->states.items[name] == POINTER_LIVE)
        warning_count(&reader->leaks, line, name);
    reader->states.items[name] = (uint8_t)state;
}

static inline void track_release(Reader *reader, NameId name)
{
    if (name != NULL_NAME && reader->states.items[name] == POINTER_LIVE)
        reader->states.items[name] = POINTER_FREED;
}

static void track_alias(Reader *reader, Request request)
{
    const Detail detail = trace_detail(reader->trace, request);
    if (request.kind == REQUEST_ASSIGN)
        reader->states.items[request.name] = POINTER_ALIASED;
    if ((request.kind == REQUEST_ASSIGN || detail.stores_pointer) && detail.source != NULL_NAME)
        reader->states.items[detail.source] = POINTER_ALIASED;
}

/* Follows the pointers, to notice leaks and double frees. */
static inline bool track(Reader *reader, Request request, uint64_t line)
{
    const NameId name = request.name;
    if (name == NULL_NAME)
        return true;
    if (reader->states.count < reader->trace->names.keys.count && !track_new_names(reader))
        return false;
    switch ((RequestKind)request.kind) {
    case REQUEST_MALLOC:
    case REQUEST_CALLOC:
        track_assignment(reader, name, POINTER_LIVE, line);
        break;
    case REQUEST_REALLOC:
        track_release(reader, trace_source(reader->trace, request));
        track_assignment(reader, name, request.size ? POINTER_LIVE : POINTER_NULL, line);
        break;
    case REQUEST_FREE:
        if (reader->states.items[name] == POINTER_FREED)
            warning_count(&reader->double_frees, line, name);
        track_release(reader, name);
        break;
    case REQUEST_FORCE_FREE:
        track_release(reader, name);
        break;
    case REQUEST_ASSIGN:
    case REQUEST_WRITE:
        track_alias(reader, request);
        break;
    case REQUEST_TOUCH:
    case REQUEST_COMPACT:
    case REQUEST_DECLARE:
        break;
    }
    return true;
}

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

static bool take_request(Reader *reader, const char *line)
{
    Trace *const trace = reader->trace;
    const uint64_t line_number = input_line_number(reader->input);
    reader->last.used = false;
    if (directive_recognise(line)) {
        error_format(reader->error, "this line must come before the first request");
        return blame_line(reader, line);
    }
    const char *own = line;
    const uint32_t known = names_count(&trace->names);
    if (!dialect_translate(&reader->dialect, trace, &own, line_number, reader->error) ||
        !line_append(trace, own, &reader->last, reader->error))
        return blame_line(reader, line);
    const Request request = trace->requests.items[trace->requests.count - 1];
    /* Another course may mean something else by the word after free, such as an address. */
    if (reader->dialect.translations.count && request.kind == REQUEST_FREE &&
        names_count(&trace->names) > known)
        warning_count(&reader->stray_frees, line_number, request.name);
    if (!track(reader, request, line_number))
        return blame_line(reader, line);
    if (reader->last.used)
        warning_count(&reader->missing_sizes, line_number, request.size);
    remember_size(reader, request);
    return true;
}

static bool take_foreign_directive(Reader *reader, const char *line)
{
    return dialect_take_directive(&reader->dialect, reader->trace, line,
                                  input_line_number(reader->input));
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
            !track(reader, request, line_before + taken + 1))
            break;
        trace->requests.items[trace->requests.count++] = request;
        remember_size(reader, request);
        line = next;
    }
    input_skip(reader->input, (size_t)(line - start), taken);
}

static bool read_other_requests(Reader *reader)
{
    (void)trace_reserve(reader->trace, input_size(reader->input) / USUAL_LINE_BYTES); /* a guess */
    for (;;) {
        take_plain_lines(reader);
        char *line;
        const InputStatus status = input_next_line(reader->input, &line, reader->error);
        if (status != INPUT_LINE)
            return status == INPUT_END;
        if (!line_is_over(line) && !take_foreign_directive(reader, line) &&
            !take_request(reader, line))
            return false;
    }
}

static void warn_of_oddities(const Reader *reader, Words *warnings)
{
    const char *const file = input_name(reader->input);
    const Names *const names = &reader->trace->names;
    preamble_check_count(&reader->preamble, reader->trace->requests.count, file, warnings);
    warning_add(&reader->missing_sizes, file, warnings,
                "the size is missing, so the last size, %" PRIu64 ", repeats",
                reader->missing_sizes.subject);
    if (reader->leaks.count)
        warning_add(&reader->leaks, file, warnings,
                    "id %s is allocated while still live, so its old block leaks",
                    names_label(names, (NameId)reader->leaks.subject).text);
    if (reader->stray_frees.count)
        warning_add(&reader->stray_frees, file, warnings,
                    "free of id %s, which was never allocated, ignored",
                    names_label(names, (NameId)reader->stray_frees.subject).text);
    if (reader->double_frees.count)
        warning_add(&reader->double_frees, file, warnings, "double free of id %s, ignored",
                    names_label(names, (NameId)reader->double_frees.subject).text);
}

static bool read_log(Reader *reader, Words *warnings)
{
    /* What passed for a preamble was the program's output. */
    reader->preamble = (Preamble){0};
    dialect_free(&reader->dialect);
    reader->dialect = (Dialect){0};
    trace_free(reader->trace);
    return log_read(&reader->log, reader->input, reader->trace, warnings, reader->error);
}

static bool refuse(Reader *reader)
{
    log_explain_refusal(&reader->log, input_name(reader->input), reader->error);
    return false;
}

static bool take_directive(Reader *reader, const char *line)
{
    reader->preamble.description_ended = true;
    if (!directive_take(reader->trace, line, input_line_number(reader->input), reader->error) ||
        !track_new_names(reader))
        return false;
    for (size_t i = 0; i < reader->states.count; i++)
        reader->states.items[i] = POINTER_LIVE; /* so far, only the starting heap has names */
    return true;
}

/* Leaves no trace of a line that is none. */
static bool take_first_request(Reader *reader, const char *line)
{
    if (reader->trace->start.blocks.count == 0 && dialect_reads_as_prose(line)) {
        error_format(reader->error, "expected a request that allocates, to begin with");
        return blame_line(reader, line);
    }
    if (take_request(reader, line))
        return true;
    reader->dialect.translations = (WarningCount){0};
    if (reader->trace->start.blocks.count == 0)
        names_free(&reader->trace->names);
    return false;
}

/* The first line that is no part of a preamble tells the format. The error of one that is not a
 * request is kept, and stands unless a request or a log follows. */
static bool read_any_format(Reader *reader, Words *warnings)
{
    Text *const description = &reader->trace->description;
    Preamble *const preamble = &reader->preamble;
    char *line;
    InputStatus status;
    while ((status = input_next_line(reader->input, &line, reader->error)) == INPUT_LINE) {
        const uint64_t line_number = input_line_number(reader->input);
        if (preamble_take(preamble, line, line_number, description) ||
            take_foreign_directive(reader, line))
            continue;
        if (directive_recognise(line)) {
            if (!take_directive(reader, line))
                return blame_line(reader, line);
            continue;
        }
        if (take_first_request(reader, line))
            return read_other_requests(reader);
        if (reader->trace->start.blocks.count > 0)
            return false;
        if (log_recognise(&reader->log, line, line_number))
            return read_log(reader, warnings);
        if (!preamble_take_title(preamble, line, description))
            return log_seek(&reader->log, reader->input) ? read_log(reader, warnings)
                                                         : refuse(reader);
    }
    return status == INPUT_END && (!preamble->has_title || refuse(reader));
}

bool trace_read(Trace *trace, Input *input, Words *warnings, const Progress *progress, Error *error)
{
    Reader reader = {.trace = trace, .input = input, .error = error};
    const Progress *const before = input_set_progress(input, progress);
    const bool read = read_any_format(&reader, warnings);
    if (read) {
        warn_of_oddities(&reader, warnings);
        dialect_finish(&reader.dialect, trace, input_name(input), warnings);
    } else {
        trace_free(trace);
    }
    dialect_free(&reader.dialect);
    log_free(&reader.log);
    input_set_progress(input, before);
    ARRAY_FREE(reader.states);
    return read;
}
