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

enum { TAG_USED = 1, TAG_LEFT_USED = 2, TAG_FLAGS = TAG_USED | TAG_LEFT_USED };

static inline uint64_t tag_size(uint64_t tag)
{
    return tag & ~(uint64_t)TAG_FLAGS;
}
static inline BlockState tag_state(uint64_t tag)
{
    return tag & TAG_USED ? BLOCK_USED : BLOCK_FREE;
}
static inline uint64_t tag_of(Block block)
{
    return block.size | (block.state == BLOCK_USED ? TAG_USED : 0);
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
    const Footer footer = heap->settings.footer;
    return footer == FOOTER_ALL || (footer == FOOTER_FREE && block.state == BLOCK_FREE);
}

/* The bit that the header to the right of `left` has to have. */
static inline uint64_t left_bit_for(const Heap *heap, Block left)
{
    return heap->settings.footer == FOOTER_FREE && left.state != BLOCK_FREE ? TAG_LEFT_USED : 0;
}

/* A lost piece may be too small for a header, so a side table knows it by its first and its last
 * byte. Returns the size of the piece that starts or ends with `byte`, or 0. */
static inline uint64_t lost_piece_at(const Heap *heap, Address byte)
{
    uint64_t size = 0;
    if (RARELY(heap->lost.count))
        map_get(&heap->lost, byte, &size);
    return size;
}

static inline Block block_at(const Heap *heap, Address address)
{
    const uint64_t lost = lost_piece_at(heap, address);
    if (lost)
        return (Block){address, lost, BLOCK_LOST};
    const uint64_t tag = tag_at(heap, address);
    return (Block){address, tag_size(tag), tag_state(tag)};
}

/* As in the textbooks, a link holds the address of a payload, and 0 at the end of the list. */
static inline Address link_target(const Heap *heap, uint64_t link)
{
    return link == 0 ? NO_BLOCK : block_of(heap, link);
}
static inline uint64_t link_to(const Heap *heap, Address block)
{
    return block == NO_BLOCK ? 0 : payload_of(heap, block);
}

static inline Address link_address(const Heap *heap, Address block, Link link)
{
    return block + heap->layout.links_at + (link == LINK_PREV ? heap->layout.link : 0);
}

static inline Address follow_link(const Heap *heap, Address block, Link link)
{
    return link_target(heap, heap_load(heap, link_address(heap, block, link), heap->layout.link));
}

static inline Address head_address(const Heap *heap, unsigned list)
{
    return (Address)list * heap->layout.link;
}

/* The first block on a linked list, or NO_BLOCK. */
static inline Address list_head(const Heap *heap, unsigned list)
{
    if (heap->settings.heads == HEADS_OUTSIDE)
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
