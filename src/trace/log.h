/* The output of other tools. Each format turns lines into calls; the converter does the rest. */
#ifndef HEAPSCOPE_TRACE_LOG_H
#define HEAPSCOPE_TRACE_LOG_H

#include "heapscope/base/words.h"
#include "heapscope/trace/call_converter.h"
#include "heapscope/trace/input.h"

typedef enum {
    LOG_FOREIGN,        /* the program wrote the line, to the same stream */
    LOG_NOT_UNDERSTOOD, /* it looks like a call */
    LOG_OTHER_PROCESS,  /* a call on another heap */
    LOG_NO_RESULT,      /* a call began, and the log never says what it returned */
    LOG_SKIP_COUNT,
} LogSkip;

typedef struct Log Log;

typedef struct {
    const char *tool;
    bool sees_every_call;
    const char *if_no_calls; /* what to tell the user then, or NULL if that is no fault */
    size_t state_size;
    bool (*claims)(const char *line);
    void (*take_line)(Log *log, const char *line);
    void (*finish)(Log *log); /* runs after a failure too, to free what the state holds */
} LogFormat;

extern const LogFormat MTRACE_LOG, VALGRIND_LOG, LTRACE_LOG, OSTEP_LOG;

typedef struct {
    uint64_t number;
    size_t offset; /* in Log.early_text */
} EarlyLine;

/* A file that may turn out to be a log. It starts zeroed. */
struct Log {
    const LogFormat *format;      /* once it is recognised */
    ARRAY(EarlyLine) early_lines; /* up to the one that told the format */
    Text early_text;

    void *state; /* what the format remembers from line to line. It starts zeroed */
    Trace *trace;
    CallConverter converter;
    const char *file;
    uint64_t line; /* the number of the line that is being taken */
    Words *warnings;
    WarningCount skipped[LOG_SKIP_COUNT];
    bool has_calls, failed;
    Error *error;
};

/* Whether this line shows the file to be a log. Keeps the line either way. */
bool log_recognise(Log *log, const char *line, uint64_t line_number);

/* Reads on to such a line, past what a program may print before its log begins. */
bool log_seek(Log *log, Input *input);

/* Fills an empty trace from the lines that were kept, and from all that follow. */
bool log_read(Log *log, Input *input, Trace *trace, Words *warnings, Error *error);
void log_free(Log *log);

static inline const char *log_early_line(const Log *log, size_t i)
{
    return log->early_text.bytes + log->early_lines.items[i].offset;
}

/* If the lines that were kept show what else the file is, says so in `error`. */
void log_explain_refusal(const Log *log, const char *file, Error *error);

/* For the formats. Each speaks of `log->line`. */

void log_add_call(Log *log, Call call);
void log_skip(Log *log, LogSkip why);

/* Skips a line that the format does not know: as the program's own only if it shows no call. */
void log_skip_unknown(Log *log, const char *line);

/* Ends the reading with the message that is in `log->error`. */
void log_fail(Log *log);

/* In log_call.c. A scan returns where it stopped reading, or NULL. */

/* Whether the first `length` characters name a function that allocates or frees. */
bool log_is_allocator(const char *function, size_t length);

/* Whether such a function stands anywhere in the line, with a number for its argument. */
bool log_shows_call(const char *line);

/* A size or a pointer, in any tool's spelling: 24, 0x18, -1, (nil). */
const char *log_scan_number(const char *cursor, uint64_t *number);

/* The arguments of such a function, from their bracket to the last that matters: "(3, 8". */
const char *log_scan_call(const char *function, size_t length, const char *arguments, Call *call);

/* How many of the first characters are letters, digits or _. */
size_t log_name_length(const char *text);

#endif
