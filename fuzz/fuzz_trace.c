/* Any bytes are either refused with a message or read as a trace. A trace, once written, reads back
 * as one that is written the same. */
#include <string.h>

#include "heapscope/trace/reader.h"
#include "heapscope/trace/writer.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static bool read_trace(Trace *trace, const void *bytes, size_t size)
{
    Error error = {""};
    Words warnings = {0};
    Input *const input = input_open_bytes("fuzz", bytes, size, &error);
    if (input)
        (void)input_looks_like_json(input);
    const bool read = input && trace_read(trace, input, &warnings, NULL, &error);
    require(read || (strstr(error.message, "fuzz") && trace->requests.count == 0 &&
                     names_count(&trace->names) == 0));
    words_free(&warnings);
    input_close(input);
    return read;
}

/* The caller frees the result. */
static char *write_trace(const Trace *trace)
{
    char *text = NULL;
    size_t size;
    FILE *const stream = open_memstream(&text, &size);
    require(stream != NULL);
    trace_write(trace, stream);
    require(fclose(stream) == 0);
    return text;
}

static void require_printable_calls(const Trace *trace)
{
    Text calls = {0};
    for (size_t i = 0; i < trace->requests.count; i++)
        trace_add_call(&calls, trace, trace->requests.items[i]);
    for (size_t i = 0; i < calls.length; i++)
        require(calls.bytes[i] >= ' ' && calls.bytes[i] <= '~');
    text_free(&calls);
}

/* The requests start after the comment, which need not survive to the letter. */
static const char *after_comment(const char *text)
{
    while (*text == '#')
        text = strchr(text, '\n') + 1;
    return text;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Trace first = {0}, second = {0};
    if (!read_trace(&first, bytes, size))
        return 0;
    require_printable_calls(&first);
    char *const written = write_trace(&first);
    require(read_trace(&second, written, strlen(written)));
    char *const rewritten = write_trace(&second);
    require(string_equals(after_comment(written), after_comment(rewritten)));
    free(written);
    free(rewritten);
    trace_free(&first);
    trace_free(&second);
    return 0;
}
