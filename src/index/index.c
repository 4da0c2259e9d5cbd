#include "heapscope/index/index.h"

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"

static void count_in(BlockCounts *block_counts, BlockState state, uint64_t size)
{
    block_counts->blocks[state]++;
    block_counts->bytes[state] += size;
}

static void count_out(BlockCounts *block_counts, BlockState state, uint64_t size)
{
    block_counts->blocks[state]--;
    block_counts->bytes[state] -= size;
}

static void block_counts_follow(BlockCounts *block_counts, const Event *event)
{
    const Block block = event->block, other = event->other;
    count_in(block_counts, block.state, block.size);
    if (event->kind == EVENT_MARK) {
        count_out(block_counts, block.state == BLOCK_FREE ? BLOCK_USED : BLOCK_FREE, block.size);
    } else if (event->kind == EVENT_SPLIT) {
        count_in(block_counts, other.state, other.size);
        count_out(block_counts, (BlockState)event->value, block.size + other.size);
    } else if (event->kind == EVENT_MERGE) {
        count_out(block_counts, other.state, other.size);
        count_out(block_counts, (BlockState)event->value, block.size - other.size);
    }
}

/* Counts the blocks that touch a range in or out, and returns the range that they cover. */
static Block recount(Index *index, Block range, void (*count)(BlockCounts *, BlockState, uint64_t))
{
    Block covered = {.address = NO_BLOCK};
    BlockWalk walk = block_walk_from(&index->block_table, range.address);
    for (OwnedBlock owned; block_walk_next(&walk, &owned) &&
                           minus_or_zero(owned.block.address, range.address) < range.size;) {
        count(&index->block_counts, owned.block.state, owned.block.size);
        covered.address = min_u64(covered.address, owned.block.address);
        covered.size += owned.block.size;
    }
    return covered;
}

/* The event cannot be believed about what was there before, so the block table is asked. */
static void paint(Index *index, Block block)
{
    const Block covered = recount(index, block, count_out);
    block_table_overwrite(&index->block_table, block);
    recount(index, covered, count_in);
}

OUT_OF_LINE static void follow_despite_damage(Index *index, const Event *event)
{
    if (event->kind == EVENT_GROW) {
        block_counts_follow(&index->block_counts, event);
        block_table_follow(&index->block_table, event);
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
        if (index->has_list_index)
            list_index_follow(&index->list_index, event);
        if (index->has_neighbours)
            neighbours_follow(&index->neighbours, event);
    } else if (RARELY(index->may_be_damaged)) {
        follow_despite_damage(index, event);
    } else {
        block_counts_follow(&index->block_counts, event);
        if (index->has_block_table)
            block_table_follow(&index->block_table, event);
    }
}

INLINE_CALLEES static SearchResult search(void *index, unsigned list, uint64_t need)
{
    return list_index_search(&((Index *)index)->list_index, list, need);
}

static ListPlace sorted_place(void *index, unsigned list, Block block)
{
    return list_index_sorted_place(&((Index *)index)->list_index, list, block);
}

static Address free_ending_at(void *index, Address address)
{
    return neighbours_free_ending_at(&((Index *)index)->neighbours, address);
}

static Address next_free_pair(void *index, Address address)
{
    return neighbours_next_free_pair(&((Index *)index)->neighbours, address);
}

static const Shortcuts SHORTCUTS = {search, sorted_place, free_ending_at, next_free_pair};

bool index_leaves_lists_alone(const Settings *settings)
{
    return settings->take == TAKE_HIGH ||
           (settings->list != LIST_IMPLICIT &&
            (settings->coalesce == COALESCE_LISTED || order_is_resorted(settings->order)));
}

void index_init(Index *index, Heap *heap, const Settings *settings, IndexOptions options,
                Store *store)
{
    const bool walks_anyway = index_leaves_lists_alone(settings);
    options.walk |= walks_anyway;
    options.block_table |= walks_anyway;
    *index = (Index){
        .heap = heap,
        .has_block_table =
            options.block_table || (!options.walk && settings->list == LIST_IMPLICIT),
        .has_list_index = !walks_anyway && (options.block_table || !options.walk),
        .has_neighbours = !options.walk && neighbours_are_needed(settings),
    };
    heap_init(heap, settings, store);
    tree_nodes_init(&index->storage, store_add_pool(store));
    block_table_init(&index->block_table, &index->storage, heap->layout.first_block);
    list_index_init(&index->list_index, heap, &index->block_table, &index->storage, store);
    index->list_index.has_lists |= options.block_table;
    neighbours_init(&index->neighbours, heap, &index->storage, store);
    heap->observer = (Listener){follow, index};
    heap->shortcuts = options.walk ? NULL : &SHORTCUTS;
}

void index_add_block_table(Index *index)
{
    enum { FETCH_AHEAD = 4096 };
    const Heap *heap = index->heap;
    index->block_table.next_owner = NO_OWNER;
    for (Address at = heap->layout.first_block; at < heap_blocks_end(heap);) {
        const Block block = block_at(heap, at);
        if (at + FETCH_AHEAD < heap->memory.quick_end)
            PREFETCH(pool_read(heap->memory.flat, (size_t)at + FETCH_AHEAD));
        if (!index->has_block_table)
            block_table_follow(&index->block_table, &(Event){.kind = EVENT_GROW, .block = block});
        if (!index->list_index.has_lists && block.state == BLOCK_FREE)
            list_index_add_implicit(&index->list_index, block);
        at = block_end(block);
    }
    index->has_block_table = index->list_index.has_lists = true;
}

void index_expect_damage(Index *index)
{
    index->may_be_damaged = true;
    index->has_list_index = index->has_neighbours = false;
    index->heap->shortcuts = NULL;
}

uint64_t index_largest_free(const Index *index)
{
    if (index->has_block_table)
        return index->block_table.tree.all.largest;
    if (index->has_list_index)
        return list_index_largest(&index->list_index);
    const Heap *heap = index->heap;
    uint64_t largest = 0;
    for (Address at = heap->layout.first_block; at < heap_blocks_end(heap);) {
        const Block block = block_at(heap, at);
        largest = max_u64(largest, block.state == BLOCK_FREE ? block.size : 0);
        at = block_end(block);
    }
    return largest;
}
