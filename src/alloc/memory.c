#include "heapscope/alloc/memory.h"

#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"

enum { PAGES_IN_REGION = MEMORY_REGION / MEMORY_PAGE, LINES_IN_PAGE = MEMORY_PAGE / MEMORY_LINE };

void memory_init(Memory *memory, Store *store)
{
    memory->regions = store_add_pool(store);
    memory->tables = store_add_pool(store);
    memory->lines = store_add_pool(store);
    pool_extend(memory->tables, PAGES_IN_REGION * sizeof(uint32_t));
    pool_extend(memory->lines, MEMORY_LINE);
    memory_extend(memory, 0);
}

void memory_extend(Memory *memory, Address end)
{
    const size_t size = (size_t)(end / MEMORY_REGION + 1) * sizeof(uint32_t);
    if (size > memory->regions->size)
        pool_extend(memory->regions, size - memory->regions->size);
}

static uint32_t entry_at(const Pool *table, Address place)
{
    return *(const uint32_t *)pool_read(table, (size_t)place * sizeof(uint32_t));
}

/* Follows a table entry. If it is still 0, first points it at `count` new units of `pool`. */
static uint32_t follow_or_make(Pool *table, Address place, Pool *pool, size_t count, size_t unit)
{
    if (entry_at(table, place) == 0) {
        const size_t made = pool_extend(pool, count * unit) / unit;
        if (made + count > UINT32_MAX)
            must_fail();
        *(uint32_t *)pool_edit(table, (size_t)place * sizeof(uint32_t), sizeof(uint32_t)) =
            (uint32_t)made;
    }
    return entry_at(table, place);
}

/* `count` bytes that lie in one line, ready to be written. */
static unsigned char *edit_bytes(Memory *memory, Address address, size_t count)
{
    Pool *tables = memory->tables;
    const uint32_t pages = follow_or_make(memory->regions, address / MEMORY_REGION, tables,
                                          PAGES_IN_REGION, sizeof(uint32_t));
    const uint32_t lines = follow_or_make(tables, pages + address % MEMORY_REGION / MEMORY_PAGE,
                                          tables, LINES_IN_PAGE, sizeof(uint32_t));
    follow_or_make(tables, lines + address % MEMORY_PAGE / MEMORY_LINE, memory->lines, 1,
                   MEMORY_LINE);
    return pool_edit(memory->lines, memory_offset(memory, address), count);
}

/* How many of the bytes from `address` to `end` are in the line of the first. */
static size_t rest_of_line(Address address, Address end)
{
    return (size_t)min_u64(end - address, MEMORY_LINE - address % MEMORY_LINE);
}

void memory_write(Memory *memory, Address address, const void *bytes, uint64_t count)
{
    const unsigned char *next = bytes;
    for (const Address end = address + count; address < end;) {
        const size_t piece = rest_of_line(address, end);
        memcpy(edit_bytes(memory, address, piece), next, piece);
        address += piece;
        next += piece;
    }
}

uint64_t memory_load_bytewise(const Memory *memory, Address address, unsigned width)
{
    uint64_t word = 0;
    while (width--)
        word = word << 8 | *(const unsigned char *)pool_read(
                               memory->lines, memory_offset(memory, address + width));
    return word;
}

void memory_store_bytewise(Memory *memory, Address address, unsigned width, uint64_t word)
{
    unsigned char bytes[sizeof word];
    put_four_bytes(bytes, word);
    put_four_bytes(bytes + 4, word >> 32);
    memory_write(memory, address, bytes, width);
}

/* The size of the largest unwritten region, page or line around `address`, or 0. */
static uint64_t hole_around(const Memory *memory, Address address)
{
    const uint32_t pages = entry_at(memory->regions, address / MEMORY_REGION);
    if (pages == 0)
        return MEMORY_REGION;
    if (entry_at(memory->tables, pages + address % MEMORY_REGION / MEMORY_PAGE) == 0)
        return MEMORY_PAGE;
    return memory_offset(memory, address) < MEMORY_LINE ? MEMORY_LINE : 0;
}

Address memory_next_written(const Memory *memory, Address address, Address end)
{
    for (uint64_t hole; address < end && (hole = hole_around(memory, address)) != 0;)
        address = align_down(address, hole) + hole;
    return min_u64(address, end);
}

void memory_clear(Memory *memory, Address address, uint64_t count)
{
    const Address end = address + count;
    while ((address = memory_next_written(memory, address, end)) < end) {
        const size_t piece = rest_of_line(address, end);
        memset(edit_bytes(memory, address, piece), 0, piece);
        address += piece;
    }
}

typedef struct {
    uint64_t offset;
    size_t count;
    unsigned char bytes[MEMORY_LINE];
} Piece;

void memory_move(Memory *memory, Address to, Address from, uint64_t count)
{
    ARRAY(Piece) pieces = {0};
    const Address end = from + count;
    for (Address at = from; (at = memory_next_written(memory, at, end)) < end;) {
        Piece piece = {.offset = at - from, .count = rest_of_line(at, end)};
        memcpy(piece.bytes, pool_read(memory->lines, memory_offset(memory, at)), piece.count);
        ARRAY_PUSH(pieces, piece);
        at += piece.count;
    }
    memory_clear(memory, to, count);
    for (size_t i = 0; i < pieces.count; i++)
        memory_write(memory, to + pieces.items[i].offset, pieces.items[i].bytes,
                     pieces.items[i].count);
    ARRAY_FREE(pieces);
}
