#include "heapscope/memory/memory.h"

#include "heapscope/base/arith.h"

void memory_init(Memory *memory, Store *store)
{
    *memory = (Memory){.flat = store_add_pool(store)};
    sparse_init(&memory->sparse, store);
}

void memory_extend(Memory *memory, Address end)
{
    sparse_extend(&memory->sparse, end);
    memory->end = end;
    memory->quick_end = minus_or_zero(min_u64(end, memory->flat->size), sizeof(uint64_t) - 1);
}

OUT_OF_LINE void memory_flatten(Memory *memory, Address end)
{
    Address at = memory->flat->size;
    end = align_up(end, SPARSE_PAGE);
    if (end <= at)
        return;
    pool_extend(memory->flat, (size_t)(end - at));
    end = min_u64(end, memory->end);
    for (; (at = sparse_next_written(&memory->sparse, at, end)) < end; at += SPARSE_LINE)
        memcpy(pool_edit(memory->flat, (size_t)at, SPARSE_LINE), sparse_read(&memory->sparse, at),
               SPARSE_LINE);
    memory_extend(memory, memory->end);
}

/* Both are good to the end of the line. */
static const unsigned char *read_bytes(const Memory *memory, Address address)
{
    return address < memory->flat->size ? pool_read(memory->flat, (size_t)address)
                                        : sparse_read(&memory->sparse, address);
}

static unsigned char *edit_bytes(Memory *memory, Address address, size_t count)
{
    return address < memory->flat->size ? pool_edit(memory->flat, (size_t)address, count)
                                        : sparse_edit(&memory->sparse, address, count);
}

/* How many of the bytes from `address` to `end` are in the line of the first. */
static size_t rest_of_line(Address address, Address end)
{
    return (size_t)min_u64(end - address, SPARSE_LINE - address % SPARSE_LINE);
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

static bool is_plain_word(Address address, unsigned width)
{
    return (width == 8 || width == 4) && address % SPARSE_LINE + width <= SPARSE_LINE;
}

uint64_t memory_load(const Memory *memory, Address address, unsigned width)
{
    if (is_plain_word(address, width))
        return word_at(read_bytes(memory, address), width);
    uint64_t word = 0;
    while (width--)
        word = word << 8 | *read_bytes(memory, address + width);
    return word;
}

void memory_store(Memory *memory, Address address, unsigned width, uint64_t word)
{
    if (is_plain_word(address, width))
        put_word(edit_bytes(memory, address, width), width, word);
    else
        memory_write(memory, address, &(uint64_t){little_endian(word)}, width);
}

Address memory_next_written(const Memory *memory, Address address, Address end)
{
    return address < memory->flat->size ? min_u64(address, end)
                                        : sparse_next_written(&memory->sparse, address, end);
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
    unsigned char bytes[SPARSE_LINE];
} Piece;

void memory_move(Memory *memory, Address to, Address from, uint64_t count)
{
    ARRAY(Piece) pieces = {0};
    const Address end = from + count;
    for (Address at = from; (at = memory_next_written(memory, at, end)) < end;) {
        Piece piece = {.offset = at - from, .count = rest_of_line(at, end)};
        memcpy(piece.bytes, read_bytes(memory, at), piece.count);
        ARRAY_PUSH(pieces, piece);
        at += piece.count;
    }
    memory_clear(memory, to, count);
    for (size_t i = 0; i < pieces.count; i++)
        memory_write(memory, to + pieces.items[i].offset, pieces.items[i].bytes,
                     pieces.items[i].count);
    ARRAY_FREE(pieces);
}
