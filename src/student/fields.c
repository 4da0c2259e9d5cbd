#include "heapscope/student/fields.h"

/* A sentinel may be a pretended block, of which only the links exist. */
enum { SENTINEL_REACH = 64, ROOT_ALIGNMENT = 4 };

static uint64_t sign_extended(uint64_t word, unsigned width)
{
    const uint64_t sign = UINT64_C(1) << (8 * width - 1);
    return (word ^ sign) - sign;
}

Address link_decode(const Allocator *allocator, const LinkField *field, uint64_t word,
                    Address holder)
{
    Address address = word * field->unit;
    if (field->encoding == LINK_POINTER)
        address = low_bits(word - allocator->heap_start, 8 * field->width);
    else if (field->encoding == LINK_DISTANCE)
        address = holder + sign_extended(word, field->width) * field->unit;
    return offset_by(address, -field->target);
}

bool link_leads_to_sentinel(const StudentHeap *heap, const LinkField *field, uint64_t word,
                            Address holder)
{
    const Allocator *allocator = heap->inputs.allocator;
    const Address payload = link_decode(allocator, field, word, holder);
    const Address block = payload - heap->inputs.format->header;
    const uint64_t in_globals =
        low_bits(word - allocator->globals_start + SENTINEL_REACH, 8 * field->width);
    return block + SENTINEL_REACH < heap->block_table.start + SENTINEL_REACH ||
           (block >= heap->block_table.end && block < heap->size) ||
           (field->encoding == LINK_POINTER &&
            in_globals < allocator->globals_size + SENTINEL_REACH);
}

Address link_follow(const StudentHeap *heap, const LinkField *field, uint64_t word, Address at)
{
    const BlockFormat *format = heap->inputs.format;
    const Address holder = offset_by(at, -field->offset);
    if (word == format->end_word || (word == 0 && field->encoding == LINK_POINTER))
        return NO_BLOCK;
    const Address block = link_decode(heap->inputs.allocator, field, word, holder) - format->header;
    if (block >= heap->block_table.start && block < heap->block_table.end)
        return block;
    if (word == 0 || (format->sentinels && link_leads_to_sentinel(heap, field, word, holder)))
        return NO_BLOCK;
    return min_u64(block, NO_BLOCK - 1);
}

Address student_follow(const StudentHeap *heap, const LinkField *field, Address block)
{
    const Address at = field_address(heap->inputs.format, block, field->offset);
    return link_follow(heap, field, student_read(heap, AREA_HEAP, at, field->width), at);
}

Address student_follow_head(const StudentHeap *heap, Root head)
{
    const BlockFormat *format = heap->inputs.format;
    const uint64_t word = student_read(heap, head.area, head.offset, format->head.width);
    return link_follow(heap, &format->head, word, head.offset);
}

unsigned roots_rank(const Roots *roots, Root root)
{
    unsigned low = 0;
    for (unsigned high = roots->count; low < high;) {
        const unsigned middle = (low + high) / 2;
        const Root there = roots->at[middle];
        if (there.area != root.area ? there.area < root.area : there.offset < root.offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool roots_have(const Roots *roots, Root root)
{
    const unsigned rank = roots_rank(roots, root);
    return rank < roots->count && roots->at[rank].area == root.area &&
           roots->at[rank].offset == root.offset;
}

void roots_add(Roots *roots, Root root)
{
    if (roots->count == MOST_HEADS || roots_have(roots, root))
        return;
    const unsigned rank = roots_rank(roots, root);
    memmove(&roots->at[rank + 1], &roots->at[rank], (roots->count++ - rank) * sizeof root);
    roots->at[rank] = root;
}

void roots_remove(Roots *roots, unsigned index)
{
    memmove(&roots->at[index], &roots->at[index + 1], (--roots->count - index) * sizeof(Root));
}

bool student_next_root(const StudentHeap *heap, unsigned width, Root *root)
{
    Address at = root->offset == NO_OFFSET ? 0 : root->offset + ROOT_ALIGNMENT;
    for (Area area = root->area; area <= AREA_GLOBALS; area++, at = 0) {
        const Memory *memory = area == AREA_HEAP ? &heap->memory : &heap->globals;
        const Address end =
            area == AREA_HEAP ? min_u64(heap->block_table.start, memory->end) : memory->end;
        for (; at < end && (at = memory_next_written(memory, at, end)) < end; at += ROOT_ALIGNMENT)
            if ((area == AREA_HEAP || at % width == 0) && student_read(heap, area, at, width)) {
                *root = (Root){area, at};
                return true;
            }
    }
    return false;
}
