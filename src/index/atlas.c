#include "heapscope/index/atlas.h"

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

static Plot plot_of(const Entry *entry, Address end)
{
    const BlockState state = (BlockState)(entry->value & ((1U << STATE_BITS) - 1));
    return (Plot){{entry->key, end - entry->key, state},
                  state == BLOCK_USED ? (uint32_t)(entry->value >> STATE_BITS) : NO_OWNER};
}

void atlas_init(Atlas *atlas, Forest *forest, Address start)
{
    *atlas = (Atlas){.start = start, .end = start, .next_owner = NO_OWNER};
    tree_init(&atlas->tree, forest, SORT_BY_KEY);
}

/* Changes come in bunches at one place, so the finger is often there already. */
static const Entry *point_at(Atlas *atlas, Address address)
{
    const Entry *entry = tree_at(&atlas->tree, &atlas->finger);
    return entry && entry->key == address ? entry
                                          : tree_seek(&atlas->tree, &atlas->finger, address, 0);
}

static void put(Atlas *atlas, Block block, uint32_t owner)
{
    if (point_at(atlas, block.address))
        tree_update(&atlas->tree, &atlas->finger, entry_for(block, owner));
    else
        tree_insert(&atlas->tree, &atlas->finger, entry_for(block, owner));
}

static void erase(Atlas *atlas, Address address)
{
    tree_seek(&atlas->tree, &atlas->finger, address, 0);
    tree_remove(&atlas->tree, &atlas->finger);
}

void atlas_follow(Atlas *atlas, const Event *event)
{
    /* Adding weight before taking any away spares the tree a search for its next largest. */
    if (event->kind == EVENT_GROW)
        atlas->end = block_end(event->block);
    if (event->kind == EVENT_SPLIT)
        put(atlas, event->other, NO_OWNER);
    put(atlas, event->block, atlas->next_owner);
    if (event->kind == EVENT_MERGE)
        erase(atlas, event->other.address);
}

/* Makes a block start at `address`, by cutting in two the one that it lies in. */
static void cut_at(Atlas *atlas, Address address)
{
    const Plot whole = atlas_find(atlas, address);
    const Block block = whole.block;
    if (block.size == 0 || block.address == address)
        return;
    put(atlas, (Block){block.address, address - block.address, block.state}, whole.owner);
    put(atlas, (Block){address, block_end(block) - address, block.state}, NO_OWNER);
}

void atlas_paint(Atlas *atlas, Block block)
{
    if (block.address < atlas->start || block.address >= atlas->end || block.size == 0)
        return;
    block.size = min_u64(block.size, atlas->end - block.address);
    cut_at(atlas, block.address);
    cut_at(atlas, block_end(block));
    for (Address next;
         (next = block_end(atlas_find(atlas, block.address).block)) < block_end(block);)
        erase(atlas, next);
    put(atlas, block, atlas->next_owner);
}

void atlas_reassign(Atlas *atlas, Address address)
{
    const Entry *entry = tree_seek(&atlas->tree, &atlas->finger, address, 0);
    if (entry && plot_of(entry, address).block.state == BLOCK_USED)
        put(atlas, (Block){.address = address, .state = BLOCK_USED}, atlas->next_owner);
}

AtlasTour atlas_tour(const Atlas *atlas, Address address)
{
    AtlasTour tour = {.atlas = atlas};
    if (address >= atlas->end)
        return tour;
    tour.next = tree_seek(&atlas->tree, &tour.cursor, max_u64(address, atlas->start), 0);
    if (!tour.next) {
        const Entry *around = tree_previous(&atlas->tree, &tour.cursor);
        tour.next = around ? tree_seek(&atlas->tree, &tour.cursor, around->key, 0) : NULL;
    }
    return tour;
}

bool atlas_visit(AtlasTour *tour, Plot *plot)
{
    const Entry *entry = tour->next;
    if (!entry)
        return false;
    tour->next = tree_next(&tour->atlas->tree, &tour->cursor, 0);
    *plot = plot_of(entry, tour->next ? tour->next->key : tour->atlas->end);
    return true;
}

Plot atlas_find(const Atlas *atlas, Address address)
{
    Plot plot = {.block = {.address = NO_BLOCK, .state = BLOCK_USED}, .owner = NO_OWNER};
    AtlasTour tour = atlas_tour(atlas, address);
    if (address >= atlas->start)
        atlas_visit(&tour, &plot);
    return plot;
}

Block atlas_nth(const Atlas *atlas, uint64_t rank)
{
    Cursor cursor = {0};
    return atlas_find(atlas, tree_seek_rank(&atlas->tree, &cursor, rank)->key).block;
}

Block atlas_next_free(const Atlas *atlas, Address address, uint64_t size)
{
    Cursor cursor = {0};
    tree_seek(&atlas->tree, &cursor, address, 0);
    const Entry *entry = tree_onward(&atlas->tree, &cursor, max_u64(size, 1));
    return entry ? (Block){entry->key, entry->weight, BLOCK_FREE} : (Block){.address = NO_BLOCK};
}

uint64_t atlas_free_before(const Atlas *atlas, Address address)
{
    Cursor cursor = {0};
    tree_seek(&atlas->tree, &cursor, address, 0);
    const Entry *last = tree_previous(&atlas->tree, &cursor);
    const uint64_t overhang = last ? minus_or_zero(last->key + last->weight, address) : 0;
    return tree_weight_before(&atlas->tree, &cursor) - overhang;
}
