/* Keeps the table of blocks in step with the headers. From each block that a request touched, it
 * walks by sizes until it is back on a boundary that it knew, so the cost is that of the change. */
#include "tracking.h"

enum { RECENT = 8, USUAL_BLOCKS = 16 };

static OwnedBlock block_at(const StudentHeap *heap, Address address)
{
    return block_table_find(&heap->block_table, address);
}

static Address last_byte(const StudentHeap *heap)
{
    return heap->block_table.end - 1;
}

static Block touch(Step *step, Address address)
{
    const size_t count = step->touched.count;
    for (size_t i = count; i > 0 && i + RECENT > count; i--) {
        const Block block = step->touched.items[i - 1].owned.block;
        if (address - block.address < block.size)
            return block;
    }
    const StudentHeap *heap = step->heap;
    const FlagField *left = &heap->inputs.format->left_used;
    const OwnedBlock owned = block_at(heap, address);
    const bool left_was_used = left->mask && student_flag(heap, left, owned.block.address);
    ARRAY_PUSH(step->touched, (TouchedBlock){owned, left_was_used});
    return owned.block;
}

/* What lies past the last block, such as the epilogue, counts as part of it. */
static void touch_range(Step *step, Address from, Address to)
{
    const BlockTable *table = &step->heap->block_table;
    if (table->end == table->start || to <= table->start)
        return;
    to = min_u64(to, table->end);
    for (from = max_u64(min_u64(from, table->end - 1), table->start); from < to;)
        from = block_end(touch(step, from));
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
        if (place > 0 && by_address(&items[place - 1], &item) == 0)
            continue;
        for (size_t j = kept++; j > place; j--)
            items[j] = items[j - 1];
        items[place] = item;
    }
    step->touched.count = kept;
}

static Address block_of_payload(const Step *step, Address payload)
{
    return payload == NO_OFFSET ? NO_BLOCK
                                : minus_or_zero(payload, step->heap->inputs.format->header);
}

static Address blocks_end(const StudentHeap *heap)
{
    const BlockFormat *format = heap->inputs.format;
    return max_u64(minus_or_zero(heap->size, format->epilogue), format->first);
}

void find_touched_blocks(Step *step)
{
    StudentHeap *heap = step->heap;
    if (heap->inputs.format->origin == FORMAT_PAYLOADS)
        return;
    ARRAY_RESERVE(step->touched, USUAL_BLOCKS);
    JournalEntry entry = step->entry;
    for (HeapStore store; journal_next_store(&entry, &store);)
        if (store.area == AREA_HEAP)
            touch_range(step, store.offset, store.offset + store.size);
    const Address ends[] = {block_of_payload(step, entry.released),
                            block_of_payload(step, entry.returned)};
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

static void count_block(StudentHeap *heap, Block block, int sign)
{
    heap->block_counts.blocks[block.state] += (uint64_t)sign;
    heap->block_counts.bytes[block.state] += (uint64_t)sign * block.size;
}

static void tell_table(StudentHeap *heap, EventKind kind, OwnedBlock owned, Block other)
{
    heap->block_table.next_owner = owned.owner;
    block_table_follow(&heap->block_table, &(Event){kind, .block = owned.block, .other = other});
}

static OwnedBlock unknown_bytes(Address from, Address to)
{
    return (OwnedBlock){{from, to - from, BLOCK_LOST}, NO_OWNER};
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
    const Block last = block_at(heap, last_byte(heap)).block;
    if (last.state == BLOCK_LOST) {
        count_block(heap, last, -1);
        added = unknown_bytes(last.address, end);
        step->touched.count -= step->touched.count > 0;
    }
    tell_table(heap, EVENT_GROW, added, (Block){0});
    count_block(heap, added.block, 1);
    if (heap->inputs.format->origin != FORMAT_PAYLOADS)
        ARRAY_PUSH(step->touched, (TouchedBlock){.owned = added});
}

static void extend_blocks(Step *step)
{
    const Address end = blocks_end(step->heap);
    if (end > step->heap->block_table.end)
        grow(step, end);
    else if (end < step->heap->block_table.end)
        shrink(step, end);
}

static uint32_t this_request(const Step *step)
{
    return (uint32_t)(step->heap->totals.requests - 1);
}

/* Where the headers cannot be followed, the payloads are still known. */
static void update_payloads(Step *step)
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

static bool was_stored(const Step *step, Address block)
{
    const BlockFormat *format = step->heap->inputs.format;
    return store_in_request(step->heap, step->heap->totals.requests,
                            (Root){AREA_HEAP, size_address(format, block)}, format->size.width,
                            &(HeapStore){0});
}

/* A walk may get some way on stale headers. The one to blame is the last that is new. */
static bool fail_walk(Step *step, BreachKind kind, Address block, Address other)
{
    const BlockFormat *format = step->heap->inputs.format;
    if (step->heap->walk_broke)
        return false;
    const bool is_known = block == step->old.items[step->old.count - 1].block.address;
    for (size_t i = step->new.count; !(is_known && kind != BREACH_SIZE) && i-- > 0;) {
        if (was_stored(step, block))
            break;
        kind = BREACH_NO_HEADER;
        other = block;
        block = step->new.items[i].block.address;
    }
    const Root word = {AREA_HEAP, size_address(format, block)};
    ARRAY_PUSH(step->breaches, (Breach){kind, RULE_WALK, block, word, other});
    return false;
}

/* Finds the live payload that a block holds, if any. It may hold no other. */
static bool find_owner(Step *step, OwnedBlock *owned, size_t *next_old)
{
    const Block block = owned->block;
    Address released = block_of_payload(step, step->entry.released);
    Address returned = block_of_payload(step, step->entry.returned);
    if (step->heap->is_paused) {
        /* Until the request is done, a payload comes and goes with its block's used flag. */
        const FlagField *flag = &step->heap->inputs.format->used;
        const bool says_used = flag->mask && student_flag(step->heap, flag, block.address);
        released = released == block.address && says_used ? NO_BLOCK : released;
        returned = returned == block.address && says_used ? returned : NO_BLOCK;
    }
    for (; *next_old < step->old.count; ++*next_old) {
        const OwnedBlock old = step->old.items[*next_old];
        if (old.owner == NO_OWNER || old.block.address == released)
            continue;
        if (old.block.address != block.address)
            return fail_walk(step, BREACH_COVERS, block.address, old.block.address);
        owned->owner = old.owner;
    }
    if (returned == block.address)
        owned->owner = this_request(step);
    else if (returned - block.address < block.size)
        return fail_walk(step, BREACH_COVERS, block.address, returned);
    const uint64_t requested = student_requested(step->heap, *owned);
    return requested <= block.size - step->heap->inputs.format->header ||
           fail_walk(step, BREACH_TOO_SMALL, block.address, requested);
}

static Address old_end(const Step *step)
{
    return block_end(step->old.items[step->old.count - 1].block);
}

/* In a heap that is carved bit by bit, the bytes after the last block have no header yet. */
static bool is_uncarved(const Step *step, Address at)
{
    const StudentHeap *heap = step->heap;
    const BlockFormat *format = heap->inputs.format;
    return format->open_end && old_end(step) == heap->block_table.end &&
           step->old.items[step->old.count - 1].block.state == BLOCK_LOST &&
           block_of_payload(step, step->entry.returned) + 1 <= at &&
           student_read(heap, AREA_HEAP, size_address(format, at), format->size.width) == 0;
}

/* Fills `old` and `new` with two rows of blocks over the same bytes. */
static bool walk_from(Step *step, OwnedBlock start)
{
    const StudentHeap *heap = step->heap;
    const BlockFormat *format = heap->inputs.format;
    step->old.count = step->new.count = 0;
    ARRAY_PUSH(step->old, start);
    size_t next_old = 0;
    for (Address at = start.block.address; at != old_end(step);) {
        if (is_uncarved(step, at)) {
            ARRAY_PUSH(step->new, unknown_bytes(at, old_end(step)));
            break;
        }
        const uint64_t size = student_block_size(heap, at);
        if (size < format->header || size > heap->block_table.end - at)
            return fail_walk(step, BREACH_SIZE, at, 0);
        while (old_end(step) < at + size) {
            const OwnedBlock next = block_at(heap, old_end(step));
            ARRAY_PUSH(step->old, next);
        }
        OwnedBlock owned = {{at, size, BLOCK_FREE}, NO_OWNER};
        if (!find_owner(step, &owned, &next_old))
            return false;
        if (owned.owner != NO_OWNER || (format->used.mask && student_flag(heap, &format->used, at)))
            owned.block.state = BLOCK_USED;
        ARRAY_PUSH(step->new, owned);
        at += size;
    }
    return true;
}

static bool is_same(OwnedBlock a, OwnedBlock b)
{
    return a.block.size == b.block.size && a.block.state == b.block.state && a.owner == b.owner;
}

static void replace_old_with_new(Step *step)
{
    StudentHeap *heap = step->heap;
    const OwnedBlock *old = step->old.items, *old_stop = old + step->old.count;
    for (size_t i = 0; i < step->new.count; i++) {
        const OwnedBlock new = step->new.items[i];
        const bool starts_alike = old < old_stop && old->block.address == new.block.address;
        if (!starts_alike || !is_same(*old, new))
            tell_table(heap, EVENT_MARK, new, (Block){0});
        heap->counts.splits += !starts_alike;
        count_block(heap, new.block, 1);
        for (; old < old_stop && old->block.address < block_end(new.block); old++) {
            count_block(heap, old->block, -1);
            if (old->block.address == new.block.address)
                continue;
            tell_table(heap, EVENT_MERGE, new, old->block);
            heap->counts.merges++;
        }
    }
}

/* Returns the first touched block that lies past the stretch. */
static size_t settle_stretch(Step *step, size_t touched)
{
    StudentHeap *heap = step->heap;
    for (size_t i = 0; i < step->old.count; i++) {
        const Block old = step->old.items[i].block;
        if (touched < step->touched.count &&
            step->touched.items[touched].owned.block.address == old.address)
            touched++;
        else
            heap->list_balance -= block_balance(heap, old);
    }
    replace_old_with_new(step);
    for (size_t i = 0; i < step->new.count; i++) {
        heap->list_balance += block_balance(heap, step->new.items[i].block);
        check_tags(heap, step->new.items[i], &step->breaches);
    }
    return touched;
}

void update_blocks(Step *step)
{
    StudentHeap *heap = step->heap;
    const BlockFormat *format = heap->inputs.format;
    extend_blocks(step);
    bool broke = false;
    Address checked_to = format->first;
    for (size_t i = 0; i < step->touched.count;) {
        const TouchedBlock touched = step->touched.items[i];
        const Address start = touched.owned.block.address;
        if (!walk_from(step, touched.owned)) {
            broke = true;
            i++;
            continue;
        }
        if (format->left_used.mask && start != checked_to &&
            student_flag(heap, &format->left_used, start) != touched.left_was_used)
            check_left_bit(heap, block_at(heap, start - 1).block, &step->breaches);
        checked_to = old_end(step);
        i = settle_stretch(step, i);
    }
    if (heap->is_paused)
        return;
    if (broke || format->origin == FORMAT_PAYLOADS)
        update_payloads(step);
    /* A payload before the first block. */
    broke |= block_of_payload(step, step->entry.returned) < format->first;
    heap->walk_broke |= broke && !step->entry.failed;
}
