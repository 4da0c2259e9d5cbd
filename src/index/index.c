#include "heapscope/index/index.h"

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"

static void count_in(Census *census, BlockState state, uint64_t size)
{
    census->blocks[state]++;
    census->bytes[state] += size;
}

static void count_out(Census *census, BlockState state, uint64_t size)
{
    census->blocks[state]--;
    census->bytes[state] -= size;
}

static void census_follow(Census *census, const Event *event)
{
    const Block block = event->block, other = event->other;
    count_in(census, block.state, block.size);
    if (event->kind == EVENT_MARK) {
        count_out(census, block.state == BLOCK_FREE ? BLOCK_USED : BLOCK_FREE, block.size);
    } else if (event->kind == EVENT_SPLIT) {
        count_in(census, other.state, other.size);
        count_out(census, (BlockState)event->value, block.size + other.size);
    } else if (event->kind == EVENT_MERGE) {
        count_out(census, other.state, other.size);
        count_out(census, (BlockState)event->value, block.size - other.size);
    }
}

/* Counts the blocks that touch a range in or out, and returns the range that they cover. */
static Block recount(Index *index, Block range, void (*count)(Census *, BlockState, uint64_t))
{
    Block covered = {.address = NO_BLOCK};
    AtlasTour tour = atlas_tour(&index->atlas, range.address);
    for (Plot plot; atlas_visit(&tour, &plot) &&
                    minus_or_zero(plot.block.address, range.address) < range.size;) {
        count(&index->census, plot.block.state, plot.block.size);
        covered.address = min_u64(covered.address, plot.block.address);
        covered.size += plot.block.size;
    }
    return covered;
}

/* The event cannot be believed about what was there before, so the atlas is asked. */
static void paint(Index *index, Block block)
{
    const Block covered = recount(index, block, count_out);
    atlas_paint(&index->atlas, block);
    recount(index, covered, count_in);
}

OUT_OF_LINE static void follow_warily(Index *index, const Event *event)
{
    if (event->kind == EVENT_GROW) {
        census_follow(&index->census, event);
        atlas_follow(&index->atlas, event);
        return;
    }
    paint(index, event->block);
    if (event->kind == EVENT_SPLIT)
        paint(index, event->other);
}

INLINE_CALLEES static void follow(void *context, const Event *event)
{
    Index *index = context;
    if (changes_lists(event->kind)) {
        if (index->has_mirror)
            mirror_follow(&index->mirror, event);
        if (index->has_seams)
            seams_follow(&index->seams, event);
    } else if (RARELY(index->wary)) {
        follow_warily(index, event);
    } else {
        census_follow(&index->census, event);
        if (index->has_atlas)
            atlas_follow(&index->atlas, event);
    }
}

INLINE_CALLEES static SearchResult search(void *index, unsigned list, uint64_t need)
{
    return mirror_search(&((Index *)index)->mirror, list, need);
}

static ListPlace sorted_place(void *index, unsigned list, Block block)
{
    return mirror_sorted_place(&((Index *)index)->mirror, list, block);
}

static Address free_ending_at(void *index, Address address)
{
    return seams_free_ending_at(&((Index *)index)->seams, address);
}

static Address next_free_pair(void *index, Address address)
{
    return seams_next_free_pair(&((Index *)index)->seams, address);
}

static const Shortcuts SHORTCUTS = {search, sorted_place, free_ending_at, next_free_pair};

void index_init(Index *index, Heap *heap, const Settings *settings, IndexOptions options,
                Store *store)
{
    *index = (Index){
        .heap = heap,
        .has_atlas = options.atlas || (!options.walk && settings->list == LIST_IMPLICIT),
        .has_mirror = options.atlas || !options.walk,
        .has_seams = !options.walk && seams_are_needed(settings),
    };
    heap_init(heap, settings, store);
    forest_init(&index->forest, store_add_pool(store));
    atlas_init(&index->atlas, &index->forest, heap->layout.first_block);
    mirror_init(&index->mirror, heap, &index->atlas, &index->forest, store);
    index->mirror.has_lists |= options.atlas;
    seams_init(&index->seams, heap, &index->forest, store);
    heap->observer = (Listener){follow, index};
    heap->shortcuts = options.walk ? NULL : &SHORTCUTS;
    heap_start(heap);
}

void index_add_atlas(Index *index)
{
    enum { FETCH_AHEAD = 4096 };
    const Heap *heap = index->heap;
    index->atlas.next_owner = NO_OWNER;
    for (Address at = heap->layout.first_block; at < heap_blocks_end(heap);) {
        const Block block = block_at(heap, at);
        if (at + FETCH_AHEAD < heap->memory.quick_end)
            PREFETCH(pool_read(heap->memory.flat, (size_t)at + FETCH_AHEAD));
        if (!index->has_atlas)
            atlas_follow(&index->atlas, &(Event){.kind = EVENT_GROW, .block = block});
        if (!index->mirror.has_lists && block.state == BLOCK_FREE)
            mirror_list_implicit(&index->mirror, block);
        at = block_end(block);
    }
    index->has_atlas = index->mirror.has_lists = true;
}

void index_become_wary(Index *index)
{
    index->wary = true;
    index->has_mirror = index->has_seams = false;
    index->heap->shortcuts = NULL;
}

uint64_t index_largest_free(const Index *index)
{
    if (index->has_atlas)
        return index->atlas.tree.all.largest;
    if (index->has_mirror)
        return mirror_largest(&index->mirror);
    const Heap *heap = index->heap;
    uint64_t largest = 0;
    for (Address at = heap->layout.first_block; at < heap_blocks_end(heap);) {
        const Block block = block_at(heap, at);
        largest = max_u64(largest, block.state == BLOCK_FREE ? block.size : 0);
        at = block_end(block);
    }
    return largest;
}
