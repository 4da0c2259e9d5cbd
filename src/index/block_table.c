#include "heapscope/index/block_table.h"

#include "heapscope/base/arith.h"

/* Only where blocks start is stored: each reaches to the next. So whatever a damaged heap reports,
 * the entries always divide the heap among themselves. */

enum { STATE_BITS = 2 };

static Entry entry_for(Block block, uint32_t owner)
{
    const uint64_t kept_owner = block.state == BLOCK_USED ? owner : 0;
    return (Entry){block.address, kept_owner << STATE_BITS | block.state,
                   block.state == BLOCK_FREE ? block.size : 0};
}

static OwnedBlock owned_of(const Entry *entry, Address end)
{
    const BlockState state = (BlockState)(entry->value & ((1U << STATE_BITS) - 1));
    return (OwnedBlock){{entry->key, end - entry->key, state},
                        state == BLOCK_USED ? (uint32_t)(entry->value >> STATE_BITS) : NO_OWNER};
}

void block_table_init(BlockTable *block_table, TreeNodes *storage, Address start)
{
    *block_table = (BlockTable){.start = start, .end = start, .next_owner = NO_OWNER};
    tree_init(&block_table->tree, storage, SORT_BY_KEY);
}

/* Changes come in bunches at one place, so the finger is often there already. */
static const Entry *point_at(BlockTable *block_table, Address address)
{
    const Entry *entry = tree_at(&block_table->tree, &block_table->finger);
    return entry && entry->key == address
               ? entry
               : tree_seek(&block_table->tree, &block_table->finger, address, 0);
}

static void put(BlockTable *block_table, Block block, uint32_t owner)
{
    if (point_at(block_table, block.address))
        tree_update(&block_table->tree, &block_table->finger, entry_for(block, owner));
    else
        tree_insert(&block_table->tree, &block_table->finger, entry_for(block, owner));
}

static void erase(BlockTable *block_table, Address address)
{
    tree_seek(&block_table->tree, &block_table->finger, address, 0);
    tree_remove(&block_table->tree, &block_table->finger);
}

void block_table_follow(BlockTable *block_table, const Event *event)
{
    /* Adding weight before taking any away spares the tree a search for its next largest. */
    if (event->kind == EVENT_GROW)
        block_table->end = block_end(event->block);
    if (event->kind == EVENT_SPLIT)
        put(block_table, event->other, block_table->next_owner);
    put(block_table, event->block, block_table->next_owner);
    if (event->kind == EVENT_MERGE)
        erase(block_table, event->other.address);
}

/* Makes a block start at `address`, by cutting in two the one that it lies in. */
static void cut_at(BlockTable *block_table, Address address)
{
    const OwnedBlock whole = block_table_find(block_table, address);
    const Block block = whole.block;
    if (block.size == 0 || block.address == address)
        return;
    put(block_table, (Block){block.address, address - block.address, block.state}, whole.owner);
    put(block_table, (Block){address, block_end(block) - address, block.state}, NO_OWNER);
}

void block_table_overwrite(BlockTable *block_table, Block block)
{
    if (block.address < block_table->start || block.address >= block_table->end || block.size == 0)
        return;
    block.size = min_u64(block.size, block_table->end - block.address);
    cut_at(block_table, block.address);
    cut_at(block_table, block_end(block));
    for (Address next;
         (next = block_end(block_table_find(block_table, block.address).block)) < block_end(block);)
        erase(block_table, next);
    put(block_table, block, block_table->next_owner);
}

void block_table_reassign(BlockTable *block_table, Address address)
{
    const Entry *entry = tree_seek(&block_table->tree, &block_table->finger, address, 0);
    if (entry && owned_of(entry, address).block.state == BLOCK_USED)
        put(block_table, (Block){.address = address, .state = BLOCK_USED}, block_table->next_owner);
}

BlockWalk block_walk_from(const BlockTable *block_table, Address address)
{
    BlockWalk walk = {.block_table = block_table};
    if (address >= block_table->end)
        return walk;
    walk.next =
        tree_seek(&block_table->tree, &walk.cursor, max_u64(address, block_table->start), 0);
    if (!walk.next) {
        const Entry *around = tree_previous(&block_table->tree, &walk.cursor);
        walk.next = around ? tree_seek(&block_table->tree, &walk.cursor, around->key, 0) : NULL;
    }
    return walk;
}

bool block_walk_next(BlockWalk *walk, OwnedBlock *owned)
{
    const Entry *entry = walk->next;
    if (!entry)
        return false;
    walk->next = tree_next(&walk->block_table->tree, &walk->cursor, 0);
    *owned = owned_of(entry, walk->next ? walk->next->key : walk->block_table->end);
    return true;
}

OwnedBlock block_table_find(const BlockTable *block_table, Address address)
{
    OwnedBlock owned = {.block = {.address = NO_BLOCK, .state = BLOCK_USED}, .owner = NO_OWNER};
    BlockWalk walk = block_walk_from(block_table, address);
    if (address >= block_table->start)
        block_walk_next(&walk, &owned);
    return owned;
}

Block block_table_nth(const BlockTable *block_table, uint64_t rank)
{
    Cursor cursor = {0};
    return block_table_find(block_table, tree_seek_rank(&block_table->tree, &cursor, rank)->key)
        .block;
}

Block block_table_next_free(const BlockTable *block_table, Address address, uint64_t size)
{
    Cursor cursor = {0};
    tree_seek(&block_table->tree, &cursor, address, 0);
    const Entry *entry = tree_onward(&block_table->tree, &cursor, max_u64(size, 1));
    return entry ? (Block){entry->key, entry->weight, BLOCK_FREE} : (Block){.address = NO_BLOCK};
}

uint64_t block_table_free_before(const BlockTable *block_table, Address address)
{
    Cursor cursor = {0};
    tree_seek(&block_table->tree, &cursor, address, 0);
    const Entry *last = tree_previous(&block_table->tree, &cursor);
    const uint64_t overhang = last ? minus_or_zero(last->key + last->weight, address) : 0;
    return tree_weight_before(&block_table->tree, &cursor) - overhang;
}
