/* Reads the tags and links of a student's heap. Safe on any bytes and at any address: what lies
 * outside the heap reads as 0. */
#ifndef HEAPSCOPE_STUDENT_FIELDS_H
#define HEAPSCOPE_STUDENT_FIELDS_H

#include "heapscope/student/student_heap.h"

static inline uint64_t low_bits(uint64_t word, unsigned count)
{
    return count < 64 ? word & ((UINT64_C(1) << count) - 1) : word;
}

static inline uint64_t student_read(const StudentHeap *heap, Area area, Address at, unsigned width)
{
    const Memory *memory = area == AREA_HEAP ? &heap->memory : &heap->globals;
    if (at < memory->quick_end)
        return low_bits(word_at(pool_read(memory->flat, (size_t)at), 8), 8 * width);
    return at < memory->end && width <= memory->end - at ? memory_load(memory, at, width) : 0;
}

static inline Address offset_by(Address address, int64_t offset)
{
    return address + (uint64_t)offset;
}

/* Where the field at `offset` from the payload is, in the block that starts at `block`. */
static inline Address field_address(const BlockFormat *format, Address block, int offset)
{
    return offset_by(block + format->header, offset);
}

static inline uint64_t size_decode(const SizeField *field, uint64_t word)
{
    const uint64_t number = low_bits(word, 8 * field->width - field->top) >> field->shift;
    if (number >> 56 || (field->unit == 0 && number >= 56))
        return UINT64_MAX;
    const uint64_t bytes = field->unit ? number * field->unit : UINT64_C(1) << number;
    return align_up(bytes, field->round) + field->add;
}

/* What the size word at `at` says. */
static inline uint64_t student_size_at(const StudentHeap *heap, const SizeField *field, Address at)
{
    return size_decode(field, student_read(heap, AREA_HEAP, at, field->width));
}

static inline Address size_address(const BlockFormat *format, Address block)
{
    return field_address(format, block, format->size.offset);
}

static inline uint64_t student_block_size(const StudentHeap *heap, Address block)
{
    const BlockFormat *format = heap->inputs.format;
    return student_size_at(heap, &format->size, size_address(format, block));
}

static inline bool flag_says_used(const FlagField *flag, uint64_t byte)
{
    return ((byte & flag->mask) != 0) != flag->set_means_free;
}

static inline bool student_flag(const StudentHeap *heap, const FlagField *flag, Address block)
{
    const Address at = field_address(heap->inputs.format, block, flag->offset);
    return flag_says_used(flag, student_read(heap, AREA_HEAP, at, 1));
}

static inline bool format_has_footer(const BlockFormat *format, Block block)
{
    return format->footer && block.size >= format->footer_from &&
           block.size >= format->header + format->footer &&
           (block.state == BLOCK_FREE || (block.state == BLOCK_USED && format->used_have_footers));
}

static inline bool format_lists(const BlockFormat *format, Block block)
{
    return format->next.width && block.state == BLOCK_FREE && block.size >= format->listed_from;
}

static inline bool format_has_prev(const BlockFormat *format, Block block)
{
    return format->prev.width && format_lists(format, block) && block.size >= format->prev_from;
}

/* The payload that `word` leads to, if it is held by the payload at `holder`. */
Address link_decode(const Allocator *allocator, const LinkField *field, uint64_t word,
                    Address holder);

/* Whether a link leads to the globals or to the part of the heap that has no blocks. */
bool link_leads_to_sentinel(const StudentHeap *heap, const LinkField *field, uint64_t word,
                            Address holder);

/* Where the block that a link leads to would start, or NO_BLOCK if it ends its list. There may be
 * no block there, nor any heap. The first is for a word that is, or was, at `at`. */
Address link_follow(const StudentHeap *heap, const LinkField *field, uint64_t word, Address at);
Address student_follow(const StudentHeap *heap, const LinkField *field, Address block);
Address student_follow_head(const StudentHeap *heap, Root head);

/* The bytes asked for, by the request that made a block. */
static inline uint64_t student_requested(const StudentHeap *heap, OwnedBlock owned)
{
    return owned.owner == NO_OWNER ? 0 : heap->inputs.trace->requests.items[owned.owner].size;
}

/* The place of the first root that is not before `root`. */
unsigned roots_rank(const Roots *roots, Root root);
bool roots_have(const Roots *roots, Root root);
/* Does nothing if it is there already, or if there is no room. */
void roots_add(Roots *roots, Root root);
void roots_remove(Roots *roots, unsigned index);

/* Visits the words that could be heads, and are not 0: in the heap before its blocks, and then in
 * the globals. Start with {AREA_HEAP, NO_OFFSET}. */
bool student_next_root(const StudentHeap *heap, unsigned width, Root *root);

#endif
