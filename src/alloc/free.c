/* free: mark the block, merge it with its free neighbours, and put the result on a list. */
#include "blocks.h"
#include "coalesce.h"
#include "support/speed.h"

void heap_free(Heap *heap, Address payload)
{
    if (payload == NULL_POINTER)
        return;
    /* free is not told the size. The header just before the payload knows it. */
    const Block block = block_at(heap, block_of(heap, payload));
    coalesce_and_list(heap, block_mark(heap, block, BLOCK_FREE));
}
