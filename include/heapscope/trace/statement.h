/* From one statement of C to the requests that it makes. It knows nothing of any heap, so the
 * prompt and the trace reader share it. Types, constants and macros come from the statements that
 * the trace holds before the position, so they follow every undo, save and snapshot. */
#ifndef HEAPSCOPE_TRACE_STATEMENT_H
#define HEAPSCOPE_TRACE_STATEMENT_H

#include "heapscope/cexpr/parser.h"
#include "heapscope/trace/trace.h"

typedef struct {
    Request request; /* its `detail` is not 0 if the Detail is needed */
    Detail detail;
} StatementRequest;

typedef ARRAY(StatementRequest) StatementRequests;

/* What the prompt knows and a file does not. Set all of it. */
typedef struct {
    const void *context;
    bool (*is_pointer)(const void *context, const char *name);
    /* The pointer that free or realloc is passed, as one word or as something like p + 2. */
    bool (*find_word)(const void *context, const char *word, NameId *name, Error *error);
    bool (*find_value)(const void *context, Value pointer, NameId *name, Error *error);
    Label (*unused_name)(const void *context); /* for a block that is not assigned to any */
} StatementHost;

/* Goes by the first few tokens. True also of C that will be refused, such as a loop. */
bool statement_is_c(const char *line);

/* Whether it starts as "p = ", "p[", "p->" or "p++" do, whatever else the word may mean. */
bool statement_is_assignment(const char *line);

/* Where the first statement ends: at a semicolon, a // or # comment, or the NUL. */
const char *statement_end(const char *line);

/* Adds at least one request, to go in at `position`, and interns its names. `host` may be NULL.
 * The error names no place. Set a Detail to zero when a trace has taken it over. */
bool statement_parse(Trace *trace, size_t position, const char *text, const StatementHost *host,
                     StatementRequests *requests, Error *error);
void statement_requests_free(StatementRequests *requests);

/* Appends the requests of every statement on a line. */
bool statement_append_line(Trace *trace, const char *line, Error *error);

/* What the statements before `position` declare. It costs the distance from the last call's. */
const Identifiers *statement_identifiers(Trace *trace, size_t position);

#endif
