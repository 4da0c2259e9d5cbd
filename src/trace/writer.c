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

static void add_write_operands(Text *text, Request request, Detail detail)
{
    text_addf(text, " %" PRId64 " ", detail.offset);
    if (detail.bytes)
        add_quoted(text, detail.bytes, request.size);
    else
        text_add_number(text, request.size);
}

void trace_add_line(Text *text, const Trace *trace, Request request)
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
        add_write_operands(text, request, detail);
        break;
    }
}

void trace_add_call(Text *text, const Trace *trace, Request request)
{
    const Label name = names_label(&trace->names, request.name);
    const Detail detail = trace_detail(trace, request);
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
    case REQUEST_TOUCH:
    case REQUEST_WRITE:
    case REQUEST_FORCE_FREE:
        trace_add_line(text, trace, request);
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
