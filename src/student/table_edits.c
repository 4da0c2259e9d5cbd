/* Changes to the table of blocks that owe nothing to the headers: the heap's end moving, and
 * payloads coming and going among bytes of unknown use. */
#include "tracking.h"

OwnedBlock block_at(StudentHeap *heap, Address address)
{
    BlockTable *table = &heap->block_table;
    BlockWalk walk = {.block_table = table};
    OwnedBlock owned;
    if (address < table->start || address >= table->end)
        return block_table_find(table, address);
    walk.next = tree_seek(&table->tree, &table->finger, address, 0);
    if (!walk.next)
        walk.next = tree_seek(&table->tree, &table->finger,
                              tree_previous(&table->tree, &table->finger)->key, 0);
    walk.cursor = table->finger;
    block_walk_next(&walk, &owned);
    return owned;
}

void count_block(StudentHeap *heap, Block block, int sign)
{
    heap->block_counts.blocks[block.state] += (uint64_t)sign;
    heap->block_counts.bytes[block.state] += (uint64_t)sign * block.size;
}

void tell_table(StudentHeap *heap, EventKind kind, OwnedBlock owned, Block other)
{
    heap->block_table.next_owner = owned.owner;
    block_table_follow(&heap->block_table, &(Event){kind, .block = owned.block, .other = other});
}

static void count_range(StudentHeap *heap, Address from, Address to, int sign)
{
    BlockWalk walk = block_walk_from(&heap->block_table, from);
    for (OwnedBlock owned; block_walk_next(&walk, &owned) && owned.block.address < to;)
        count_block(heap, owned.block, sign);
}

static void overwrite(StudentHeap *heap, OwnedBlock owned)
{
    const Address from = block_at(heap, owned.block.address).block.address;
    const Address to = block_end(block_at(heap, block_end(owned.block) - 1).block);
    count_range(heap, from, to, -1);
    heap->block_table.next_owner = owned.owner;
    block_table_overwrite(&heap->block_table, owned.block);
    count_range(heap, from, to, 1);
}

/* Together with any unknown bytes on either side. */
static void make_unknown(StudentHeap *heap, Block block)
{
    const Block left = block_at(heap, block.address - 1).block;
    const Block right = block_at(heap, block_end(block)).block;
    overwrite(heap, unknown_bytes(left.state == BLOCK_LOST ? left.address : block.address,
                                  block_end(right.state == BLOCK_LOST ? right : block)));
}

static void shrink(Step *step, Address end)
{
    StudentHeap *heap = step->heap;
    BlockTable *table = &heap->block_table;
    const Address from = block_at(heap, max_u64(minus_or_zero(end, 1), table->start)).block.address;
    const OwnedBlock last = block_at(heap, from);
    overwrite(heap, unknown_bytes(from, table->end));
    count_range(heap, from, table->end, -1);
    table->end = end;
    while (step->touched.count &&
           step->touched.items[step->touched.count - 1].owned.block.address >= end)
        step->touched.count--;
    if (from == end)
        return;
    const OwnedBlock kept = {{from, end - from, last.block.state}, last.owner};
    tell_table(heap, EVENT_MARK, kept, (Block){0});
    count_block(heap, kept.block, 1);
    if (step->touched.count)
        step->touched.items[step->touched.count - 1].owned = kept;
}

static void grow(Step *step, Address end)
{
    StudentHeap *heap = step->heap;
    OwnedBlock added = unknown_bytes(heap->block_table.end, end);
    const Block last = block_at(heap, heap->block_table.end - 1).block;
    if (last.state == BLOCK_LOST) {
        count_block(heap, last, -1);
        added = unknown_bytes(last.address, end);
        step->touched.count -= step->touched.count > 0;
    }
    tell_table(heap, EVENT_GROW, added, (Block){0});
    count_block(heap, added.block, 1);
    if (heap->inputs.format->origin != FORMAT_PAYLOADS)
        STEP_ARRAY_ADD(step->touched) = (TouchedBlock){.owned = added};
}

void resize_table(Step *step)
{
    const Address end = blocks_end(step->heap);
    if (end > step->heap->block_table.end)
        grow(step, end);
    else if (end < step->heap->block_table.end)
        shrink(step, end);
}

void update_payloads(Step *step)
{
    StudentHeap *heap = step->heap;
    const JournalEntry *entry = &step->entry;
    const OwnedBlock released = block_at(heap, block_of_payload(step, entry->released));
    if (released.owner != NO_OWNER && released.owner != this_request(step))
        make_unknown(heap, released.block);

    const Address from = block_of_payload(step, entry->returned);
    const OwnedBlock there = block_at(heap, from);
    if (there.block.size == 0 || there.owner == this_request(step))
        return;
    Address to = min_u64(entry->returned + max_u64(entry->returned_size, 1), heap->block_table.end);
    const OwnedBlock last = block_at(heap, to - 1);
    if (last.owner != NO_OWNER && last.block.address >= from)
        to = last.block.address;
    if (from < to)
        overwrite(heap, (OwnedBlock){{from, to - from, BLOCK_USED}, this_request(step)});
}
