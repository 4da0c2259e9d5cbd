#include "heapscope/trace/writer.h"

#include <inttypes.h>
#include <string.h>

#include "heapscope/base/must.h"

enum { FLUSH_AT = 64 * 1024 };

static void add_quoted(Text *text, const char *bytes, uint64_t size)
{
    text_add(text, "\"");
    for (uint64_t i = 0; i < size; i++) {
        const unsigned char byte = (unsigned char)bytes[i];
        if (byte == '"' || byte == '\\')
            text_addf(text, "\\%c", byte);
        else if (byte == '\n')
            text_add(text, "\\n");
        else if (byte < ' ' || byte > '~')
            text_addf(text, "\\x%02x", byte);
        else
            text_add_bytes(text, &bytes[i], 1);
    }
    text_add(text, "\"");
}

/* The null pointer is -1, as the courses' own drivers read it. */
static void add_id(Text *text, const char *before, const Trace *trace, NameId name)
{
    text_add(text, before);
    text_add(text, name == NULL_NAME ? "-1" : names_label(&trace->names, name).text);
}

static void add_operand(Text *text, uint64_t number)
{
    text_add(text, " ");
    text_add_number(text, number);
}

static void add_source(Text *text, const char *before, const Trace *trace, NameId name,
                       int64_t offset)
{
    text_addf(text, "%s%s", before, names_label(&trace->names, name).text);
    if (offset)
        text_addf(text, " %" PRId64, offset);
}

static void add_write_operands(Text *text, const Trace *trace, Request request, Detail detail)
{
    text_addf(text, " %" PRId64 " ", detail.offset);
    if (detail.stores_pointer)
        add_source(text, "&", trace, detail.source, detail.addend);
    else if (detail.bytes)
        add_quoted(text, detail.bytes, request.size);
    else
        text_add_number(text, request.size);
}

void trace_add_bare_line(Text *text, const Trace *trace, Request request)
{
    const Detail detail = trace_detail(trace, request);
    switch ((RequestKind)request.kind) {
    case REQUEST_MALLOC:
    case REQUEST_TOUCH:
        add_id(text, request.kind == REQUEST_MALLOC ? "a " : "w ", trace, request.name);
        add_operand(text, request.size);
        break;
    case REQUEST_CALLOC:
        add_id(text, "c ", trace, request.name);
        add_operand(text, detail.count);
        add_operand(text, detail.each);
        break;
    case REQUEST_REALLOC:
        add_id(text, "r ", trace, trace_source(trace, request));
        add_operand(text, request.size);
        if (trace_source(trace, request) != request.name)
            add_id(text, " ", trace, request.name);
        break;
    case REQUEST_FREE:
    case REQUEST_FORCE_FREE:
        add_id(text, request.kind == REQUEST_FREE ? "f " : "free! ", trace, request.name);
        break;
    case REQUEST_WRITE:
        add_id(text, "write ", trace, request.name);
        add_write_operands(text, trace, request, detail);
        break;
    case REQUEST_COMPACT:
        text_add(text, "compact");
        break;
    case REQUEST_ASSIGN:
        add_id(text, "assign ", trace, request.name);
        add_source(text, " ", trace, detail.source, detail.offset);
        break;
    case REQUEST_DECLARE:
        text_add(text, "declare");
        if (request.name != NULL_NAME)
            add_id(text, " ", trace, request.name);
        break;
    }
}

static void add_note(Text *text, const char *key, const char *value)
{
    bool is_plain = true;
    for (const char *letter = value; *letter; letter++)
        is_plain &= *letter > ' ' && *letter <= '~' && *letter != '"';
    text_add(text, key);
    if (is_plain)
        text_add(text, value);
    else
        add_quoted(text, value, strlen(value));
}

static void add_site(Text *text, const CallSite *site)
{
    if (*site->file || site->line || (!*site->function && !site->is_library)) {
        Text place = {0};
        text_addf(&place, "%s:%" PRIu32, site->file, site->line);
        add_note(text, " at=", text_string(&place));
        text_free(&place);
    }
    if (*site->function)
        add_note(text, " in=", site->function);
    if (site->is_library)
        text_add(text, " by=libc");
}

void trace_add_line(Text *text, const Trace *trace, Request request)
{
    const Detail detail = trace_detail(trace, request);
    if (detail.continues)
        text_add(text, "and ");
    trace_add_bare_line(text, trace, request);
    if (detail.site != NO_SITE)
        add_site(text, trace_site(trace, request));
    if (detail.statement)
        add_note(text, " c=", detail.statement);
}

static void add_statement(Text *text, const char *statement)
{
    for (; *statement; statement++) {
        if (*statement == '\t')
            text_add(text, " ");
        else if (*statement < ' ' || *statement > '~')
            text_addf(text, "\\x%02x", (unsigned char)*statement);
        else
            text_add_bytes(text, statement, 1);
    }
}

/* The offset counts bytes, whatever the pointers' types. */
static void add_assignment(Text *text, const Trace *trace, Request request, Detail detail)
{
    const uint64_t offset = (uint64_t)detail.offset;
    text_addf(text, "%s = %s%s", names_label(&trace->names, request.name).text,
              offset ? "(char *)" : "", names_label(&trace->names, detail.source).text);
    if (offset)
        text_addf(text, " %c %" PRIu64, detail.offset < 0 ? '-' : '+',
                  detail.offset < 0 ? -offset : offset);
}

void trace_add_call(Text *text, const Trace *trace, Request request)
{
    const Label name = names_label(&trace->names, request.name);
    const Detail detail = trace_detail(trace, request);
    if (detail.statement) {
        add_statement(text, detail.statement);
        return;
    }
    switch ((RequestKind)request.kind) {
    case REQUEST_MALLOC:
        text_addf(text, "%s = malloc(%" PRIu64 ")", name.text, request.size);
        break;
    case REQUEST_CALLOC:
        text_addf(text, "%s = calloc(%" PRIu64 ", %" PRIu64 ")", name.text, detail.count,
                  detail.each);
        break;
    case REQUEST_REALLOC:
        text_addf(text, "%s = realloc(%s, %" PRIu64 ")", name.text,
                  names_label(&trace->names, trace_source(trace, request)).text, request.size);
        break;
    case REQUEST_FREE:
        text_addf(text, "free(%s)", name.text);
        break;
    case REQUEST_ASSIGN:
        add_assignment(text, trace, request, detail);
        break;
    case REQUEST_TOUCH:
    case REQUEST_WRITE:
    case REQUEST_FORCE_FREE:
    case REQUEST_COMPACT:
    case REQUEST_DECLARE:
        trace_add_bare_line(text, trace, request);
        break;
    }
}

static void add_comment(Text *text, const char *description)
{
    char *const copy = must_copy_string(description);
    for (char *line = copy, *next; *line; line = next) {
        next = line + strcspn(line, "\n");
        if (*next)
            *next++ = '\0';
        text_add(text, *line ? "# " : "#");
        text_add_safely(text, line);
        text_add(text, "\n");
    }
    free(copy);
}

void trace_write(const Trace *trace, FILE *stream)
{
    Text text = {0};
    add_comment(&text, text_string(&trace->description));
    if (trace->design.length > 0)
        text_addf(&text, "design %s\n", text_string(&trace->design));
    start_add_line(&text, &trace->start, &trace->names);
    if (trace->start.blocks.count > 0)
        text_add(&text, "\n");
    for (size_t i = 0; i < trace->requests.count && !ferror(stream); i++) {
        trace_add_line(&text, trace, trace->requests.items[i]);
        text_add(&text, "\n");
        if (text.length >= FLUSH_AT) {
            fputs(text_string(&text), stream);
            text_clear(&text);
        }
    }
    fputs(text_string(&text), stream);
    text_free(&text);
}
