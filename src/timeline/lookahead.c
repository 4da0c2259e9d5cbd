/* On a large heap, a free spends most of its time waiting for memory: for the pointer, then the
 * header, then the neighbours, then their neighbours on the list. But a trace knows its own future.
 * Each of those waits is started a few requests early, using what the one before has brought in.
 *
 * Everything here is a guess, since the heap will have changed by the time the request runs. A
 * wrong guess costs a little time and nothing else. Guesses that do not apply are pointed at
 * address 0, which is cheaper than a branch that the processor cannot predict. */
#include "lookahead.h"

#include "heapscope/alloc/tags.h"

typedef struct {
    const Heap *heap;
    const unsigned char *bytes;
    Address end;
} Flat;

static Address within(Flat flat, Address address)
{
    return address < flat.end ? address : 0;
}

static void fetch(Flat flat, Address address)
{
    PREFETCH(flat.bytes + within(flat, address));
}

static uint64_t peek(Flat flat, Address address, unsigned width)
{
    return word_at(flat.bytes + within(flat, address), width);
}

/* The size in a tag if it says free, else 0. */
static uint64_t free_size_at(Flat flat, Address address)
{
    const uint64_t tag = peek(flat, address, flat.heap->layout.tag);
    return tag_size(tag) & ((tag & TAG_USED) - 1);
}

static void fetch_list_neighbours(Flat flat, Address block, bool applies)
{
    const uint64_t mask = (uint64_t)0 - applies;
    fetch(flat,
          mask & peek(flat, link_address(flat.heap, block, LINK_NEXT), flat.heap->layout.link));
    fetch(flat,
          mask & peek(flat, link_address(flat.heap, block, LINK_PREV), flat.heap->layout.link));
}

static void fetch_tags(Flat flat, Pointer pointer)
{
    const Address block = block_of(flat.heap, pointer.address);
    const Address end = block + layout_need(&flat.heap->layout, &flat.heap->settings, pointer.size);
    fetch(flat, block - 1);
    fetch(flat, pointer.address + 8);
    fetch(flat, end - 1);
    fetch(flat, end + 24);
}

static void fetch_neighbours(Flat flat, const Index *index, Pointer pointer)
{
    const Address block = block_of(flat.heap, pointer.address);
    const Address end = block + tag_size(peek(flat, block, flat.heap->layout.tag));
    const uint64_t left_size = free_size_at(flat, block - flat.heap->layout.footer),
                   right_size = free_size_at(flat, end);
    fetch(flat, block - left_size);
    fetch(flat, block - left_size + 16);
    fetch(flat, end + right_size - 1);
    fetch_list_neighbours(flat, end, right_size > 0);
    const Map *by_end = index->has_seams ? &index->seams.starts : &index->mirror.tickets;
    map_prefetch(by_end, left_size || index->has_seams ? block : end + right_size);
    map_prefetch(by_end, end + right_size);
    if (index->has_atlas)
        tree_prefetch(&index->atlas.tree, block);
    if (index->mirror.has_lists && flat.heap->settings.order == ORDER_ADDRESS &&
        flat.heap->layout.list_count == 1)
        tree_prefetch(&index->mirror.lists[0].tree, block);
}

static void fetch_behind_left_neighbour(Flat flat, Pointer pointer)
{
    const Address block = block_of(flat.heap, pointer.address);
    const uint64_t left_size = free_size_at(flat, block - flat.heap->layout.footer);
    fetch_list_neighbours(flat, block - left_size, left_size > 0);
}

void look_ahead(const Machine *machine, const Request *next)
{
    enum { WORTH_IT = 2 << 20 };
    const Memory *memory = &machine->heap.memory;
    if (memory->quick_end < WORTH_IT)
        return;
    const Flat flat = {&machine->heap, pool_read(memory->flat, 0), memory->quick_end};
    const size_t offset = (size_t)next[LOOKAHEAD].name * sizeof(Pointer);
    if (offset < machine->pointers->size)
        PREFETCH(pool_read(machine->pointers, offset));
    /* Asking each stage about the same kind of request lets the processor learn from the first. */
    if (next[12].kind != REQUEST_MALLOC)
        fetch_tags(flat, machine_pointer(machine, next[12].name));
    if (next[7].kind != REQUEST_MALLOC)
        fetch_neighbours(flat, &machine->index, machine_pointer(machine, next[7].name));
    if (next[3].kind != REQUEST_MALLOC && heap_has_links(flat.heap))
        fetch_behind_left_neighbour(flat, machine_pointer(machine, next[3].name));
}
