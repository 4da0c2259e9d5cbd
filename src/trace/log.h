/* The logs of other tools. Each format turns lines into calls; the converter does the rest. */
#ifndef HEAPSCOPE_TRACE_LOG_H
#define HEAPSCOPE_TRACE_LOG_H

#include "heapscope/base/words.h"
#include "heapscope/trace/call.h"
#include "heapscope/trace/input.h"
#include "heapscope/trace/trace.h"
#include "heapscope/trace/warning_count.h"

typedef enum {
    LOG_CALL,          /* the line completes a call */
    LOG_REMARK,        /* the tool wrote it, but it completes none */
    LOG_OTHER_PROCESS, /* a call on another heap */
    LOG_FOREIGN,       /* the program wrote it, to the same stream */
} LogLine;

enum { LOG_MAX_THREADS = 256 };

/* A call may begin on one line and return on another. */
typedef struct {
    uint64_t id;
    bool is_child; /* a forked process, not a thread */
    bool in_call;
    Call call;
} LogThread;

/* What a format remembers from line to line. It starts zeroed. */
typedef struct {
    LogThread threads[LOG_MAX_THREADS];
    size_t thread_count;
} LogState;

typedef struct {
    const char *tool;
    bool sees_every_call;
    const char *if_no_calls; /* what to tell the user then, or NULL if that is no fault */
    bool (*claims)(const char *line);
    LogLine (*parse)(LogState *state, const char *line, Call *call);
} LogFormat;

extern const LogFormat MTRACE_LOG, VALGRIND_LOG, LTRACE_LOG;

enum { LOG_FORMAT_COUNT = 3 };

/* A file that may turn out to be a log. It starts zeroed. */
typedef struct {
    size_t format; /* once it is recognised */
    LogState state;
    bool has_calls;
    WarningCount
        foreign_lines[LOG_FORMAT_COUNT]; /* counted for each format, until one is recognised */
    WarningCount other_processes;
} Log;

/* Whether this line shows the file to be a log. */
bool log_recognise(Log *log, const char *line, uint64_t line_number);

/* Reads on to such a line, past what a program may print before its log begins. */
bool log_seek(Log *log, Input *input, char **line);

/* Fills an empty trace from the `line` that was recognised, and from all that follow. */
bool log_read(Log *log, char *line, Input *input, Trace *trace, Words *warnings, Error *error);

/* For the formats, in log_call.c. A scan returns where it stopped reading, or NULL. */

/* Whether the first `length` characters name a function that allocates or frees. */
bool log_is_allocator(const char *function, size_t length);

/* A size or a pointer, in any tool's spelling: 24, 0x18, -1, (nil). */
const char *log_scan_number(const char *cursor, uint64_t *number);

/* The arguments of such a function, from their bracket to the last that matters: "(3, 8". */
const char *log_scan_call(const char *function, size_t length, const char *arguments, Call *call);

#endif
