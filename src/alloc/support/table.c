#include "heapscope/alloc/table.h"

enum { COLUMN_BITS = 2, STATE_BITS = 2 };

/* Addresses from damaged tags may be anything, and a Map has one key that it cannot take. */
static uint64_t key_of(TableColumn column, Address address)
{
    return min_u64(address, UINT64_MAX >> (COLUMN_BITS + 1)) << COLUMN_BITS | column;
}

OUT_OF_LINE void table_put_block(Heap *heap, Block block)
{
    const uint64_t entry = block.size << STATE_BITS | block.state;
    map_put(&heap->table, key_of(TABLE_FIRST_BYTE, block.address), entry);
    map_put(&heap->table, key_of(TABLE_LAST_BYTE, block_end(block) - 1), entry);
}

OUT_OF_LINE void table_put_link(Heap *heap, Address block, Link link, Address target)
{
    map_put(&heap->table, key_of((TableColumn)link, block), target);
}

OUT_OF_LINE bool table_find_block(const Heap *heap, TableColumn column, Address byte, Block *block)
{
    uint64_t entry;
    if (!map_get(&heap->table, key_of(column, byte), &entry))
        return false;
    const uint64_t size = entry >> STATE_BITS;
    *block = (Block){column == TABLE_FIRST_BYTE ? byte : byte + 1 - size, size,
                     (BlockState)(entry & ((1U << STATE_BITS) - 1))};
    return true;
}

OUT_OF_LINE Address table_link(const Heap *heap, Address block, Link link)
{
    Address target = NO_BLOCK;
    map_get(&heap->table, key_of((TableColumn)link, block), &target);
    return target;
}
