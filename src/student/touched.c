/* Finds the blocks that a request is about to store to. They are all that has to be looked at. */
#include "heapscope/base/must.h"
#include "tracking.h"

enum { RECENT = 8 };

OUT_OF_LINE void *step_array_double(void *items, const void *own, size_t *capacity,
                                    size_t item_size)
{
    *capacity *= 2;
    void *grown = must_resize(items == own ? NULL : items, *capacity, item_size);
    return items == own ? memcpy(grown, own, *capacity / 2 * item_size) : grown;
}

static TouchedBlock *touch(Step *step, Address address)
{
    const size_t count = step->touched.count;
    for (size_t i = count; i > 0 && i + RECENT > count; i--) {
        TouchedBlock *touched = &step->touched.items[i - 1];
        if (address - touched->owned.block.address < touched->owned.block.size)
            return touched;
    }
    StudentHeap *heap = step->heap;
    const FlagField *left = &heap->inputs.format->left_used;
    const OwnedBlock owned = block_at(heap, address);
    const bool left_was_used = left->mask && student_flag(heap, left, owned.block.address);
    STEP_ARRAY_ADD(step->touched) = (TouchedBlock){owned, left_was_used, true};
    return &step->touched.items[count];
}

/* What lies past the last block, such as the epilogue, counts as part of it. */
static void touch_range(Step *step, Address from, Address to)
{
    const BlockTable *table = &step->heap->block_table;
    if (table->end == table->start || to <= table->start)
        return;
    to = min_u64(to, table->end);
    for (from = max_u64(min_u64(from, table->end - 1), table->start); from < to;) {
        TouchedBlock *touched = touch(step, from);
        touched->only_relinked = false;
        from = block_end(touched->owned.block);
    }
}

static bool is_link(const BlockFormat *format, Block block, const HeapStore *store)
{
    const bool is_next = store->offset == field_address(format, block.address, format->next.offset);
    const bool is_prev = store->offset == field_address(format, block.address, format->prev.offset);
    return store->size == format->next.width &&
           (is_next ? format_lists(format, block) : is_prev && format_has_prev(format, block));
}

static void touch_store(Step *step, const HeapStore *store)
{
    const BlockTable *table = &step->heap->block_table;
    if (store->offset >= table->start && store->offset < table->end) {
        TouchedBlock *touched = touch(step, store->offset);
        touched->only_relinked = touched->only_relinked &&
                                 is_link(step->heap->inputs.format, touched->owned.block, store);
        if (store->offset + store->size <= block_end(touched->owned.block))
            return;
    }
    touch_range(step, store->offset, store->offset + store->size);
}

static int by_address(const void *a, const void *b)
{
    const Address left = ((const TouchedBlock *)a)->owned.block.address;
    const Address right = ((const TouchedBlock *)b)->owned.block.address;
    return (left > right) - (left < right);
}

static void sort_touched(Step *step)
{
    TouchedBlock *items = step->touched.items;
    if (step->touched.count > USUAL_BLOCKS)
        qsort(items, step->touched.count, sizeof *items, by_address);
    size_t kept = 0;
    for (size_t i = 0; i < step->touched.count; i++) {
        const TouchedBlock item = items[i];
        size_t place = kept;
        while (place > 0 && by_address(&items[place - 1], &item) > 0)
            place--;
        if (place > 0 && by_address(&items[place - 1], &item) == 0) {
            items[place - 1].only_relinked &= item.only_relinked;
            continue;
        }
        for (size_t j = kept++; j > place; j--)
            items[j] = items[j - 1];
        items[place] = item;
    }
    step->touched.count = kept;
}

void find_touched_blocks(Step *step)
{
    StudentHeap *heap = step->heap;
    if (heap->inputs.format->origin == FORMAT_PAYLOADS)
        return;
    for (size_t i = 0; i < step->stores.count; i++) {
        const HeapStore *store = &step->stores.items[i];
        if (store->area == AREA_HEAP)
            touch_store(step, store);
    }
    const Address ends[] = {block_of_payload(step, step->entry.released),
                            block_of_payload(step, step->entry.returned)};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        if (ends[i] != NO_BLOCK)
            touch_range(step, ends[i], ends[i] + 1);
    if (blocks_end(heap) != heap->block_table.end)
        touch_range(step, minus_or_zero(blocks_end(heap), 1), NO_OFFSET);
    sort_touched(step);
    heap->earlier.block_count = (size_t)min_u64(step->touched.count, MOST_EARLIER_BLOCKS);
    for (size_t i = 0; i < heap->earlier.block_count; i++)
        heap->earlier.blocks[i] = step->touched.items[i].owned;
    for (size_t i = 0; i < step->touched.count; i++)
        heap->list_balance -= block_balance(heap, step->touched.items[i].owned.block);
}
