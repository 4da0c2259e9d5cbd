/* The memory that `heapscope record` shares with the library it preloads into a program.
 *
 * Calls travel through memory and not through a file or pipe, so that none is lost when the program
 * crashes, and none depends on a descriptor that the program may close. One side only writes
 * `written`, and the other only `taken`, so they need no lock between them. */
#ifndef HEAPSCOPE_TRACE_RING_H
#define HEAPSCOPE_TRACE_RING_H

#include <stdatomic.h>
#include <stdint.h>

#include "heapscope/trace/call.h"

/* The environment variable that names the file to map. */
#define RING_VARIABLE "HEAPSCOPE_RECORDING"

enum { RING_CALLS = 1 << 16 }; /* a power of two, so the counts may wrap around */

/* Where the program's malloc is. */
typedef enum {
    ALLOCATOR_USUAL,           /* in a shared library, behind the recorder */
    ALLOCATOR_ASAN,            /* linked in; it reports calloc and realloc as malloc and free */
    ALLOCATOR_OTHER_SANITIZER, /* linked in, and it leaves some calls out of its reports */
} AllocatorKind;

typedef struct {
    Call calls[RING_CALLS];
    _Atomic uint32_t written, taken; /* counts of calls */
    int32_t reader;                  /* the process id of heapscope */
    int32_t writer;                  /* that of the program; its children keep out */
    int32_t exec_errno;              /* why the program could not be started, or 0 */
    int32_t allocator;               /* an AllocatorKind */
} Ring;

#endif
