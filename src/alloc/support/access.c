/* Loads and stores that are not the plain, quick kind: far up in the heap, outside it, or watched.
 */
#include "report.h"

OUT_OF_LINE uint64_t heap_load_far(const Heap *heap, Address address, unsigned width)
{
    if (heap_contains(heap, address, width))
        return memory_load(&heap->memory, address, width);
    heap_crash(heap, CRASH_WILD_READ, address);
    return 0;
}

OUT_OF_LINE void heap_store_slowly(Heap *heap, Address address, unsigned width, uint64_t word)
{
    if (!heap_contains(heap, address, width)) {
        heap_crash(heap, CRASH_WILD_WRITE, address);
        return;
    }
    memory_store(&heap->memory, address, width, word);
    EXPLAIN(heap, EVENT_STORE, .block = {.address = address, .size = width});
}
