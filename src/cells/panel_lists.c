/* The free lists in list order: a block a line for a single list, a list a line for size classes.
 */
#include <inttypes.h>

#include "heapscope/base/arith.h"
#include "heapscope/cells/map.h"
#include "heapscope/cells/panels.h"
#include "heapscope/scene/naming.h"

static Style style_for(const Scene *scene, Block block)
{
    if (block.address == scene->selected)
        return STYLE_PICKED;
    return scene_changed(scene, block.address, block_end(block)) ? STYLE_WARM : STYLE_PLAIN;
}

static bool has_arrows(const Scene *scene)
{
    return scene->traits.has_links && !scene->traits.is_on_paper;
}

static bool is_rover(const Listing *listing, Block block)
{
    return listing->rover == block.address;
}

static int draw_block(Pane pane, int x, int y, const Scene *scene, Block block, const char *words)
{
    const int end = pane_text(pane, x, y, style_for(scene, block), words);
    pane_set_target(pane_part(pane, x, y, end - x, 1), block.address);
    return end;
}

/* Returns the first of `lines` to show. `focus_line` may be NO_RANK. */
static uint64_t scroll_to(ListScroll *scroll, Address focus, uint64_t focus_line, uint64_t lines,
                          int height, Text *hidden)
{
    const uint64_t room = (uint64_t)height;
    if (focus != scroll->followed && focus_line != NO_RANK &&
        (focus_line < scroll->first_line || focus_line >= scroll->first_line + room))
        scroll->first_line = minus_or_zero(focus_line, room / 2);
    scroll->followed = focus;
    scroll->first_line = min_u64(scroll->first_line, minus_or_zero(lines, room));
    const uint64_t below = minus_or_zero(lines, scroll->first_line + room);
    if (scroll->first_line)
        text_addf(hidden, "↑%s%s", number_brief(scroll->first_line).text, below ? " " : "");
    if (below)
        text_addf(hidden, "↓%s", number_brief(below).text);
    return scroll->first_line;
}

static int address_width(const Scene *scene)
{
    return markup_width(scene_address(scene, map_extent(scene)).text);
}

/* A smaller size can be the longer, as "9999 B" is beside "1 MiB". */
static int size_width(const Scene *scene)
{
    const uint64_t largest = scene->stats.largest_free;
    return max_int(markup_width(scene_bytes(scene, largest).text), largest < 10000 ? 0 : 8);
}

static void draw_single_line(Pane pane, int y, const Listing *listing, uint64_t rank)
{
    const Scene *scene = listing->scene;
    const bool linked = has_arrows(scene);
    const int addresses = address_width(scene);
    const int sizes = size_width(scene);
    const int spare = pane.width - (rank == listing->count && listing->ending != ENDS_IN_NULL
                                        ? markup_width(listing_ending(listing).text)
                                        : addresses + 1 + sizes);
    const bool is_narrow = spare < 8;
    const char *lead = !linked     ? " "
                       : spare < 3 ? "→"
                       : is_narrow ? " → "
                       : rank == 0 ? " head → "
                                   : "      → ";
    int x = pane_text(pane, 0, y, STYLE_LINK, lead);
    if (rank == listing->count) {
        pane_text(pane, x, y, listing->ending == ENDS_IN_NULL ? STYLE_DIM : STYLE_ALERT,
                  listing_ending(listing).text);
        return;
    }
    const Block block = listing_at(listing, rank);
    if (is_rover(listing, block))
        pane_text(pane, 0, y, STYLE_WARM, linked && !is_narrow ? "rover" : "▶");
    const Label address = scene_address(scene, block.address),
                size = scene_bytes(scene, block.size);
    const int size_room = min_int(sizes, pane.width - x - addresses - 1);
    const int paper_size_room = max_int(min_int(size_room - 3, 6), 0);
    /* On paper an address looks like a size. */
    const Label words =
        scene->traits.is_on_paper
            ? label_format("%*s at %s", paper_size_room, size.text, address.text)
            : label_format("%*s %*s", addresses, address.text, size_room, size.text);
    const int end = draw_block(pane, x, y, scene, block, words.text);
    x = scene->traits.is_on_paper ? max_int(end, x + paper_size_room + 4 + addresses) : end;
    if (pane.width - x > 10)
        pane_bar(pane, x + 2, y, pane.width - x - 3,
                 ratio_of(block.size, scene->stats.largest_free), STYLE_DIM);
}

static Pane draw_implicit_note(Pane pane, const Listing *listing)
{
    const bool is_narrow = pane.width < 22;
    if (listing->rover == NO_BLOCK)
        pane_text(pane, 1, 0, STYLE_DIM, is_narrow ? "no links" : "no links; by address");
    else
        pane_printf(pane, 1, 0, STYLE_DIM, "%s" IN_WARM "rover %s",
                    pane.width < 23 ? "" : "no links; ",
                    scene_address(listing->scene, listing->rover).text);
    return pane_part(pane, 0, 1, pane.width, pane.height - 1);
}

static void draw_single_list(Pane pane, const Scene *scene, ListScroll *scroll, Text *hidden)
{
    Listing listing = listing_open(scene, 0);
    const bool linked = has_arrows(scene);
    if (!linked && !scene->traits.is_on_paper)
        pane = draw_implicit_note(pane, &listing);
    Address focus = scene_focus(scene);
    if (listing_rank_of(&listing, focus) == NO_RANK && listing.rover != NO_BLOCK)
        focus = listing.rover;
    /* The line that says how the list ends is not one to count as hidden. */
    const bool shows_end =
        linked && (listing.count < (uint64_t)pane.height || listing.ending != ENDS_IN_NULL);
    const uint64_t lines = listing.count + shows_end;
    const uint64_t first =
        scroll_to(scroll, focus, listing_rank_of(&listing, focus), lines, pane.height, hidden);
    for (int y = 0; y < pane.height && first + (uint64_t)y < lines; y++)
        draw_single_line(pane, y, &listing, first + (uint64_t)y);
    listing_close(&listing);
}

/* The lists that are in use, and how the pane is shared between them. */
typedef struct {
    Listing lists[MAX_LISTS];
    int lines[MAX_LISTS];
    size_t count;
    int name_width, entry_width, per_line;
    bool has_sizes;
} ClassLines;

static uint64_t entries_of(const Listing *listing)
{
    return listing->count + (listing->ending != ENDS_IN_NULL);
}

/* Each list gets a line, and those left over go round the lists that need more. True if every block
 * then shows. */
static bool share_lines(ClassLines *classes, Pane pane, const Scene *scene, bool has_sizes)
{
    classes->has_sizes = has_sizes;
    classes->entry_width = address_width(scene) + (scene->traits.is_on_paper ? 5 : 2);
    if (has_sizes)
        classes->entry_width += 1 + size_width(scene);
    const int fitting = (pane.width - classes->name_width) / classes->entry_width;
    classes->per_line = max_int(fitting, 1);
    int spare = pane.height - (int)classes->count;
    for (size_t i = 0; i < classes->count; i++)
        classes->lines[i] = 1;
    for (bool is_short = true; is_short;) {
        is_short = false;
        for (size_t i = 0; i < classes->count; i++) {
            if (entries_of(&classes->lists[i]) <=
                (uint64_t)classes->lines[i] * (uint64_t)classes->per_line)
                continue;
            if (spare-- <= 0)
                return false;
            classes->lines[i]++;
            is_short = true;
        }
    }
    return fitting > 0;
}

static void draw_entry(Pane place, const Listing *listing, uint64_t rank, bool has_size)
{
    const Scene *scene = listing->scene;
    if (rank == listing->count) {
        pane_printf(place, 0, 0, STYLE_ALERT, " →%s", listing_ending(listing).text);
        return;
    }
    const Block block = listing_at(listing, rank);
    const bool is_marked = is_rover(listing, block);
    if (scene->traits.is_on_paper) {
        has_size &= scene->settings->list != LIST_BUDDY; /* or its class has said it */
        pane_text(place, 0, 0, STYLE_WARM, is_marked ? "▶" : "");
        draw_block(place, 1, 0, scene, block,
                   label_format("%s at %s", has_size ? scene_bytes(scene, block.size).text : "",
                                scene_address(scene, block.address).text)
                       .text);
        return;
    }
    const int x =
        pane_text(place, 1, 0, is_marked ? STYLE_WARM : STYLE_LINK, is_marked ? "▶" : "→");
    draw_block(place, x, 0, scene, block,
               label_format("%s%s%s", scene_address(scene, block.address).text, has_size ? " " : "",
                            has_size ? scene_bytes(scene, block.size).text : "")
                   .text);
}

/* If the list is too long, it starts at any selected block, and ends with a count of the rest. */
static void draw_class(Pane pane, const ClassLines *classes, size_t index)
{
    enum { COUNT_WIDTH = 7 };
    const Listing *listing = &classes->lists[index];
    const int per_line = classes->per_line;
    int places = classes->lines[index] * per_line;
    const uint64_t entries = entries_of(listing),
                   selected = listing_rank_of(listing, listing->scene->selected);
    const bool is_cut = entries > (uint64_t)places;
    places -= is_cut && places > 1 &&
              classes->name_width + per_line * classes->entry_width + COUNT_WIDTH > pane.width;
    const uint64_t first =
        is_cut && selected != NO_RANK && selected >= (uint64_t)places ? selected : 0;
    pane_text(pane, classes->name_width - markup_width(listing->name.text), 0, STYLE_BOLD,
              listing->name.text);
    int shown = 0, x = 0, y = 0;
    for (; shown < places && first + (uint64_t)shown < entries; shown++) {
        x = classes->name_width + shown % per_line * classes->entry_width;
        y = shown / per_line;
        draw_entry(pane_part(pane, x, y, pane.width, 1), listing, first + (uint64_t)shown,
                   classes->has_sizes);
    }
    if (is_cut && y + 1 < classes->lines[index])
        pane_printf(pane, classes->name_width, y + 1, STYLE_DIM, " +%s",
                    number_brief(entries - (uint64_t)shown).text);
    else if (is_cut)
        pane_printf(pane, x + classes->entry_width, y, STYLE_DIM, " +%s",
                    number_brief(entries - (uint64_t)shown).text);
}

static void draw_classes(Pane pane, const Scene *scene, ListScroll *scroll, Text *hidden)
{
    ClassLines classes = {0};
    uint64_t focus_line = NO_RANK;
    for (unsigned list = 0; list < scene->traits.list_count && classes.count < MAX_LISTS; list++) {
        Listing listing = listing_open(scene, list);
        if (entries_of(&listing) == 0) {
            listing_close(&listing);
            continue;
        }
        if (listing_rank_of(&listing, scene_focus(scene)) != NO_RANK)
            focus_line = classes.count;
        classes.name_width =
            max_int(classes.name_width, markup_width(listing.name.text) + (pane.width > 20));
        classes.lists[classes.count++] = listing;
    }
    if (classes.count == 0)
        pane_text(pane, 1, 0, STYLE_DIM, "all are empty");
    if (!share_lines(&classes, pane, scene, true))
        share_lines(&classes, pane, scene, pane.width > 48);
    const uint64_t first =
        scroll_to(scroll, scene_focus(scene), focus_line, classes.count, pane.height, hidden);
    int y = 0;
    for (size_t i = 0; i < classes.count; i++) {
        if (i >= first) {
            draw_class(pane_part(pane, 0, y, pane.width, classes.lines[i]), &classes, i);
            y += classes.lines[i];
        }
        listing_close(&classes.lists[i]);
    }
}

void lists_draw(Pane pane, const Scene *scene, ListScroll *scroll, Text *hidden)
{
    if (scene->traits.list_count == 1)
        draw_single_list(pane, scene, scroll, hidden);
    else
        draw_classes(pane, scene, scroll, hidden);
}
