/* What each byte of a built-in heap is for. */
#include "heapscope/scene/builtin.h"

static Part part_outside_blocks(const Scene *scene, OwnedBlock none, Address address)
{
    const Layout *layout = &builtin_heap(scene)->layout;
    const Address prologue = layout->first_block - layout->prologue,
                  epilogue = heap_blocks_end(builtin_heap(scene));
    const PartEnd ends[] = {
        {PART_LIST_HEAD, min_u64(align_down(address, layout->link) + layout->link, layout->heads)},
        {PART_ALIGNMENT, prologue},
        {PART_PROLOGUE, layout->prologue ? prologue + layout->tag : 0},
        {PART_SPARE, layout->prologue ? prologue + layout->header : 0},
        {PART_PROLOGUE, layout->first_block},
        {PART_UNUSED, epilogue}, /* the blocks, which cannot be here */
        {PART_EPILOGUE, epilogue + layout->tag},
        {PART_SPARE, max_u64(builtin_heap(scene)->memory.end, address + 1)},
    };
    return part_among(ends, address < layout->heads ? align_down(address, layout->link) : 0,
                      address, none);
}

/* Its header is only bytes that are set aside, and a hole has no parts at all. */
static Part part_on_paper(const Scene *scene, OwnedBlock owned, Address address)
{
    const Block block = owned.block;
    if (block.state == BLOCK_FREE)
        return (Part){PART_UNUSED, block.address, block_end(block), owned};
    const Address payload = min_u64(scene_payload_of(scene, block.address), block_end(block));
    const PartEnd ends[] = {{PART_SPARE, payload},
                            {PART_PAYLOAD, payload + scene_requested(scene, owned)},
                            {PART_PADDING, block_end(block)}};
    return part_among(ends, block.address, address, owned);
}

Part builtin_part_in(const Scene *scene, OwnedBlock owned, Address address)
{
    const Heap *heap = builtin_heap(scene);
    const Block block = owned.block;
    if (block.size == 0)
        return part_outside_blocks(scene, owned, address);
    if (heap->layout.is_outside && block.state != BLOCK_LOST)
        return part_on_paper(scene, owned, address);
    if (block.state == BLOCK_LOST)
        return (Part){PART_LOST, block.address, block_end(block), owned};

    const bool used = block.state == BLOCK_USED, linked = !used && heap_has_links(heap);
    const Address payload = payload_of(heap, block.address),
                  prev = link_address(heap, block.address, LINK_PREV);
    const PartEnd ends[] = {
        {PART_HEADER, block.address + heap->layout.tag},
        {PART_SPARE, linked ? link_address(heap, block.address, LINK_NEXT) : 0},
        {PART_NEXT, linked ? prev : 0},
        {PART_PREV, linked ? prev + heap->layout.link : 0},
        {PART_SPARE, payload},
        {PART_PAYLOAD, used ? payload + scene_requested(scene, owned) : 0},
        {used ? PART_PADDING : PART_UNUSED,
         has_footer(heap, block) ? footer_of(heap, block) : block_end(block)},
        {PART_FOOTER, block_end(block)},
    };
    Part part = part_among(ends, block.address, address, owned);
    part.end =
        min_u64(part.end, block_end(block)); /* damage can leave blocks too small for their parts */
    return part;
}
