/* What a figure has to say about each block, read from the scene. Tags are read from the heap's own
 * bytes, so they show damage, and a request that is half done. */
#include <inttypes.h>

#include "figure_parts.h"

static bool is_damaged_between(const Scene *scene, Address from, Address to)
{
    for (size_t i = 0; i < scene->damage.count; i++)
        if (scene->damage.items[i].word >= from && scene->damage.items[i].word < to)
            return true;
    return false;
}

static Field field_of(const Scene *scene, Part part)
{
    return (Field){.exists = part.end > 0,
                   .is_damaged = is_damaged_between(scene, part.address, part.end)};
}

static uint64_t word_of(const Scene *scene, Part part)
{
    return scene_load(scene, part.address, (unsigned)min_u64(part.end - part.address, 8));
}

static Field read_tag(const Scene *scene, Part part)
{
    Field field = field_of(scene, part);
    if (!field.exists || scene->traits.is_on_paper)
        return field;
    const Tag tag = scene_read_tag(scene, word_of(scene, part), part.kind);
    const bool is_absurd = tag.size > max_u64(scene->stats.heap_size, 99999);
    field.value = label_format("%s%s", is_absurd ? "huge" : number_digits(tag.size).text,
                               tag.state == BLOCK_LOST   ? "" /* it has no used bit */
                               : tag.state == BLOCK_USED ? "/1"
                                                         : "/0");
    if (tag.left != LEFT_UNSAID && !is_absurd)
        field.note = label_format("←%d", tag.left == LEFT_USED);
    return field;
}

static Field read_link(const Scene *scene, Part part)
{
    Field field = field_of(scene, part);
    field.value = part.kind == PART_NEXT ? (Label){"next"} : (Label){"prev"};
    if (field.exists && scene_read_link(scene, word_of(scene, part), part) == NO_BLOCK)
        field.note = (Label){"NULL"};
    return field;
}

static void read_owner(Slot *slot, const Scene *scene)
{
    const OwnedBlock owned = slot->owned;
    const Label former =
        owned.block.state == BLOCK_FREE ? scene_former_names(scene, owned.block) : (Label){""};
    if (former.text[0])
        slot->former = label_format("was %s", label_cut(former, 32).text);
    const Address payload = scene_payload_of(scene, owned.block.address);
    if (!block_has_name(scene, owned) || payload == owned.block.address)
        return;
    /* The name may have come to point elsewhere. */
    const Pointer pointer = scene_pointer(scene, scene_owner_name(scene, owned));
    if (pointer.state == POINTER_LIVE && pointer.address == payload)
        slot->pointer = label_format("%s→%s", label_cut(slot->words.name, 20).text,
                                     scene_address(scene, payload).text);
}

static Slot read_block(const Scene *scene, OwnedBlock owned)
{
    if (scene_is_wall(scene, owned))
        return (Slot){.owned = owned, .is_filler = true};
    const Part next = part_of_kind(scene, owned, PART_NEXT),
               prev = part_of_kind(scene, owned, PART_PREV),
               payload = part_of_kind(scene, owned, PART_PAYLOAD),
               padding = part_of_kind(scene, owned, PART_PADDING);
    Slot slot = {
        .owned = owned,
        .is_damaged = is_damaged_between(scene, owned.block.address, block_end(owned.block)),
        .words = block_words(scene, owned),
        .address = scene_address(scene, owned.block.address),
        .header = read_tag(scene, part_of_kind(scene, owned, PART_HEADER)),
        .footer = read_tag(scene, part_of_kind(scene, owned, PART_FOOTER)),
        .next_link = prev.end && prev.address < next.address,
        .next_written = next.end && scene_wrote(scene, next.address, next.end)
                            ? scene_read_link(scene, word_of(scene, next), next)
                            : NO_BLOCK,
        .payload = payload.end - payload.address,
        .padding = padding.end - padding.address,
    };
    slot.links[slot.next_link] = read_link(scene, next);
    slot.links[!slot.next_link] = read_link(scene, prev);
    for (size_t i = 0; i < scene->damage.count; i++)
        slot.is_damaged |= scene->damage.items[i].word == NO_BLOCK &&
                           scene->damage.items[i].block == owned.block.address;
    read_owner(&slot, scene);
    return slot;
}

static void add_end(Draft *draft, Address from, Address to)
{
    Slot slot = {.is_filler = true, .is_damaged = is_damaged_between(draft->scene, from, to)};
    for (Address at = from; at < to;) {
        const Part part = part_at(draft->scene, at);
        if (part.kind == PART_PROLOGUE || part.kind == PART_EPILOGUE)
            *(slot.header.exists ? &slot.footer : &slot.header) = read_tag(draft->scene, part);
        at = part.end;
    }
    if (from < to)
        ARRAY_PUSH(draft->slots, slot);
}

static Slot *slot_at(const Draft *draft, Address address)
{
    for (size_t i = 0; i < draft->slots.count; i++)
        if (draft->slots.items[i].owned.block.address == address &&
            !draft->slots.items[i].is_filler)
            return &draft->slots.items[i];
    return NULL;
}

static void add_link(Draft *draft, Slot *from, Slot *to)
{
    draft->has_stray_link |= !from || !to;
    if (!from || !to)
        return;
    from->has_arrow_out = to->has_arrow_in = true;
    ARRAY_PUSH(draft->links, (Link){.from = (size_t)(from - draft->slots.items),
                                    .to = (size_t)(to - draft->slots.items)});
}

static void name_place(Slot *slot, const Listing *listing, uint64_t rank)
{
    const bool has_class = listing->scene->traits.list_count > 1;
    const Label number = label_format("#%" PRIu64, rank + 1);
    const char *name = has_class ? listing->name.text : "";
    const char *place = rank == 0 ? "head" : number.text;
    slot->place = label_format("%s%s%s", name, has_class ? " " : "", place);
    slot->brief_place = label_format("%s%s", name, has_class ? number.text : place);
}

static bool is_in_address_order(const Listing *listing)
{
    for (uint64_t rank = 1; rank < listing->count; rank++)
        if (listing_at(listing, rank).address < listing_at(listing, rank - 1).address)
            return false;
    return true;
}

/* On paper there are no links to draw, and holes need numbers only if they are out of order. */
static void read_list(Draft *draft, const Listing *listing)
{
    const bool has_places = draft->may_have_links || !is_in_address_order(listing);
    Slot *before = NULL;
    for (uint64_t rank = 0; has_places && rank < listing->count; rank++) {
        Slot *slot = slot_at(draft, listing_at(listing, rank).address);
        if (slot)
            name_place(slot, listing, rank);
        if (rank > 0 && draft->may_have_links)
            add_link(draft, before, slot);
        before = slot;
    }
    if (listing->ending == ENDS_IN_LOOP)
        add_link(draft, before, slot_at(draft, listing->last_link));
    Slot *rover = slot_at(draft, listing->rover);
    if (rover)
        rover->place =
            label_format("%s%srover", rover->place.text, rover->place.text[0] ? " " : "");
    if (rover && !rover->brief_place.text[0])
        rover->brief_place = rover->place;
    draft->has_places |= has_places || rover;
}

/* In the middle of a request, a block may have its link before any list leads to it. */
static void add_unlisted_links(Draft *draft)
{
    for (size_t i = 0; i < draft->slots.count; i++) {
        Slot *from = &draft->slots.items[i], *to = slot_at(draft, from->next_written);
        if (!from->is_filler && !from->has_arrow_out && to)
            add_link(draft, from, to);
    }
}

Draft draft_of(const Scene *scene)
{
    Draft draft = {.scene = scene,
                   .may_have_links = scene->traits.has_links && !scene->traits.is_on_paper};
    add_end(&draft, 0, scene->blocks_start);
    FOR_EACH_BLOCK (owned, scene)
        ARRAY_PUSH(draft.slots, read_block(scene, owned));
    add_end(&draft, scene->blocks_end, scene->stats.heap_size);
    for (unsigned list = 0; list < scene->traits.list_count; list++) {
        Listing listing = listing_open(scene, list);
        read_list(&draft, &listing);
        listing_close(&listing);
    }
    if (scene->is_paused)
        add_unlisted_links(&draft);
    return draft;
}

void draft_free(Draft *draft)
{
    ARRAY_FREE(draft->slots);
    ARRAY_FREE(draft->links);
}
