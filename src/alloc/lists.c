#include "lists.h"

static void explain_link(const Heap *heap, unsigned list, Address block, Link link, Address target)
{
    EXPLAIN(heap, EVENT_LINK, .list = list, .block.address = block, .other.address = target,
            .value = link);
}

static void set_link(Heap *heap, unsigned list, Address block, Link link, Address target)
{
    heap_store(heap, link_address(heap, block, link), heap->layout.link, link_to(heap, target));
    explain_link(heap, list, block, link, target);
}

static void set_head(Heap *heap, unsigned list, Address target)
{
    if (heap->settings.heads == HEADS_INSIDE)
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
    if (heap->settings.order == ORDER_FIFO)
        return (ListPlace){.after = heap->lists[list].tail};
    if (heap->shortcuts)
        return heap->shortcuts->sorted_place(heap->observer.context, list, block);
    return walk_to_sorted_place(heap, list, block);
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
        const Address prev = follow_link(heap, block.address, LINK_PREV);
        set_follower(heap, list, prev, next);
        set_forerunner(heap, list, next, prev);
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
