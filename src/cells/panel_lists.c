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

static void draw_single_line(Pane pane, int y, const Listing *listing, uint64_t rank)
{
    const Scene *scene = listing->scene;
    const bool linked = scene->traits.has_links;
    const int address_width = markup_width(number_address(map_extent(scene)).text);
    const bool is_narrow = address_width + 17 > pane.width;
    const char *lead = !linked ? "" : is_narrow ? "→ " : rank == 0 ? "head → " : "     → ";
    int x = pane_text(pane, 1, y, STYLE_LINK, lead);
    if (rank == listing->count) {
        pane_text(pane, x, y, listing->ending == ENDS_IN_NULL ? STYLE_DIM : STYLE_ALERT,
                  listing_ending(listing).text);
        return;
    }
    const Block block = listing_at(listing, rank);
    if (is_rover(listing, block))
        pane_text(pane, 0, y, STYLE_WARM, linked && !is_narrow ? "rover" : "▶");
    x = draw_block(pane, x, y, scene, block,
                   label_format("%-*s %8s", address_width, number_address(block.address).text,
                                number_bytes(block.size).text)
                       .text);
    if (pane.width - x > 10)
        pane_bar(pane, x + 2, y, pane.width - x - 3,
                 ratio_of(block.size, scene->stats.largest_free), STYLE_DIM);
}

static Pane draw_implicit_note(Pane pane, Address rover)
{
    if (rover == NO_BLOCK)
        pane_text(pane, 1, 0, STYLE_DIM, "no links; by address");
    else
        pane_printf(pane, 1, 0, STYLE_DIM, "no links; " IN_WARM "rover %s",
                    number_address(rover).text);
    return pane_part(pane, 0, 1, pane.width, pane.height - 1);
}

static void draw_single_list(Pane pane, const Scene *scene, ListScroll *scroll, Text *hidden)
{
    Listing listing = listing_open(scene, 0);
    const bool linked = scene->traits.has_links;
    if (!linked)
        pane = draw_implicit_note(pane, listing.rover);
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

static void draw_class(Pane line, const Listing *listing)
{
    const Scene *scene = listing->scene;
    const Label name = listing->name;
    int x = pane_text(line, max_int(6 - markup_width(name.text), 1), 0, STYLE_BOLD, name.text);
    const uint64_t selected = listing_rank_of(listing, scene->selected);
    const uint64_t first = selected == NO_RANK ? 0 : selected;
    if (first)
        x = pane_printf(line, x, 0, STYLE_DIM, " +%s", number_brief(first).text);
    for (uint64_t rank = first; rank < listing->count; rank++) {
        const Block block = listing_at(listing, rank);
        const Label size =
            line.width > 40 ? label_format(" (%s)", number_bytes(block.size).text) : (Label){""};
        const Label words = label_format("%s%s%s", is_rover(listing, block) ? "▶" : "",
                                         number_address(block.address).text, size.text);
        const int room_for_count =
            rank + 1 < listing->count
                ? 2 + markup_width(number_brief(listing->count - rank - 1).text)
                : 0;
        if (x + 2 + markup_width(words.text) + room_for_count > line.width) {
            pane_printf(line, x, 0, STYLE_DIM, " +%s", number_brief(listing->count - rank).text);
            return;
        }
        x = draw_block(line, pane_text(line, x, 0, STYLE_LINK, " →"), 0, scene, block, words.text);
    }
    if (listing->ending != ENDS_IN_NULL)
        pane_printf(line, x, 0, STYLE_ALERT, " →%s", listing_ending(listing).text);
}

static void draw_classes(Pane pane, const Scene *scene, ListScroll *scroll, Text *hidden)
{
    Listing in_use[MAX_LISTS];
    uint64_t count = 0, focus_line = NO_RANK;
    for (unsigned list = 0; list < scene->traits.list_count; list++) {
        in_use[count] = listing_open(scene, list);
        if (listing_rank_of(&in_use[count], scene_focus(scene)) != NO_RANK)
            focus_line = count;
        count += in_use[count].count > 0 || in_use[count].ending != ENDS_IN_NULL;
    }
    if (count == 0)
        pane_text(pane, 1, 0, STYLE_DIM, "every list is empty");
    const uint64_t first =
        scroll_to(scroll, scene_focus(scene), focus_line, count, pane.height, hidden);
    for (uint64_t i = 0; i < count; i++) {
        if (i >= first)
            draw_class(pane_part(pane, 0, (int)(i - first), pane.width, 1), &in_use[i]);
        listing_close(&in_use[i]);
    }
}

void lists_draw(Pane pane, const Scene *scene, ListScroll *scroll, Text *hidden)
{
    if (scene->traits.list_count == 1)
        draw_single_list(pane, scene, scroll, hidden);
    else
        draw_classes(pane, scene, scroll, hidden);
}
