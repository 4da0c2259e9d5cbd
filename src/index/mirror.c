#include "heapscope/index/mirror.h"

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"

/* An implicit list is in address order whatever the setting says. */
static Order order_of(const Mirror *mirror)
{
    return heap_has_links(mirror->heap) ? mirror->heap->settings.order : ORDER_ADDRESS;
}

void mirror_init(Mirror *mirror, const Heap *heap, Atlas *atlas, Forest *forest, Store *store)
{
    *mirror = (Mirror){.heap = heap, .atlas = atlas, .has_lists = heap_has_links(heap)};
    const Order order = order_of(mirror);
    for (unsigned list = 0; list < heap->layout.list_count; list++)
        tree_init(&mirror->lists[list].tree, forest,
                  order == ORDER_SIZE ? SORT_BY_KEY_THEN_VALUE : SORT_BY_KEY);
    map_init(&mirror->tickets, store_add_pool(store));
    /* lifo tickets count down, from high enough never to run out. */
    mirror->last_ticket = order == ORDER_LIFO ? UINT64_C(1) << 48 : 0;
    /* Where the first block that fits is also the smallest, best fit needs no second tree. */
    mirror->has_by_size =
        heap->settings.fit == FIT_BEST && order != ORDER_SIZE && heap->settings.list != LIST_BUDDY;
    tree_init(&mirror->by_size.tree, forest, SORT_BY_KEY_THEN_VALUE);
}

static uint64_t key_of(const Mirror *mirror, Block block)
{
    uint64_t key = order_of(mirror) == ORDER_SIZE ? block.size : block.address;
    if (!order_is_sorted(order_of(mirror)))
        map_get(&mirror->tickets, block_end(block), &key);
    return key;
}

static void add_by_size(Mirror *mirror, uint64_t size, uint64_t key)
{
    tree_seek(&mirror->by_size.tree, &mirror->by_size.finger, size, key);
    tree_insert(&mirror->by_size.tree, &mirror->by_size.finger, (Entry){.key = size, .value = key});
}

static void drop_by_size(Mirror *mirror, uint64_t size, uint64_t key)
{
    const Entry *entry = tree_at(&mirror->by_size.tree, &mirror->by_size.finger);
    if (!entry || entry->value != key)
        tree_seek(&mirror->by_size.tree, &mirror->by_size.finger, size, key);
    tree_remove(&mirror->by_size.tree, &mirror->by_size.finger);
}

/* Puts the list's finger on a block. Most often a search has just left it there. */
static const Entry *point_at(Mirror *mirror, MirroredList *list, Block block)
{
    const Entry *entry = tree_at(&list->tree, &list->finger);
    if (entry && entry->value == block.address)
        return entry;
    return tree_seek(&list->tree, &list->finger, key_of(mirror, block), block.address);
}

static void enter(Mirror *mirror, unsigned number, Block block)
{
    const Order order = order_of(mirror);
    const uint64_t key = order == ORDER_LIFO   ? --mirror->last_ticket
                         : order == ORDER_FIFO ? ++mirror->last_ticket
                                               : key_of(mirror, block);
    MirroredList *list = &mirror->lists[number];
    if (!order_is_sorted(order))
        map_put(&mirror->tickets, block_end(block), key);
    if (order == ORDER_LIFO)
        tree_seek_front(&list->tree, &list->finger);
    else if (mirror->has_lists)
        tree_seek(&list->tree, &list->finger, key, block.address);
    if (mirror->has_lists)
        tree_insert(&list->tree, &list->finger, (Entry){key, block.address, block.size});
    if (mirror->has_by_size)
        add_by_size(mirror, block.size, key);
}

static void leave(Mirror *mirror, unsigned number, Block block)
{
    MirroredList *list = &mirror->lists[number];
    const uint64_t key = mirror->has_lists ? point_at(mirror, list, block)->key : block.address;
    if (mirror->has_lists)
        tree_remove(&list->tree, &list->finger);
    if (!order_is_sorted(order_of(mirror)))
        map_take(&mirror->tickets, block_end(block), NULL);
    if (mirror->has_by_size)
        drop_by_size(mirror, block.size, key);
}

static void replace(Mirror *mirror, unsigned number, Block old, Block heir)
{
    MirroredList *list = &mirror->lists[number];
    const uint64_t old_key = mirror->has_lists ? point_at(mirror, list, old)->key : old.address;
    const uint64_t key = order_of(mirror) == ORDER_ADDRESS ? heir.address : old_key;
    if (mirror->has_lists)
        tree_update(&list->tree, &list->finger, (Entry){key, heir.address, heir.size});
    if (mirror->has_by_size) {
        drop_by_size(mirror, old.size, old_key);
        add_by_size(mirror, heir.size, key);
    }
}

void mirror_list_implicit(Mirror *mirror, Block block)
{
    MirroredList *list = &mirror->lists[0];
    tree_seek(&list->tree, &list->finger, block.address, 0);
    tree_insert(&list->tree, &list->finger, (Entry){block.address, block.address, block.size});
}

void mirror_follow(Mirror *mirror, const Event *event)
{
    if (event->kind == EVENT_ENTER)
        enter(mirror, event->list, event->block);
    else if (event->kind == EVENT_LEAVE)
        leave(mirror, event->list, event->block);
    else
        replace(mirror, event->list, event->other, event->block);
}

/* One list, linked or implicit, as a search sees it. */
typedef struct {
    const Tree *tree;
    Cursor *cursor;
    bool implicit;
} Searched;

static SearchResult result_of(Searched list, const Entry *entry, uint64_t probes)
{
    if (!entry)
        return (SearchResult){.probes = list.tree->all.count};
    return (SearchResult){{list.implicit ? entry->key : entry->value, entry->weight, BLOCK_FREE},
                          probes};
}

/* For a search that walked from the head and stopped at the cursor. */
static SearchResult stopped_at(Searched list, const Entry *entry)
{
    return result_of(list, entry, entry ? tree_rank(list.tree, list.cursor) + 1 : 0);
}

static SearchResult next_fit(const Mirror *mirror, Searched list, Address rover, uint64_t need)
{
    tree_seek(list.tree, list.cursor,
              list.implicit ? rover : key_of(mirror, block_at(mirror->heap, rover)), rover);
    const uint64_t skipped = tree_rank(list.tree, list.cursor);
    const Entry *entry = tree_onward(list.tree, list.cursor, need);
    const bool wrapped = entry == NULL;
    SearchResult result =
        stopped_at(list, wrapped ? tree_first(list.tree, list.cursor, need) : entry);
    result.probes += (wrapped ? list.tree->all.count : 0) - skipped;
    return result;
}

static SearchResult best_fit(Mirror *mirror, Searched list, uint64_t need)
{
    const Entry *entry;
    if (mirror->has_by_size) {
        /* Lower classes had no fit, so the smallest fit of all is on this list. */
        tree_seek(&mirror->by_size.tree, &mirror->by_size.finger, need, 0);
        const Entry *smallest = tree_onward(&mirror->by_size.tree, &mirror->by_size.finger, 0);
        entry = tree_seek(list.tree, list.cursor, smallest->value, 0);
    } else {
        entry = tree_first(list.tree, list.cursor, need);
    }
    return entry->weight == need ? stopped_at(list, entry)
                                 : result_of(list, entry, list.tree->all.count);
}

SearchResult mirror_search(Mirror *mirror, unsigned number, uint64_t need)
{
    const Heap *heap = mirror->heap;
    MirroredList *linked = &mirror->lists[number];
    const Searched list = heap_has_links(heap)
                              ? (Searched){&linked->tree, &linked->finger, false}
                              : (Searched){&mirror->atlas->tree, &mirror->atlas->finger, true};
    const Summary all = list.tree->all;
    if (all.largest < need)
        return result_of(list, NULL, 0);
    if (heap->settings.fit == FIT_BEST)
        return best_fit(mirror, list, need);
    if (heap->settings.fit == FIT_WORST)
        return result_of(list, tree_first(list.tree, list.cursor, all.largest), all.count);
    if (heap->lists[number].rover != NO_BLOCK)
        return next_fit(mirror, list, heap->lists[number].rover, need);
    return stopped_at(list, tree_first(list.tree, list.cursor, need));
}

ListPlace mirror_sorted_place(Mirror *mirror, unsigned number, Block block)
{
    MirroredList *list = &mirror->lists[number];
    tree_seek(&list->tree, &list->finger, key_of(mirror, block), block.address);
    const Entry *before = tree_previous(&list->tree, &list->finger);
    return (ListPlace){before ? before->value : NO_BLOCK, tree_rank(&list->tree, &list->finger)};
}

uint64_t mirror_largest(const Mirror *mirror)
{
    uint64_t largest = 0;
    for (unsigned list = mirror->heap->layout.list_count; list > 0 && largest == 0; list--)
        largest = mirror->lists[list - 1].tree.all.largest;
    return largest;
}

uint64_t mirror_rank_of(const Mirror *mirror, Block block)
{
    const Tree *tree = &mirror->lists[layout_list_of(&mirror->heap->layout, block.size)].tree;
    Cursor cursor = {0};
    tree_seek(tree, &cursor, key_of(mirror, block), block.address);
    return tree_rank(tree, &cursor);
}

Block mirror_block_at(const Mirror *mirror, unsigned list, uint64_t rank)
{
    Cursor cursor = {0};
    const Entry *entry = tree_seek_rank(&mirror->lists[list].tree, &cursor, rank);
    return entry ? (Block){entry->value, entry->weight, BLOCK_FREE} : (Block){.address = NO_BLOCK};
}
