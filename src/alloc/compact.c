/* Compaction. An operating system can do this, because it relocates a process by changing one
 * register. malloc cannot: it does not know where the program keeps its pointers. */
#include "blocks.h"
#include "coalesce.h"
#include "lists.h"
#include "support/report.h"

/* A used block changes places with the hole to its left. Returns where the hole is then. */
static Block slide_down(Heap *heap, Block hole, Block used)
{
    const uint64_t bytes = used.size - heap->layout.used_tags;
    Block moved = absorb(heap, used, hole);
    memory_move(&heap->memory, payload_of(heap, moved.address), payload_of(heap, used.address),
                bytes);
    hole = block_split(heap, &moved, used.size, BLOCK_USED, BLOCK_FREE);
    list_insert(heap, hole);
    heap->counts.bytes_copied += bytes;
    EXPLAIN(heap, EVENT_SLIDE, .block = moved, .other = used);
    return hole;
}

static Block join_holes(Heap *heap, Block low, Block high)
{
    list_remove(heap, low);
    const Block hole = absorb(heap, low, high);
    list_insert(heap, hole);
    return hole;
}

uint64_t heap_compact(Heap *heap, void (*warn)(void *context, Block block, Address to),
                      void *context)
{
    const HeapCounts before = heap->counts;
    uint64_t joins = 0;
    Block hole = NOTHING;
    for (Address at = heap->layout.first_block; at < heap_blocks_end(heap);) {
        const Block block = block_at(heap, at);
        at = block_end(block);
        if (block.state == BLOCK_LOST) { /* nobody knows of it, so nobody moves it */
            hole = NOTHING;
        } else if (block.state == BLOCK_FREE) {
            joins += exists(hole);
            hole = exists(hole) ? join_holes(heap, hole, block) : block;
        } else if (exists(hole)) {
            warn(context, block, hole.address);
            hole = slide_down(heap, hole, block);
        }
    }
    /* A slide is made of a merge and a split, but is neither. */
    heap->counts.merges = before.merges + joins;
    heap->counts.splits = before.splits;
    return heap->counts.bytes_copied - before.bytes_copied;
}
