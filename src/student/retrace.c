/* Keeps the table of blocks in step with the headers. From each block that a request touched, it
 * walks by sizes until it is back on a boundary that it knew, so the cost is that of the change. */
#include "tracking.h"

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
    bool is_unchanged = false;
    for (; *next_old < step->old.count; ++*next_old) {
        const OwnedBlock old = step->old.items[*next_old];
        if (old.owner == NO_OWNER || old.block.address == released)
            continue;
        if (old.block.address != block.address)
            return fail_walk(step, BREACH_COVERS, block.address, old.block.address);
        owned->owner = old.owner;
        is_unchanged = old.block.size == block.size && returned != block.address;
    }
    if (returned == block.address)
        owned->owner = this_request(step);
    else if (returned - block.address < block.size)
        return fail_walk(step, BREACH_COVERS, block.address, returned);
    if (is_unchanged) /* and to look up an old request would mean waiting for memory */
        return true;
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
    StudentHeap *heap = step->heap;
    const BlockFormat *format = heap->inputs.format;
    step->old.count = step->new.count = 0;
    STEP_ARRAY_ADD(step->old) = start;
    size_t next_old = 0;
    for (Address at = start.block.address; at != old_end(step);) {
        if (is_uncarved(step, at)) {
            STEP_ARRAY_ADD(step->new) = unknown_bytes(at, old_end(step));
            break;
        }
        const uint64_t size = student_block_size(heap, at);
        if (size < format->header || size > heap->block_table.end - at)
            return fail_walk(step, BREACH_SIZE, at, 0);
        while (old_end(step) < at + size) {
            const OwnedBlock next = block_at(heap, old_end(step));
            STEP_ARRAY_ADD(step->old) = next;
        }
        OwnedBlock owned = {{at, size, BLOCK_FREE}, NO_OWNER};
        if (!find_owner(step, &owned, &next_old))
            return false;
        if (owned.owner != NO_OWNER || (format->used.mask && student_flag(heap, &format->used, at)))
            owned.block.state = BLOCK_USED;
        STEP_ARRAY_ADD(step->new) = owned;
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
        count_block(heap, new.block, 1);
        for (; old < old_stop && old->block.address < block_end(new.block); old++) {
            count_block(heap, old->block, -1);
            if (old->block.address != new.block.address)
                tell_table(heap, EVENT_MERGE, new, old->block);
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
    resize_table(step);
    bool broke = false;
    Address checked_to = format->first;
    for (size_t i = 0; i < step->touched.count;) {
        const TouchedBlock touched = step->touched.items[i];
        const Address start = touched.owned.block.address;
        if (touched.only_relinked) {
            heap->list_balance += block_balance(heap, touched.owned.block);
            i++;
            continue;
        }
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
