/* On a large heap, a free spends most of its time waiting for memory: for the pointer, then the
 * header, then the neighbours, then their neighbours on the list. But a trace knows its own future.
 * Each of those waits is started a few requests early, using what the one before has brought in.
 *
 * Everything here is a guess, since the heap will have changed by the time the request runs. A
 * wrong guess costs a little time and nothing else. Guesses that do not apply are pointed at
 * address 0, which is cheaper than a branch that the processor cannot predict. */
#include "lookahead.h"

#include "heapscope/alloc/tags.h"

enum { TAGS_AHEAD = 12, NEIGHBOURS_AHEAD = 7, LISTS_AHEAD = 3 }; /* requests */

/* Below these sizes, things stay in the cache by themselves. */
enum { LARGE_HEAP = 2 << 20, LARGE_TREE = 10000, HUGE_TREE = 400000 };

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

/* The block of a pointer, and its free neighbours as far as their tags have been fetched. */
typedef struct {
    Address block, end;
    uint64_t left_size, right_size;
} Site;

static Site site_of(Flat flat, Pointer pointer)
{
    const Address block = block_of(flat.heap, pointer.address);
    const Address end = block + tag_size(peek(flat, block, flat.heap->layout.tag));
    return (Site){block, end, free_size_at(flat, block - flat.heap->layout.footer),
                  free_size_at(flat, end)};
}

/* In the trees that are keyed by address. In a huge one, even the branches have to be sent for. */
static void fetch_by_address(const Index *index, Address block, unsigned level)
{
    const uint64_t least = level ? HUGE_TREE : LARGE_TREE;
    const Tree *list = &index->list_index.lists[0].tree;
    if (index->block_table.tree.all.count > least)
        tree_prefetch(&index->block_table.tree, block, level);
    if (list->all.count > least && index->list_index.tickets.count == 0 &&
        list->sort == SORT_BY_KEY)
        tree_prefetch(list, block, level);
}

static void fetch_by_ticket(const Index *index, Address end, uint64_t size, unsigned level)
{
    uint64_t ticket;
    if (size && map_get(&index->list_index.tickets, end, &ticket))
        tree_prefetch(&index->list_index.lists[layout_list_of(&index->heap->layout, size)].tree,
                      ticket, level);
}

static void fetch_tags(Flat flat, const Index *index, Pointer pointer)
{
    const Address block = block_of(flat.heap, pointer.address);
    const Address end = block + layout_need(&flat.heap->layout, &flat.heap->settings, pointer.size);
    fetch(flat, block - 1);
    fetch(flat, pointer.address + 8);
    fetch(flat, end - 1);
    fetch(flat, end + 24);
    fetch_by_address(index, block, 1);
}

static void fetch_neighbours(Flat flat, const Index *index, Site site)
{
    const Map *by_end =
        index->has_neighbours ? &index->neighbours.starts : &index->list_index.tickets;
    fetch(flat, site.block - site.left_size);
    fetch(flat, site.block - site.left_size + 16);
    fetch(flat, site.end + site.right_size - 1);
    map_prefetch(by_end,
                 site.left_size || index->has_neighbours ? site.block : site.end + site.right_size);
    map_prefetch(by_end, site.end + site.right_size);
    fetch_by_address(index, site.block, 0);
}

static void fetch_along_lists(Flat flat, const Index *index, Site site)
{
    fetch_list_neighbours(flat, site.block - site.left_size, site.left_size > 0);
    fetch_list_neighbours(flat, site.end, site.right_size > 0);
    if (index->list_index.tickets.count > HUGE_TREE / 4) {
        fetch_by_ticket(index, site.block, site.left_size, 0);
        fetch_by_ticket(index, site.end + site.right_size, site.right_size, 0);
    }
}

void look_ahead(const Machine *machine, const Request *next)
{
    const Memory *memory = &machine->heap.memory;
    if (memory->quick_end < LARGE_HEAP || machine->heap.layout.is_outside)
        return;
    const Flat flat = {&machine->heap, pool_read(memory->flat, 0), memory->quick_end};
    const size_t offset = (size_t)next[LOOKAHEAD].name * sizeof(Pointer);
    if (offset < machine->pointers->size)
        PREFETCH(pool_read(machine->pointers, offset));
    if (next[TAGS_AHEAD].kind != REQUEST_MALLOC)
        fetch_tags(flat, &machine->index, machine_pointer(machine, next[TAGS_AHEAD].name));
    if (next[NEIGHBOURS_AHEAD].kind != REQUEST_MALLOC)
        fetch_neighbours(flat, &machine->index,
                         site_of(flat, machine_pointer(machine, next[NEIGHBOURS_AHEAD].name)));
    if (next[LISTS_AHEAD].kind != REQUEST_MALLOC && heap_has_links(flat.heap))
        fetch_along_lists(flat, &machine->index,
                          site_of(flat, machine_pointer(machine, next[LISTS_AHEAD].name)));
}
