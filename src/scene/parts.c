#include "heapscope/scene/parts.h"

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"

/* The parts of something, in order. Each reaches from the end of the one before to its own `end`.
 */
typedef struct {
    PartKind kind;
    Address end;
} Stretch;

static Part part_among(const Stretch *stretches, Address start, Address address, OwnedBlock owned)
{
    for (; stretches->end <= address; stretches++)
        start = max_u64(start, stretches->end);
    return (Part){stretches->kind, start, stretches->end, owned};
}

static Part part_outside_blocks(const Scene *scene, OwnedBlock none, Address address)
{
    const Layout *layout = &scene->heap->layout;
    const Address prologue = layout->first_block - layout->prologue,
                  epilogue = heap_blocks_end(scene->heap);
    const Stretch stretches[] = {
        {PART_LIST_HEAD, min_u64(align_down(address, layout->link) + layout->link, layout->heads)},
        {PART_ALIGNMENT, prologue},
        {PART_PROLOGUE, layout->prologue ? prologue + layout->tag : 0},
        {PART_SPARE, layout->prologue ? prologue + layout->header : 0},
        {PART_PROLOGUE, layout->first_block},
        {PART_UNUSED, epilogue}, /* the blocks, which cannot be here */
        {PART_EPILOGUE, epilogue + layout->tag},
        {PART_SPARE, max_u64(scene->heap->memory.end, address + 1)},
    };
    return part_among(stretches, address < layout->heads ? align_down(address, layout->link) : 0,
                      address, none);
}

Part part_in(const Scene *scene, OwnedBlock owned, Address address)
{
    const Heap *heap = scene->heap;
    const Block block = owned.block;
    if (block.size == 0)
        return part_outside_blocks(scene, owned, address);
    if (block.state == BLOCK_LOST)
        return (Part){PART_LOST, block.address, block_end(block), owned};

    const bool used = block.state == BLOCK_USED, linked = !used && heap_has_links(heap);
    const Address payload = payload_of(heap, block.address),
                  prev = link_address(heap, block.address, LINK_PREV);
    const Stretch stretches[] = {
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
    Part part = part_among(stretches, block.address, address, owned);
    part.end =
        min_u64(part.end, block_end(block)); /* damage can leave blocks too small for their parts */
    return part;
}

Part part_at(const Scene *scene, Address address)
{
    return part_in(scene, block_table_find(scene->block_table, address), address);
}

bool part_is_metadata(PartKind kind)
{
    return kind <= PART_FOOTER && kind != PART_ALIGNMENT;
}

void block_add_name(Text *text, const Scene *scene, OwnedBlock owned)
{
    const Label name = scene_name(scene, owned);
    if (owned.owner == NO_OWNER)
        text_addf(text, "the %s block at %s", block_state_name(owned.block.state),
                  number_address(owned.block.address).text);
    else
        text_addf(text, "%s%s", name.text[0] <= '9' ? "block " : "", name.text);
}

void part_add_name(Text *text, const Scene *scene, Part part)
{
    static const char *const names[] = {
        [PART_LIST_HEAD] = "a list head",    [PART_ALIGNMENT] = "the alignment padding",
        [PART_PROLOGUE] = "the prologue",    [PART_EPILOGUE] = "the epilogue",
        [PART_HEADER] = "the header",        [PART_NEXT] = "the next link",
        [PART_PREV] = "the prev link",       [PART_FOOTER] = "the footer",
        [PART_SPARE] = "spare header bytes", [PART_PAYLOAD] = "the payload",
        [PART_PADDING] = "the padding",      [PART_UNUSED] = "the inside",
        [PART_LOST] = "the bytes",
    };
    text_add(text, names[part.kind]);
    if (part.owned.block.size) {
        text_add(text, " of ");
        block_add_name(text, scene, part.owned);
    }
}

Label tag_meaning(const Heap *heap, uint64_t tag, PartKind kind)
{
    const bool has_left_bit =
        heap->settings.footer == FOOTER_FREE && (kind == PART_HEADER || kind == PART_EPILOGUE);
    const char *left = tag & TAG_LEFT_USED ? " | left used" : has_left_bit ? " | left free" : "";
    const uint64_t size = tag_size(tag);
    const Label amount = size > heap->memory.end ? number_bytes(size) : number_digits(size);
    return label_format("%s | %s%s", amount.text, block_state_name(tag_state(tag)), left);
}
