#include "heapscope/index/list_index.h"

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"

/* An implicit list is in address order whatever the setting says. */
static Order order_of(const ListIndex *list_index)
{
    return heap_has_links(list_index->heap) ? list_index->heap->settings.order : ORDER_ADDRESS;
}

void list_index_init(ListIndex *list_index, const Heap *heap, BlockTable *block_table,
                     TreeNodes *storage, Store *store)
{
    *list_index =
        (ListIndex){.heap = heap, .block_table = block_table, .has_lists = heap_has_links(heap)};
    const Order order = order_of(list_index);
    for (unsigned list = 0; list < heap->layout.list_count; list++)
        tree_init(&list_index->lists[list].tree, storage,
                  order == ORDER_SIZE ? SORT_BY_KEY_THEN_VALUE : SORT_BY_KEY);
    map_init(&list_index->tickets, store_add_pool(store));
    /* lifo tickets count down, from high enough never to run out. */
    list_index->last_ticket = order == ORDER_LIFO ? UINT64_C(1) << 48 : 0;
    /* Where the first block that fits is also the smallest, best fit needs no second tree. */
    list_index->has_by_size =
        heap->settings.fit == FIT_BEST && order != ORDER_SIZE && heap->settings.list != LIST_BUDDY;
    tree_init(&list_index->by_size.tree, storage, SORT_BY_KEY_THEN_VALUE);
}

static uint64_t key_of(const ListIndex *list_index, Block block)
{
    uint64_t key = order_of(list_index) == ORDER_SIZE ? block.size : block.address;
    if (!order_is_sorted(order_of(list_index)))
        map_get(&list_index->tickets, block_end(block), &key);
    return key;
}

static void add_by_size(ListIndex *list_index, uint64_t size, uint64_t key)
{
    tree_seek(&list_index->by_size.tree, &list_index->by_size.finger, size, key);
    tree_insert(&list_index->by_size.tree, &list_index->by_size.finger,
                (Entry){.key = size, .value = key});
}

static void drop_by_size(ListIndex *list_index, uint64_t size, uint64_t key)
{
    const Entry *entry = tree_at(&list_index->by_size.tree, &list_index->by_size.finger);
    if (!entry || entry->value != key)
        tree_seek(&list_index->by_size.tree, &list_index->by_size.finger, size, key);
    tree_remove(&list_index->by_size.tree, &list_index->by_size.finger);
}

/* Puts the list's finger on a block. Most often a search has just left it there. */
static const Entry *point_at(ListIndex *list_index, IndexedList *list, Block block)
{
    const Entry *entry = tree_at(&list->tree, &list->finger);
    if (entry && entry->value == block.address)
        return entry;
    return tree_seek(&list->tree, &list->finger, key_of(list_index, block), block.address);
}

static void enter(ListIndex *list_index, unsigned number, Block block)
{
    const Order order = order_of(list_index);
    const uint64_t key = order == ORDER_LIFO   ? --list_index->last_ticket
                         : order == ORDER_FIFO ? ++list_index->last_ticket
                                               : key_of(list_index, block);
    IndexedList *list = &list_index->lists[number];
    if (!order_is_sorted(order))
        map_put(&list_index->tickets, block_end(block), key);
    if (order == ORDER_LIFO)
        tree_seek_front(&list->tree, &list->finger);
    else if (list_index->has_lists)
        tree_seek(&list->tree, &list->finger, key, block.address);
    if (list_index->has_lists)
        tree_insert(&list->tree, &list->finger, (Entry){key, block.address, block.size});
    if (list_index->has_by_size)
        add_by_size(list_index, block.size, key);
}

static void leave(ListIndex *list_index, unsigned number, Block block)
{
    IndexedList *list = &list_index->lists[number];
    const uint64_t key =
        list_index->has_lists ? point_at(list_index, list, block)->key : block.address;
    if (list_index->has_lists)
        tree_remove(&list->tree, &list->finger);
    if (!order_is_sorted(order_of(list_index)))
        map_take(&list_index->tickets, block_end(block), NULL);
    if (list_index->has_by_size)
        drop_by_size(list_index, block.size, key);
}

static void replace(ListIndex *list_index, unsigned number, Block old, Block heir)
{
    IndexedList *list = &list_index->lists[number];
    const uint64_t old_key =
        list_index->has_lists ? point_at(list_index, list, old)->key : old.address;
    const uint64_t key = order_of(list_index) == ORDER_ADDRESS ? heir.address : old_key;
    if (list_index->has_lists)
        tree_update(&list->tree, &list->finger, (Entry){key, heir.address, heir.size});
    if (list_index->has_by_size) {
        drop_by_size(list_index, old.size, old_key);
        add_by_size(list_index, heir.size, key);
    }
}

void list_index_add_implicit(ListIndex *list_index, Block block)
{
    IndexedList *list = &list_index->lists[0];
    tree_seek(&list->tree, &list->finger, block.address, 0);
    tree_insert(&list->tree, &list->finger, (Entry){block.address, block.address, block.size});
}

void list_index_follow(ListIndex *list_index, const Event *event)
{
    if (event->kind == EVENT_ENTER)
        enter(list_index, event->list, event->block);
    else if (event->kind == EVENT_LEAVE)
        leave(list_index, event->list, event->block);
    else
        replace(list_index, event->list, event->other, event->block);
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

static SearchResult next_fit(const ListIndex *list_index, Searched list, Address rover,
                             uint64_t need)
{
    tree_seek(list.tree, list.cursor,
              list.implicit ? rover : key_of(list_index, block_at(list_index->heap, rover)), rover);
    const uint64_t skipped = tree_rank(list.tree, list.cursor);
    const Entry *entry = tree_onward(list.tree, list.cursor, need);
    const bool wrapped = entry == NULL;
    SearchResult result =
        stopped_at(list, wrapped ? tree_first(list.tree, list.cursor, need) : entry);
    result.probes += (wrapped ? list.tree->all.count : 0) - skipped;
    return result;
}

static SearchResult best_fit(ListIndex *list_index, Searched list, uint64_t need)
{
    const Entry *entry;
    if (list_index->has_by_size) {
        /* Lower classes had no fit, so the smallest fit of all is on this list. */
        tree_seek(&list_index->by_size.tree, &list_index->by_size.finger, need, 0);
        const Entry *smallest =
            tree_onward(&list_index->by_size.tree, &list_index->by_size.finger, 0);
        entry = tree_seek(list.tree, list.cursor, smallest->value, 0);
    } else {
        entry = tree_first(list.tree, list.cursor, need);
    }
    return entry->weight == need && list_index->heap->settings.early_stop
               ? stopped_at(list, entry)
               : result_of(list, entry, list.tree->all.count);
}

SearchResult list_index_search(ListIndex *list_index, unsigned number, uint64_t need)
{
    const Heap *heap = list_index->heap;
    IndexedList *linked = &list_index->lists[number];
    const Searched list = heap_has_links(heap) ? (Searched){&linked->tree, &linked->finger, false}
                                               : (Searched){&list_index->block_table->tree,
                                                            &list_index->block_table->finger, true};
    const Summary all = list.tree->all;
    if (all.largest < need)
        return result_of(list, NULL, 0);
    if (heap->settings.fit == FIT_BEST)
        return best_fit(list_index, list, need);
    if (heap->settings.fit == FIT_WORST)
        return result_of(list, tree_first(list.tree, list.cursor, all.largest), all.count);
    if (heap->lists[number].rover != NO_BLOCK)
        return next_fit(list_index, list, heap->lists[number].rover, need);
    return stopped_at(list, tree_first(list.tree, list.cursor, need));
}

ListPlace list_index_sorted_place(ListIndex *list_index, unsigned number, Block block)
{
    IndexedList *list = &list_index->lists[number];
    tree_seek(&list->tree, &list->finger, key_of(list_index, block), block.address);
    const Entry *before = tree_previous(&list->tree, &list->finger);
    return (ListPlace){before ? before->value : NO_BLOCK, tree_rank(&list->tree, &list->finger)};
}

uint64_t list_index_largest(const ListIndex *list_index)
{
    uint64_t largest = 0;
    for (unsigned list = list_index->heap->layout.list_count; list > 0 && largest == 0; list--)
        largest = list_index->lists[list - 1].tree.all.largest;
    return largest;
}

uint64_t list_index_rank_of(const ListIndex *list_index, Block block)
{
    const Tree *tree =
        &list_index->lists[layout_list_of(&list_index->heap->layout, block.size)].tree;
    Cursor cursor = {0};
    tree_seek(tree, &cursor, key_of(list_index, block), block.address);
    return tree_rank(tree, &cursor);
}

Block list_index_block_at(const ListIndex *list_index, unsigned list, uint64_t rank)
{
    Cursor cursor = {0};
    const Entry *entry = tree_seek_rank(&list_index->lists[list].tree, &cursor, rank);
    return entry ? (Block){entry->value, entry->weight, BLOCK_FREE} : (Block){.address = NO_BLOCK};
}
