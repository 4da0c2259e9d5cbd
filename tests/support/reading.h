/* Reads a trace and gives back all that came of it as text, which is easy to compare. */
#ifndef HEAPSCOPE_TESTS_READING_H
#define HEAPSCOPE_TESTS_READING_H

#include <string.h>

#include "heapscope/trace/reader.h"
#include "heapscope/trace/writer.h"
#include "testing.h"

typedef struct {
    const char *requests; /* "a 0 24; f 0; " */
    const char *description, *design, *warnings, *error;
} Reading;

static inline const char *requests_of(const Trace *trace)
{
    Text lines = {0};
    for (size_t i = 0; i < trace->requests.count; i++) {
        trace_add_line(&lines, trace, trace->requests.items[i]);
        text_add(&lines, "; ");
    }
    const char *const kept = formatted("%s", text_string(&lines));
    text_free(&lines);
    return kept;
}

/* In messages the file is called "t". */
static inline Reading read_bytes(const void *bytes, size_t size)
{
    Trace trace = {0};
    Words warnings = {0};
    Error error;
    Input *const input = input_open_bytes("t", bytes, size, &error);
    const bool read = input && trace_read(&trace, input, &warnings, NULL, &error);
    Reading reading = {.requests = requests_of(&trace),
                       .description = formatted("%s", text_string(&trace.description)),
                       .design = formatted("%s", text_string(&trace.design)),
                       .warnings = "",
                       .error = formatted("%s", read ? "" : error.message)};
    for (size_t i = 0; i < warnings.count; i++)
        reading.warnings = formatted("%s%s\n", reading.warnings, warnings.items[i]);
    words_free(&warnings);
    trace_free(&trace);
    input_close(input);
    return reading;
}

static inline Reading read_text(const char *text)
{
    return read_bytes(text, strlen(text));
}

static inline void assert_reads(const char *text, const char *requests, const char *warnings)
{
    const Reading reading = read_text(text);
    assert_string_equal(reading.error, "");
    assert_string_equal(reading.requests, requests);
    assert_string_equal(reading.warnings, warnings);
}

static inline void assert_refused(const char *text, const char *message)
{
    const Reading reading = read_text(text);
    assert_contains(reading.error, message);
    assert_string_equal(reading.requests, "");
}

#endif
