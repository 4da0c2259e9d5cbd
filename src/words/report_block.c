/* Reports on one block. */
#include <inttypes.h>

#include "heapscope/scene/naming.h"
#include "heapscope/trace/writer.h"
#include "heapscope/words/report.h"

static void add_composition(Text *text, const Scene *scene, OwnedBlock owned)
{
    static const char *const names[PART_LOST + 1] = {
        [PART_HEADER] = "header",   [PART_NEXT] = "next",     [PART_PREV] = "prev",
        [PART_FOOTER] = "footer",   [PART_SPARE] = "spare",   [PART_PAYLOAD] = "payload",
        [PART_PADDING] = "padding", [PART_UNUSED] = "unused", [PART_OWN] = "other",
    };
    for (Address at = owned.block.address; at < block_end(owned.block);) {
        const Part part = part_in(scene, owned, at);
        text_addf(text, "%s%s %s", at == owned.block.address ? " = " : " + ",
                  (scene->traits.is_on_paper ? number_size : number_digits)(part.end - at).text,
                  part.kind == PART_LOST
                      ? scene_state_name(scene, BLOCK_LOST)
                      : names[part.kind == PART_SPARE && scene->traits.is_on_paper ? PART_HEADER
                                                                                   : part.kind]);
        at = part.end;
    }
}

static void add_origin(Text *text, const Scene *scene, OwnedBlock owned)
{
    text_addf(text, "Request %" PRIu32 ", ", owned.owner + 1);
    scene_add_call(text, scene, *scene_origin(scene, owned));
    text_addf(text, ", returned %s.%s",
              scene_address(scene, scene_payload_of(scene, owned.block.address)).text,
              scene_is_unreachable(scene, owned) && !scene->is_paused
                  ? " No pointer to it is left: it has leaked."
                  : "");
}

static Address link_target_of(const Scene *scene, OwnedBlock owned, PartKind kind)
{
    const Part link = part_of_kind(scene, owned, kind);
    const uint64_t word =
        link.end ? scene_load(scene, link.address, (unsigned)(link.end - link.address)) : 0;
    return scene_read_link(scene, word, link);
}

static Label link_name(const Scene *scene, OwnedBlock owned, PartKind kind)
{
    const Address target = link_target_of(scene, owned, kind);
    return target == NO_BLOCK ? (Label){"NULL"} : scene_address(scene, target);
}

/* Those are blocks. What the words hold is something else, and is what `bytes` shows. */
static void add_link_words(Text *text, const Scene *scene, OwnedBlock owned)
{
    const char *lead = " Those are blocks; as pointers, ";
    for (PartKind kind = PART_NEXT; kind <= PART_PREV; kind++) {
        const Address target = link_target_of(scene, owned, kind);
        if (target == NO_BLOCK)
            continue;
        text_addf(text, "%s%s holds %s", lead, kind == PART_NEXT ? "next" : "prev",
                  scene_address(scene, scene_payload_of(scene, target)).text);
        lead = " and ";
    }
    text_add(text, string_equals(lead, " and ") ? "." : "");
}

static void add_place_on_list(Text *text, const Scene *scene, OwnedBlock owned)
{
    const Block block = owned.block;
    Listing listing = listing_open_for(scene, block);
    const uint64_t rank = listing_rank_of(&listing, block.address);
    if (rank == NO_RANK)
        text_add(text, "No list leads to it");
    else
        text_addf(text, "Number %s of %s %s", number_grouped(rank + 1).text,
                  number_grouped(listing.count).text,
                  scene->traits.has_links ? "on the list" : "free blocks, with no links");
    if (rank != NO_RANK && scene->traits.list_count > 1)
        text_addf(text, " for size %s", listing.name.text);
    if (part_of_kind(scene, owned, PART_NEXT).end)
        text_addf(text, "; next → %s", link_name(scene, owned, PART_NEXT).text);
    if (part_of_kind(scene, owned, PART_PREV).end)
        text_addf(text, ", prev → %s", link_name(scene, owned, PART_PREV).text);
    text_add(text, ".");
    if (!scene->traits.is_students)
        add_link_words(text, scene, owned);
    listing_close(&listing);
}

void report_block_briefly(Text *text, const Scene *scene, OwnedBlock owned)
{
    const Block block = owned.block;
    text_add(text, IN_BOLD);
    if (owned.owner != NO_OWNER)
        text_addf(text, "%s: ", scene_name(scene, owned).text);
    text_addf(text, "%s at %s" IN_PLAIN ", %s", scene_state_name(scene, block.state),
              scene_address(scene, block.address).text, scene_exact_bytes(scene, block.size).text);
    if (!scene->traits.is_on_paper || part_in(scene, owned, block.address).end < block_end(block))
        add_composition(text, scene, owned);
    text_add(text, "\n");
    if (block.state == BLOCK_FREE)
        add_place_on_list(text, scene, owned);
    else if (scene_origin(scene, owned))
        add_origin(text, scene, owned);
    else if (owned.owner != NO_OWNER)
        text_addf(text, "It is part of the stated heap. Its pointer is %s.",
                  scene_address(scene, scene_payload_of(scene, block.address)).text);
    else if (scene->traits.is_students)
        text_add(text, block.state == BLOCK_USED ? "It is marked used, but holds no live payload."
                                                 : "What the allocator keeps here is not known.");
    else
        text_add(text, "No tag describes these bytes, so they can never be used again.");
    text_add(text, "\n");
}

static void add_neighbour(Text *text, const Scene *scene, const char *side, Address address)
{
    const OwnedBlock owned = scene_block_at(scene, address);
    text_add(text, side);
    if (owned.block.size == 0) {
        text_add(text, !scene->traits.has_sentinels   ? "nothing"
                       : address == scene->blocks_end ? "the epilogue"
                                                      : "the prologue");
        return;
    }
    block_add_name(text, scene, owned);
    text_addf(text, " (%s)", scene_bytes(scene, owned.block.size).text);
}

void report_block(Text *text, const Scene *scene, OwnedBlock owned)
{
    report_block_briefly(text, scene, owned);
    add_neighbour(text, scene, "Left: ", owned.block.address - 1);
    add_neighbour(text, scene, ". Right: ", block_end(owned.block));
    const Address buddy =
        scene->blocks_start + ((owned.block.address - scene->blocks_start) ^ owned.block.size);
    if (scene->settings->list == LIST_BUDDY && buddy < scene->blocks_end)
        text_addf(text, ". Its buddy is at %s", scene_address(scene, buddy).text);
    text_add(text, ".\n");
}
