/* Reading the heap: what the bits of a header, a footer and a link mean.
 *
 * Sizes are multiples of at least 4, which leaves the two lowest bits of a tag for flags:
 *
 *     | size ............................ | left is used | used |
 *                                           (footer=free)
 */
#ifndef HEAPSCOPE_ALLOC_TAGS_H
#define HEAPSCOPE_ALLOC_TAGS_H

#include "heapscope/alloc/crash.h"
#include "heapscope/alloc/heap.h"
#include "heapscope/alloc/table.h"

enum { TAG_USED = 1, TAG_LEFT_USED = 2, TAG_FLAGS = TAG_USED | TAG_LEFT_USED };

static inline uint64_t tag_size(uint64_t tag)
{
    return tag & ~(uint64_t)TAG_FLAGS;
}
static inline BlockState tag_state(uint64_t tag)
{
    return tag & TAG_USED ? BLOCK_USED : BLOCK_FREE;
}
/* With tag-size=payload, a tag leaves the tags out of its size. Otherwise nothing is untold. */
static inline uint64_t tag_of(const Heap *heap, Block block)
{
    const bool is_used = block.state == BLOCK_USED;
    return minus_or_zero(block.size, heap->layout.untold[is_used]) | (is_used ? TAG_USED : 0);
}

static inline uint64_t size_told_by(const Heap *heap, uint64_t tag)
{
    return tag_size(tag) + heap->layout.untold[tag & TAG_USED];
}

static inline bool heap_contains(const Heap *heap, Address address, uint64_t count)
{
    return address <= heap->memory.end && count <= heap->memory.end - address;
}

uint64_t heap_load_far(const Heap *heap, Address address, unsigned width);

/* `width` is 4 or 8. An address outside the heap is a crash. */
static inline uint64_t heap_load(const Heap *heap, Address address, unsigned width)
{
    if (RARELY(address >= heap->memory.quick_end))
        return heap_load_far(heap, address, width);
    return word_at(pool_read(heap->memory.flat, (size_t)address), width);
}

static inline uint64_t tag_at(const Heap *heap, Address address)
{
    return heap_load(heap, address, heap->layout.tag);
}

static inline Address payload_of(const Heap *heap, Address block)
{
    return block + heap->layout.header;
}
static inline Address block_of(const Heap *heap, Address payload)
{
    return payload - heap->layout.header;
}
static inline Address footer_of(const Heap *heap, Block block)
{
    return block_end(block) - heap->layout.footer;
}

static inline bool has_footer(const Heap *heap, Block block)
{
    const Footer footer = heap->layout.footers;
    return footer == FOOTER_ALL || (footer == FOOTER_FREE && block.state == BLOCK_FREE);
}

/* The bit that the header to the right of `left` has to have. */
static inline uint64_t left_bit_for(const Heap *heap, Block left)
{
    return heap->layout.has_left_bits && left.state != BLOCK_FREE ? TAG_LEFT_USED : 0;
}

/* A footer repeats the header, but usually without that bit. */
static inline uint64_t footer_tag_of(const Heap *heap, Block block, uint64_t left_bit)
{
    return tag_of(heap, block) | (heap->layout.has_footer_left_bits ? left_bit : 0);
}

static inline Block block_at(const Heap *heap, Address address)
{
    Block block;
    if (table_block_at(heap, address, &block))
        return block;
    const uint64_t tag = tag_at(heap, address);
    return (Block){address, size_told_by(heap, tag), tag_state(tag)};
}

/* As in the textbooks, a link holds the address of a payload, and 0 at the end of the list. */
static inline Address link_target(const Heap *heap, uint64_t link)
{
    return link == 0 ? NO_BLOCK : block_of(heap, link - heap->settings.base);
}
static inline uint64_t link_to(const Heap *heap, Address block)
{
    return block == NO_BLOCK ? 0 : heap->settings.base + payload_of(heap, block);
}

static inline Address link_address(const Heap *heap, Address block, Link link)
{
    return block + heap->layout.links_at + (link == LINK_PREV ? heap->layout.link : 0);
}

static inline Address follow_link(const Heap *heap, Address block, Link link)
{
    if (heap->layout.is_outside)
        return table_link(heap, block, link);
    return link_target(heap, heap_load(heap, link_address(heap, block, link), heap->layout.link));
}

static inline Address head_address(const Heap *heap, unsigned list)
{
    return (Address)list * heap->layout.link;
}

/* The first block on a linked list, or NO_BLOCK. */
static inline Address list_head(const Heap *heap, unsigned list)
{
    if (!heap->layout.heads)
        return heap->lists[list].head;
    return link_target(heap, heap_load(heap, head_address(heap, list), heap->layout.link));
}

static inline bool heap_has_links(const Heap *heap)
{
    return heap->settings.list != LIST_IMPLICIT;
}

/* Whether `a` belongs before `b` on a sorted list. */
static inline bool sorts_before(Order order, Block a, Block b)
{
    return order == ORDER_SIZE && a.size != b.size ? a.size < b.size : a.address < b.address;
}

/* Counted from the first block, a block and its buddy differ in one bit of their address: the one
 * that is their size. */
static inline Address buddy_of(const Heap *heap, Block block)
{
    return heap->layout.first_block + ((block.address - heap->layout.first_block) ^ block.size);
}

#endif
