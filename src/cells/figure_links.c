/* Next links as arrows. Each leaves from under a block, runs along a lane under its row, and points
 * up at the start of the block that follows on the list. It gets to another row by a channel at the
 * right. Lines may cross, but never share a lane or a channel. */
#include <stdlib.h>

#include "figure_parts.h"

enum { MOST_LINKS = 16, MOST_LANES = 5 };

typedef struct {
    int low, high;
} Range;

static Range range_of(int a, int b)
{
    return (Range){min_int(a, b), max_int(a, b)};
}

static bool ranges_meet(Range a, Range b)
{
    return a.low <= b.high && b.low <= a.high;
}

/* End 0 of a link is its start, and end 1 its tip. */
static const Slot *slot_of(const Draft *draft, const Link *link, int end)
{
    return &draft->slots.items[end ? link->to : link->from];
}

static int x_of(const Draft *draft, const Link *link, int end)
{
    const Slot *slot = slot_of(draft, link, end);
    return end ? slot->box.x : slot_arrow_out_x(slot, draft->shape);
}

static Range rows_of(const Draft *draft, const Link *link)
{
    return range_of(slot_of(draft, link, 0)->row, slot_of(draft, link, 1)->row);
}

static bool changes_row(const Draft *draft, const Link *link)
{
    return slot_of(draft, link, 0)->row != slot_of(draft, link, 1)->row;
}

static Range columns_of(const Draft *draft, const Link *link, int end)
{
    return range_of(x_of(draft, link, end),
                    changes_row(draft, link) ? draft->row_width : x_of(draft, link, !end));
}

static int free_lane(const Draft *draft, const Link *link, int end)
{
    unsigned taken = 1;
    for (size_t i = 0; i < 2 * draft->links.count; i++) {
        const Link *other = &draft->links.items[i / 2];
        const int other_end = (int)(i % 2);
        if (slot_of(draft, other, other_end)->row == slot_of(draft, link, end)->row &&
            ranges_meet(columns_of(draft, other, other_end), columns_of(draft, link, end)))
            taken |= 1U << other->lanes[other_end];
    }
    return (int)lowest_bit(~taken);
}

static int free_channel(const Draft *draft, const Link *link)
{
    unsigned taken = 0;
    for (size_t i = 0; i < draft->links.count; i++) {
        const Link *other = &draft->links.items[i];
        if (other->lanes[0] && changes_row(draft, other) &&
            ranges_meet(rows_of(draft, other), rows_of(draft, link)))
            taken |= 1U << other->channel;
    }
    return (int)lowest_bit(~taken);
}

/* Short arrows get the near lanes, so that long ones go round them. */
static Link *shortest_unrouted(const Draft *draft)
{
    Link *shortest = NULL;
    int least = 0;
    for (size_t i = 0; i < draft->links.count; i++) {
        Link *link = &draft->links.items[i];
        const Range columns = columns_of(draft, link, 0);
        const int length =
            columns.high - columns.low + (changes_row(draft, link) ? draft->row_width : 0);
        if (link->lanes[0] == 0 && (!shortest || length < least)) {
            shortest = link;
            least = length;
        }
    }
    return shortest;
}

bool links_route(Draft *draft)
{
    if (draft->has_stray_link || draft->links.count > MOST_LINKS)
        return false;
    for (size_t i = 0; i < draft->links.count; i++)
        draft->links.items[i].lanes[0] = draft->links.items[i].lanes[1] = 0;
    for (Link *link; (link = shortest_unrouted(draft));) {
        const int lanes[] = {free_lane(draft, link, 0), free_lane(draft, link, 1)};
        link->channel = changes_row(draft, link) ? free_channel(draft, link) : 0;
        link->lanes[0] = lanes[0];
        link->lanes[1] = lanes[1];
        if (max_int(lanes[0], lanes[1]) > MOST_LANES || link->channel >= LINK_CHANNELS)
            return false;
    }
    return true;
}

/* A lane is kept even while there is no link, or the figure would change shape when one comes. */
int links_lanes_under(const Draft *draft, int row)
{
    int lanes = draft->shape.has_arrows && draft->may_have_links;
    for (size_t i = 0; draft->shape.has_arrows && i < draft->links.count; i++)
        for (int end = 0; end < 2; end++)
            if (slot_of(draft, &draft->links.items[i], end)->row == row)
                lanes = max_int(lanes, draft->links.items[i].lanes[end]);
    return lanes;
}

static Arrow arrow_of(const Draft *draft, const Link *link)
{
    Spot ends[2], turns[2];
    for (int end = 0; end < 2; end++) {
        const Box box = slot_of(draft, link, end)->box;
        ends[end] = (Spot){x_of(draft, link, end), box.y + box.height};
        turns[end] = (Spot){ends[end].x, ends[end].y + link->lanes[end]};
    }
    if (!changes_row(draft, link))
        return (Arrow){{ends[0], turns[0], turns[1], ends[1]}, 4};
    const int channel = draft->row_width + 1 + link->channel;
    return (Arrow){
        {ends[0], turns[0], {channel, turns[0].y}, {channel, turns[1].y}, turns[1], ends[1]}, 6};
}

void links_add_arrows(Figure *figure, const Draft *draft)
{
    for (size_t i = 0; draft->shape.has_arrows && i < draft->links.count; i++)
        ARRAY_PUSH(figure->arrows, arrow_of(draft, &draft->links.items[i]));
    if (draft->links.count)
        figure->legend |= legend_of(draft->shape.has_arrows ? LEGEND_ARROW : LEGEND_PLACE);
}
