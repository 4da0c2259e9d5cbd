#include "lists.h"

static void explain_link(const Heap *heap, unsigned list, Address block, Link link, Address target)
{
    EXPLAIN(heap, EVENT_LINK, .list = list, .block.address = block, .other.address = target,
            .value = link);
}

static void set_link(Heap *heap, unsigned list, Address block, Link link, Address target)
{
    if (heap->layout.is_outside)
        table_put_link(heap, block, link, target);
    else
        heap_store(heap, link_address(heap, block, link), heap->layout.link, link_to(heap, target));
    explain_link(heap, list, block, link, target);
}

static void set_head(Heap *heap, unsigned list, Address target)
{
    if (heap->layout.heads)
        heap_store(heap, head_address(heap, list), heap->layout.link, link_to(heap, target));
    else
        heap->lists[list].head = target;
    explain_link(heap, list, NO_BLOCK, LINK_HEAD, target);
}

/* These two make `target` follow or precede a block, where NO_BLOCK stands for an end of the list.
 */
static void set_follower(Heap *heap, unsigned list, Address block, Address target)
{
    if (block == NO_BLOCK)
        set_head(heap, list, target);
    else
        set_link(heap, list, block, LINK_NEXT, target);
}

static void set_forerunner(Heap *heap, unsigned list, Address block, Address target)
{
    if (block == NO_BLOCK)
        heap->lists[list].tail = target;
    else
        set_link(heap, list, block, LINK_PREV, target);
}

/* The newcomer's own links come first, so that the list is whole at every moment. */
static void link_between(Heap *heap, unsigned list, Address prev, Address block, Address next)
{
    set_link(heap, list, block, LINK_NEXT, next);
    set_link(heap, list, block, LINK_PREV, prev);
    set_forerunner(heap, list, next, block);
    set_follower(heap, list, prev, block);
}

static ListPlace walk_to_sorted_place(const Heap *heap, unsigned list, Block block)
{
    ListPlace place = {.after = NO_BLOCK};
    Address at = list_head(heap, list);
    while (at != NO_BLOCK && sorts_before(heap->settings.order, block_at(heap, at), block)) {
        place = (ListPlace){at, place.passed + 1};
        heap_watch_walk(heap, place.passed, at);
        at = follow_link(heap, at, LINK_NEXT);
    }
    return place;
}

static ListPlace place_for(const Heap *heap, unsigned list, Block block)
{
    if (heap->settings.order == ORDER_LIFO)
        return (ListPlace){.after = NO_BLOCK};
    if (heap->settings.order == ORDER_FIFO || order_is_resorted(heap->settings.order))
        return (ListPlace){.after = heap->lists[list].tail};
    if (heap->shortcuts)
        return heap->shortcuts->sorted_place(heap->observer.context, list, block);
    return walk_to_sorted_place(heap, list, block);
}

static void link_around(Heap *heap, unsigned list, Address block)
{
    const Address next = follow_link(heap, block, LINK_NEXT),
                  prev = follow_link(heap, block, LINK_PREV);
    set_follower(heap, list, prev, next);
    set_forerunner(heap, list, next, prev);
}

static bool belongs_before(const Heap *heap, Address a, Address b)
{
    const uint64_t size = block_at(heap, a).size, other = block_at(heap, b).size;
    return heap->settings.order == ORDER_SMALLEST ? size < other : size > other;
}

/* An insertion sort, since few blocks are out of place: the newcomer, and remainders of splits. */
static void sort_by_size(Heap *heap, unsigned list)
{
    EXPLAIN(heap, EVENT_SORT, .list = list);
    uint64_t steps = 0;
    for (Address at = list_head(heap, list), next; at != NO_BLOCK; at = next) {
        heap_watch_walk(heap, ++steps, at);
        next = follow_link(heap, at, LINK_NEXT);
        Address behind = at, prev = follow_link(heap, at, LINK_PREV);
        for (uint64_t passed = 1; prev != NO_BLOCK && belongs_before(heap, at, prev); passed++) {
            heap_watch_walk(heap, passed, prev);
            heap->counts.insert_steps++;
            behind = prev;
            prev = follow_link(heap, prev, LINK_PREV);
        }
        if (behind != at) {
            link_around(heap, list, at);
            link_between(heap, list, prev, at, behind);
        }
    }
}

void list_insert(Heap *heap, Block block)
{
    const unsigned list = layout_list_of(&heap->layout, block.size);
    ListPlace place = {0};
    if (heap_has_links(heap)) {
        place = place_for(heap, list, block);
        const Address next = place.after == NO_BLOCK ? list_head(heap, list)
                                                     : follow_link(heap, place.after, LINK_NEXT);
        link_between(heap, list, place.after, block.address, next);
        heap->counts.insert_steps += place.passed;
    }
    REPORT(heap, EVENT_ENTER, .list = list, .block = block, .value = place.passed);
    if (heap_has_links(heap) && order_is_resorted(heap->settings.order))
        sort_by_size(heap, list);
}

static void pass_rover_on(Heap *heap, unsigned list, Address from, Address to)
{
    if (heap->lists[list].rover == from)
        heap->lists[list].rover = to;
}

void list_remove(Heap *heap, Block block)
{
    const unsigned list = layout_list_of(&heap->layout, block.size);
    if (heap_has_links(heap)) {
        const Address next = follow_link(heap, block.address, LINK_NEXT);
        link_around(heap, list, block.address);
        pass_rover_on(heap, list, block.address, next);
    }
    REPORT(heap, EVENT_LEAVE, .list = list, .block = block);
}

void list_replace(Heap *heap, Block old, Block heir)
{
    const unsigned list = layout_list_of(&heap->layout, heir.size);
    if (heap_has_links(heap)) {
        const Address next = follow_link(heap, old.address, LINK_NEXT);
        const Address prev = follow_link(heap, old.address, LINK_PREV);
        link_between(heap, list, prev, heir.address, next);
        pass_rover_on(heap, list, old.address, heir.address);
    }
    REPORT(heap, EVENT_REPLACE, .list = list, .block = heir, .other = old);
}

bool list_place_suits(const Heap *heap, Block block, uint64_t size)
{
    const bool sorted_by_size = heap_has_links(heap) && heap->settings.order == ORDER_SIZE;
    return !sorted_by_size &&
           layout_list_of(&heap->layout, size) == layout_list_of(&heap->layout, block.size);
}
