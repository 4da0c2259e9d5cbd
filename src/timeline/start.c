/* The heap that a trace starts from, and whether a design can run a trace at all. */
#include "heapscope/alloc/tags.h"
#include "heapscope/timeline/timeline.h"
#include "machine_parts.h"

typedef ARRAY(Block) Blocks;

/* As small as it can be, while the holes' addresses stay as round as their sizes. */
static uint64_t wall_size(const StartingHeap *start, const Layout *layout)
{
    enum { KIB = 1024 };
    uint64_t all_sizes = 0;
    for (size_t i = 0; i < start->blocks.count; i++)
        all_sizes |= start->blocks.items[i].size;
    return align_up(max_u64(layout->min_block, layout->used_tags + 1), all_sizes % KIB ? 1 : KIB);
}

/* With their walls, and at the addresses that this design gives them. */
static Blocks stated_blocks(const StartingHeap *start, const Layout *layout, uint64_t align)
{
    const uint64_t wall = start->as_holes ? align_up(wall_size(start, layout), align) : 0;
    Blocks blocks = {0};
    Address at = layout->first_block;
    for (size_t i = 0; i < start->blocks.count; i++) {
        const StartBlock stated = start->blocks.items[i];
        if (i > 0 && wall) {
            ARRAY_PUSH(blocks, (Block){at, wall, BLOCK_USED});
            at += wall;
        }
        ARRAY_PUSH(blocks, (Block){at, stated.size, stated.is_used ? BLOCK_USED : BLOCK_FREE});
        at += stated.size;
    }
    return blocks;
}

static Layout roomiest_layout(const Settings *settings)
{
    Settings roomiest = *settings;
    roomiest.heap_size = setting_find("heap-size", NULL)->most;
    Layout layout;
    layout_init(&layout, &roomiest);
    return layout;
}

Settings start_settings(const StartingHeap *start, const Settings *settings)
{
    Settings roomy = *settings;
    if (start->blocks.count == 0)
        return roomy;
    const Layout layout = roomiest_layout(settings);
    Blocks blocks = stated_blocks(start, &layout, settings->align);
    roomy.heap_size =
        max_u64(roomy.heap_size, block_end(blocks.items[blocks.count - 1]) + layout.epilogue);
    ARRAY_FREE(blocks);
    return roomy;
}

void start_heap(Machine *machine, const StartingHeap *start)
{
    Heap *heap = &machine->heap;
    Blocks blocks = stated_blocks(start, &heap->layout, heap->settings.align);
    if (blocks.count == 0)
        heap_start(heap);
    else
        heap_start_with(heap, blocks.items, blocks.count);
    for (size_t i = 0; i < blocks.count; i++) {
        const Block block = blocks.items[i];
        if (block.state == BLOCK_FREE)
            continue;
        machine->index.block_table.next_owner =
            start->as_holes ? WALL_OWNER : FIRST_STATED_OWNER + (uint32_t)i;
        block_table_reassign(&machine->index.block_table, block.address);
        pointers_assign(machine, start->as_holes ? NULL_NAME : start->blocks.items[i].name,
                        payload_of(heap, block.address), block.size - heap->layout.used_tags, 0);
    }
    machine->last.returned = NULL_POINTER;
    ARRAY_FREE(blocks);
}

NameId owner_name(const Trace *trace, uint32_t owner)
{
    if (owner < trace->requests.count)
        return trace->requests.items[owner].name;
    const uint32_t stated = owner - FIRST_STATED_OWNER;
    return stated < trace->start.blocks.count ? trace->start.blocks.items[stated].name : NULL_NAME;
}

static bool can_hold(const Layout *layout, const Settings *settings, Block block, Error *error)
{
    const uint64_t least =
        max_u64(layout->min_block, block.state == BLOCK_USED ? layout->used_tags : 0);
    if (block.size < least)
        return FAIL(error, "the smallest block is %s", number_size(least).text);
    if (block.size > layout->limit || block_end(block) + layout->epilogue > layout->limit)
        return FAIL(error, "the heap can be at most %s", number_size(layout->limit).text);
    if (block.size % settings->align)
        return FAIL(error, "sizes are multiples of %s", number_size(settings->align).text);
    if (settings->list == LIST_BUDDY && (block.size != power_of_two_up(block.size) ||
                                         (block.address - layout->first_block) % block.size))
        return FAIL(error, "a buddy is a power of two, and starts at a multiple of its size");
    return true;
}

static bool can_hold_all(const StartingHeap *start, const Layout *layout, const Settings *settings,
                         const Blocks *blocks, Error *error)
{
    for (size_t i = 0; i < blocks->count; i++) {
        const Block block = blocks->items[i];
        if (can_hold(layout, settings, block, error))
            continue;
        const char *what = !start->as_holes            ? "block"
                           : block.state == BLOCK_FREE ? "hole"
                                                       : "the wall after hole";
        error_prefix(error, "this design cannot hold %s %zu of the starting heap, of %s%s: ", what,
                     (start->as_holes ? i / 2 : i) + 1, number_size(block.size).text,
                     block.size % 1024 ? " B" : "");
        return false;
    }
    const uint64_t total = block_end(blocks->items[blocks->count - 1]) - layout->first_block;
    if (settings->list == LIST_BUDDY && settings->grow != GROW_FIXED &&
        total != power_of_two_up(total))
        return FAIL(error,
                    "a buddy heap that can grow is a power of two, and the starting heap is %s; "
                    "set grow fixed",
                    number_size(total).text);
    return true;
}

static bool compacts(const Trace *trace)
{
    for (size_t i = 0; i < trace->requests.count; i++)
        if (trace->requests.items[i].kind == REQUEST_COMPACT)
            return true;
    return false;
}

bool design_can_run(const Trace *trace, const Settings *settings, const Student *student,
                    Error *error)
{
    if (student && (trace->start.blocks.count || compacts(trace)))
        return FAIL(error,
                    "your own allocator cannot be given a stated heap, or be told to compact");
    if (!settings_check(settings, error))
        return false;
    const Layout layout = roomiest_layout(settings);
    Blocks blocks = stated_blocks(&trace->start, &layout, settings->align);
    const bool holds =
        blocks.count == 0 || can_hold_all(&trace->start, &layout, settings, &blocks, error);
    ARRAY_FREE(blocks);
    return holds;
}
