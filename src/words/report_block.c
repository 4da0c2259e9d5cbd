/* Reports on one block. */
#include <inttypes.h>

#include "heapscope/alloc/tags.h"
#include "heapscope/scene/listing.h"
#include "heapscope/scene/parts.h"
#include "heapscope/trace/writer.h"
#include "heapscope/words/report.h"

static void add_composition(Text *text, const Scene *scene, OwnedBlock owned)
{
    static const char *const names[PART_LOST + 1] = {
        [PART_HEADER] = "header",   [PART_NEXT] = "next",     [PART_PREV] = "prev",
        [PART_FOOTER] = "footer",   [PART_SPARE] = "spare",   [PART_PAYLOAD] = "payload",
        [PART_PADDING] = "padding", [PART_UNUSED] = "unused", [PART_LOST] = "lost",
    };
    for (Address at = owned.block.address; at < block_end(owned.block);) {
        const Part part = part_in(scene, owned, at);
        text_addf(text, "%s%" PRIu64 " %s", at == owned.block.address ? "" : " + ", part.end - at,
                  names[part.kind]);
        at = part.end;
    }
}

static void add_origin(Text *text, const Scene *scene, OwnedBlock owned)
{
    text_addf(text, "Request %" PRIu32 ", ", owned.owner + 1);
    trace_add_call(text, scene->trace, scene->trace->requests.items[owned.owner]);
    text_addf(text, ", returned %s.%s",
              number_address(payload_of(scene->heap, owned.block.address)).text,
              scene_is_unreachable(scene, owned) && !scene_is_paused(scene)
                  ? " No pointer to it is left: it has leaked."
                  : "");
}

static Label link_name(const Heap *heap, Address block, Link link)
{
    const Address target = follow_link(heap, block, link);
    return target == NO_BLOCK ? (Label){"NULL"} : number_address(target);
}

static void add_place_on_list(Text *text, const Scene *scene, Block block)
{
    const Heap *heap = scene->heap;
    Listing listing = listing_open_for(scene, block);
    const uint64_t rank = listing_rank_of(&listing, block.address);
    if (rank == NO_RANK)
        text_add(text, "No list leads to it");
    else
        text_addf(text, "Number %s of %s %s", number_grouped(rank + 1).text,
                  number_grouped(listing.count).text,
                  heap_has_links(heap) ? "on the list" : "free blocks, with no links");
    if (rank != NO_RANK && heap->layout.list_count > 1)
        text_addf(text, " for size %s", listing_class_name(heap, listing.list).text);
    if (heap_has_links(heap))
        text_addf(text, "; next → %s, prev → %s", link_name(heap, block.address, LINK_NEXT).text,
                  link_name(heap, block.address, LINK_PREV).text);
    text_add(text, ".");
    listing_close(&listing);
}

void report_block_briefly(Text *text, const Scene *scene, OwnedBlock owned)
{
    const Block block = owned.block;
    text_add(text, IN_BOLD);
    if (owned.owner != NO_OWNER)
        text_addf(text, "%s: ", scene_name(scene, owned).text);
    text_addf(text, "%s at %s" IN_PLAIN ", %" PRIu64 " B = ", block_state_name(block.state),
              number_address(block.address).text, block.size);
    add_composition(text, scene, owned);
    text_add(text, "\n");
    if (block.state == BLOCK_FREE)
        add_place_on_list(text, scene, block);
    else if (owned.owner != NO_OWNER)
        add_origin(text, scene, owned);
    else
        text_add(text, "No tag describes these bytes, so they can never be used again.");
    text_add(text, "\n");
}

static void add_neighbour(Text *text, const Scene *scene, const char *side, Address address)
{
    const OwnedBlock owned = block_table_find(scene->block_table, address);
    text_add(text, side);
    if (owned.block.size == 0) {
        text_add(text, !scene->heap->settings.sentinels     ? "nothing"
                       : address == scene->block_table->end ? "the epilogue"
                                                            : "the prologue");
        return;
    }
    block_add_name(text, scene, owned);
    text_addf(text, " (%s)", number_bytes(owned.block.size).text);
}

void report_block(Text *text, const Scene *scene, OwnedBlock owned)
{
    const Heap *heap = scene->heap;
    report_block_briefly(text, scene, owned);
    add_neighbour(text, scene, "Left: ", owned.block.address - 1);
    add_neighbour(text, scene, ". Right: ", block_end(owned.block));
    if (heap->settings.list == LIST_BUDDY && buddy_of(heap, owned.block) < heap_blocks_end(heap))
        text_addf(text, ". Its buddy is at %s", number_address(buddy_of(heap, owned.block)).text);
    text_add(text, ".\n");
}
