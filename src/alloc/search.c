/* First, next, best and worst fit. They differ in only three things: where the walk starts, which
 * of two fitting blocks is better, and when to stop looking. */
#include "search.h"

static Address first_on(const Heap *heap, unsigned list)
{
    if (heap_has_links(heap))
        return list_head(heap, list);
    return heap->layout.first_block == heap_blocks_end(heap) ? NO_BLOCK : heap->layout.first_block;
}

/* An implicit list needs no links: a block's size leads to the next block. */
static Address next_after(const Heap *heap, Block block)
{
    if (heap_has_links(heap))
        return follow_link(heap, block.address, LINK_NEXT);
    return block_end(block) == heap_blocks_end(heap) ? NO_BLOCK : block_end(block);
}

/* Whatever is on a linked list is taken to be free. That trust is what a double free abuses. */
static bool fits(const Heap *heap, Block block, uint64_t need)
{
    return block.size >= need && (block.state == BLOCK_FREE || heap_has_links(heap));
}

static bool is_better(Fit fit, Block block, Block best)
{
    return best.size == 0 || (fit == FIT_WORST ? block.size > best.size : block.size < best.size);
}

static bool ends_search(const Settings *settings, Block best, uint64_t need)
{
    const Fit fit = settings->fit;
    return fit == FIT_FIRST || fit == FIT_NEXT ||
           (fit == FIT_BEST && best.size == need && settings->early_stop);
}

/* Probes the blocks from `at` up to `stop`, or to the end of the list. */
static SearchResult walk(const Heap *heap, unsigned list, Address at, Address stop, uint64_t need)
{
    const Fit fit = heap->settings.fit;
    SearchResult result = {0};
    while (at != stop && at != NO_BLOCK) {
        const Block block = block_at(heap, at);
        const bool leads = fits(heap, block, need) && is_better(fit, block, result.block);
        heap_watch_walk(heap, ++result.probes, at);
        EXPLAIN(heap, EVENT_PROBE, .list = list, .block = block, .value = leads);
        if (leads) {
            result.block = block;
            if (ends_search(&heap->settings, block, need))
                break;
        }
        at = next_after(heap, block);
    }
    return result;
}

static SearchResult search_list(const Heap *heap, unsigned list, uint64_t need)
{
    const Address first = first_on(heap, list), rover = heap->lists[list].rover;
    if (first == NO_BLOCK)
        return (SearchResult){0};
    if (heap->shortcuts)
        return heap->shortcuts->search(heap->observer.context, list, need);

    const Address start = rover == NO_BLOCK ? first : rover; /* only next fit ever sets a rover */
    EXPLAIN(heap, EVENT_SEARCH, .list = list, .block.address = start);
    const SearchResult onward = walk(heap, list, start, NO_BLOCK, need);
    if (onward.block.size || start == first)
        return onward;
    EXPLAIN(heap, EVENT_SEARCH, .list = list, .block.address = first);
    SearchResult wrapped = walk(heap, list, first, start, need);
    wrapped.probes += onward.probes;
    return wrapped;
}

Block search_for(Heap *heap, uint64_t need)
{
    /* Classes below the request's own hold nothing that is large enough. */
    const unsigned lowest = layout_list_of(&heap->layout, need),
                   highest = heap->layout.list_count - 1;
    Block found = NOTHING;
    uint64_t probes = 0;
    for (unsigned i = 0; i <= highest - lowest && !exists(found); i++) {
        const unsigned list = heap->settings.fit == FIT_WORST ? highest - i : lowest + i;
        const SearchResult result = search_list(heap, list, need);
        probes += result.probes;
        if (result.block.size == 0)
            continue;
        found = result.block;
        if (heap->settings.fit == FIT_NEXT)
            heap->lists[list].rover = found.address;
    }
    heap->counts.probes += probes;
    EXPLAIN(heap, EVENT_FOUND, .block = found, .value = probes);
    return found;
}
