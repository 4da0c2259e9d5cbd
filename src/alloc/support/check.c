#include "heapscope/alloc/check.h"

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"

typedef struct {
    const Heap *heap;
    const CheckGuide *guide;
    Problems *problems;
    Map unlisted; /* address to size, of the free blocks that no list has led to yet */
    Map listed;   /* the addresses of the others */
    ARRAY(Address) free_blocks;
} Checker;

static void report(Checker *checker, ProblemKind kind, Address block, Address word, uint64_t found)
{
    ARRAY_PUSH(*checker->problems,
               (Problem){.kind = kind, .block = block, .word = word, .found = found});
}

static void expect_word(Checker *checker, ProblemKind kind, Address block, Address word,
                        uint64_t expected)
{
    const Layout *layout = &checker->heap->layout;
    const uint64_t found =
        heap_load(checker->heap, word, kind == PROBLEM_PREV_LINK ? layout->link : layout->tag);
    if (found != expected)
        ARRAY_PUSH(*checker->problems, (Problem){kind, block, word, found, expected});
}

static bool has_possible_size(const Heap *heap, Block block)
{
    if (block.size == 0 || block.size > heap_blocks_end(heap) - block.address)
        return false;
    if (block.state == BLOCK_LOST)
        return true;
    const bool buddy_shaped = block.size == power_of_two_up(block.size) &&
                              (block.address - heap->layout.first_block) % block.size == 0;
    return block.size >= heap->layout.min_block &&
           (heap->layout.is_outside || block.size % heap->settings.align == 0) &&
           (heap->settings.list != LIST_BUDDY || buddy_shaped);
}

static bool should_have_merged(const Heap *heap, Block left, Block block)
{
    if (heap->settings.coalesce != COALESCE_IMMEDIATE || heap->was_stated ||
        left.state != BLOCK_FREE || block.state != BLOCK_FREE)
        return false;
    return heap->settings.list != LIST_BUDDY ||
           (left.size == block.size && buddy_of(heap, left) == block.address);
}

static void check_block(Checker *checker, Block left, Block block)
{
    const Heap *heap = checker->heap;
    if (block.state == BLOCK_LOST)
        return;
    if (!heap->layout.is_outside)
        expect_word(checker, PROBLEM_HEADER, block.address, block.address,
                    tag_of(heap, block) | left_bit_for(heap, left));
    if (has_footer(heap, block))
        expect_word(checker, PROBLEM_FOOTER, block.address, footer_of(heap, block),
                    footer_tag_of(heap, block, left_bit_for(heap, left)));
    if (should_have_merged(heap, left, block))
        report(checker, PROBLEM_UNMERGED, block.address, NO_BLOCK, left.address);
    if (block.state == BLOCK_FREE) {
        map_put(&checker->unlisted, block.address, block.size);
        ARRAY_PUSH(checker->free_blocks, block.address);
    }
}

static void check_sentinels(Checker *checker, Block last)
{
    const Heap *heap = checker->heap;
    const Layout *layout = &heap->layout;
    const Block prologue = {layout->first_block - layout->prologue, layout->prologue, BLOCK_USED};
    expect_word(checker, PROBLEM_SENTINEL, NO_BLOCK, prologue.address, tag_of(heap, prologue));
    if (layout->footer)
        expect_word(checker, PROBLEM_SENTINEL, NO_BLOCK, footer_of(heap, prologue),
                    tag_of(heap, prologue));
    expect_word(checker, PROBLEM_SENTINEL, NO_BLOCK, heap_blocks_end(heap),
                TAG_USED | left_bit_for(heap, last));
}

/* The blocks must tile the heap exactly. False if a header left no way to go on. */
static bool check_blocks(Checker *checker)
{
    const Heap *heap = checker->heap;
    const CheckGuide *guide = checker->guide;
    const Address rover = heap->lists[0].rover;
    bool rover_is_sound = heap_has_links(heap) || rover == NO_BLOCK;
    Block left = {.state = BLOCK_USED};
    for (Address at = heap->layout.first_block; at < heap_blocks_end(heap); at = block_end(left)) {
        const Block block = guide ? guide->block_at(guide->context, at) : block_at(heap, at);
        if (has_possible_size(heap, block)) {
            check_block(checker, left, block);
        } else {
            report(checker, PROBLEM_SIZE, at, heap->layout.is_outside ? NO_BLOCK : at,
                   tag_at(heap, at));
            if (!guide)
                return false;
        }
        rover_is_sound |= at == rover;
        left = block;
    }
    if (heap->layout.epilogue)
        check_sentinels(checker, left);
    if (!rover_is_sound)
        report(checker, PROBLEM_ROVER, NO_BLOCK, NO_BLOCK, 0);
    return true;
}

/* Notes that a list leads from `prev` to `block`, and finds its size. False if it should not. */
static bool check_arrival(Checker *checker, unsigned list, Block prev, Block *block)
{
    const Heap *heap = checker->heap;
    if (map_take(&checker->unlisted, block->address, &block->size)) {
        map_put(&checker->listed, block->address, 0);
        return true;
    }
    Address link = heap->layout.heads ? head_address(heap, list) : NO_BLOCK;
    if (prev.address != NO_BLOCK && !heap->layout.is_outside)
        link = link_address(heap, prev.address, LINK_NEXT);
    const bool seen = map_get(&checker->listed, block->address, NULL);
    report(checker, seen ? PROBLEM_LOOP : PROBLEM_WILD_LINK, prev.address, link,
           link_to(heap, block->address));
    return false;
}

static void check_place(Checker *checker, unsigned list, Block prev, Block block)
{
    const Heap *heap = checker->heap;
    const Order order = heap->settings.order;
    const unsigned own_list = layout_list_of(&heap->layout, block.size);
    const Address back = follow_link(heap, block.address, LINK_PREV);
    if (heap->layout.is_outside && back != prev.address)
        ARRAY_PUSH(*checker->problems, (Problem){PROBLEM_PREV_LINK, block.address, NO_BLOCK,
                                                 link_to(heap, back), link_to(heap, prev.address)});
    else if (!heap->layout.is_outside)
        expect_word(checker, PROBLEM_PREV_LINK, block.address,
                    link_address(heap, block.address, LINK_PREV), link_to(heap, prev.address));
    if (own_list != list)
        ARRAY_PUSH(*checker->problems,
                   (Problem){PROBLEM_WRONG_CLASS, block.address, NO_BLOCK, list, own_list});
    if (order_is_sorted(order) && prev.address != NO_BLOCK && !sorts_before(order, prev, block))
        report(checker, PROBLEM_OUT_OF_ORDER, block.address, NO_BLOCK, prev.address);
}

static void check_list(Checker *checker, unsigned list)
{
    const Heap *heap = checker->heap;
    const ListVariables *variables = &heap->lists[list];
    bool rover_is_sound = variables->rover == NO_BLOCK;
    Block prev = {.address = NO_BLOCK};
    for (Address at = list_head(heap, list); at != NO_BLOCK;
         at = follow_link(heap, at, LINK_NEXT)) {
        Block block = {.address = at};
        if (!check_arrival(checker, list, prev, &block))
            return;
        check_place(checker, list, prev, block);
        rover_is_sound |= at == variables->rover;
        prev = block;
    }
    if (variables->tail != prev.address &&
        (heap->settings.order == ORDER_FIFO || order_is_resorted(heap->settings.order)))
        report(checker, PROBLEM_TAIL, NO_BLOCK, NO_BLOCK, list);
    if (!rover_is_sound)
        report(checker, PROBLEM_ROVER, NO_BLOCK, NO_BLOCK, list);
}

static void check_lists(Checker *checker)
{
    for (unsigned list = 0; list < checker->heap->layout.list_count; list++)
        check_list(checker, list);
    for (size_t i = 0; i < checker->free_blocks.count; i++)
        if (map_get(&checker->unlisted, checker->free_blocks.items[i], NULL))
            report(checker, PROBLEM_UNLISTED, checker->free_blocks.items[i], NO_BLOCK, 0);
}

void heap_check(const Heap *heap, const CheckGuide *guide, Problems *problems)
{
    Pool unlisted = {0}, listed = {0};
    Checker checker = {.heap = heap, .guide = guide, .problems = problems};
    map_init(&checker.unlisted, &unlisted);
    map_init(&checker.listed, &listed);
    if (check_blocks(&checker) && heap_has_links(heap))
        check_lists(&checker);
    ARRAY_FREE(checker.free_blocks);
    pool_free(&unlisted);
    pool_free(&listed);
}
