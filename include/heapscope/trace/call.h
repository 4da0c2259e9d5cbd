/* One call that a real program made to its allocator, as a log or the recorder saw it. */
#ifndef HEAPSCOPE_TRACE_CALL_H
#define HEAPSCOPE_TRACE_CALL_H

#include <stdint.h>

typedef enum {
    CALL_MALLOC,
    CALL_CALLOC,
    CALL_REALLOC,
    CALL_FREE,
    CALL_EXEC, /* a new program starts in the process, and every block is gone */
} CallKind;

/* Fields of one width, so that a 32-bit program and heapscope agree on the layout. */
typedef struct {
    uint64_t kind;    /* a CallKind */
    uint64_t pointer; /* passed to realloc or free */
    uint64_t count;   /* calloc: the number of elements */
    uint64_t size;    /* calloc: of one element */
    uint64_t result;
} Call;

#endif
