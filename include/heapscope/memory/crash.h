/* How a program ends when its allocator goes astray. */
#ifndef HEAPSCOPE_MEMORY_CRASH_H
#define HEAPSCOPE_MEMORY_CRASH_H

#include "heapscope/memory/block.h"

typedef enum {
    CRASH_NONE,
    CRASH_WILD_READ,
    CRASH_WILD_WRITE,
    CRASH_ENDLESS_WALK,
    CRASH_PAUSED,  /* no fault: a tracer stopped the request, to show the heap at that moment */
    CRASH_FINDING, /* a student's allocator has made an error, which its findings tell */
} CrashKind;

typedef struct {
    CrashKind kind;
    Address address;
} Crash;

#endif
