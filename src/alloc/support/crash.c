#include "heapscope/alloc/crash.h"

#include <setjmp.h>

/* A segmentation fault leaves a function in the middle of a statement. longjmp does the same, and
 * so the allocator needs no error handling that a real one would not have. */
struct Escape {
    sigjmp_buf jump;
    volatile CrashKind kind;
    volatile Address address;
};

Crash heap_guard(Heap *heap, void (*work)(void *context), void *context)
{
    struct Escape escape = {.kind = CRASH_NONE};
    heap->escape = &escape;
    if (sigsetjmp(escape.jump, 0) == 0)
        work(context);
    heap->escape = NULL;
    return (Crash){escape.kind, escape.address};
}

OUT_OF_LINE void heap_crash(const Heap *heap, CrashKind kind, Address address)
{
    if (!heap->escape)
        return;
    heap->escape->kind = kind;
    heap->escape->address = address;
    siglongjmp(heap->escape->jump, 1);
}
