/* Free-list links as arrows. Each leaves from under a block's next link and points up at the header
 * of the block that follows it on the list. It runs in the gaps under the rows, and gets from one
 * row to another in the right margin. */
#include "heapscope/base/arith.h"
#include "heapscope/scene/naming.h"
#include "map_parts.h"

enum { MOST_FREE_BLOCKS = 16, MOST_CORNERS = 6 };

typedef struct {
    Address from, to; /* blocks; `from` is NO_BLOCK for the head of a list */
    uint64_t rank;    /* of `to` */
} Arrow;

typedef ARRAY(Arrow) Arrows;

typedef struct {
    Spot corners[MOST_CORNERS];
    int count;
} Route;

bool map_shows_links(const Scene *scene, const MapPlan *plan)
{
    return scene->traits.has_links && plan->gap > 0 &&
           scene->stats.free_blocks <= MOST_FREE_BLOCKS && plan->top == 0 &&
           map_bottom(plan) >= plan->extent;
}

static void collect_arrows(const Canvas *canvas, unsigned list, Arrows *arrows)
{
    Listing listing = listing_open(canvas->scene, list);
    Address from = NO_BLOCK;
    for (uint64_t rank = 0; rank < listing.count && rank <= MOST_FREE_BLOCKS; rank++) {
        const Address to = listing_at(&listing, rank).address;
        if (!canvas_shows(canvas, to + canvas->scene->traits.min_block))
            break;
        ARRAY_PUSH(*arrows, (Arrow){from, to, rank});
        from = to;
    }
    if (from != NO_BLOCK && listing.ending == ENDS_IN_LOOP &&
        canvas_shows(canvas, listing.last_link))
        ARRAY_PUSH(*arrows,
                   (Arrow){from, listing.last_link, listing_rank_of(&listing, listing.last_link)});
    listing_close(&listing);
}

/* The first line of the gap, `cells` cells into a block. */
static Spot port_of(const Canvas *canvas, Address block, uint64_t cells)
{
    const uint64_t scale = canvas->plan->scale;
    Spot spot = spot_of(
        canvas, min_u64(block + (scale - 1) / 2 + cells * scale, map_bottom(canvas->plan) - 1));
    spot.y += canvas->plan->band;
    return spot;
}

static Spot tip_of(const Canvas *canvas, Arrow arrow)
{
    return port_of(canvas, arrow.to, 0);
}

static Spot tail_of(const Canvas *canvas, Arrow arrow)
{
    return port_of(
        canvas, arrow.from,
        max_u64(minus_or_zero(part_of_kind(canvas->scene, scene_block_at(canvas->scene, arrow.from),
                                           PART_NEXT)
                                  .address,
                              arrow.from) /
                    canvas->plan->scale,
                1));
}

static uint32_t character_at(const Canvas *canvas, Spot spot)
{
    const Cell *cell = pane_cell(canvas->pane, spot.x, spot.y);
    return cell ? cell->character : 0;
}

static int direction(int from, int to)
{
    return (to > from) - (to < from);
}

static uint32_t corner_between(Spot before, Spot corner, Spot after)
{
    const bool up = before.y < corner.y || after.y < corner.y;
    const bool left = before.x < corner.x || after.x < corner.x;
    return up ? (left ? U'╯' : U'╰') : (left ? U'╮' : U'╭');
}

/* Lines may cross at right angles, and nothing else may meet. Draws only if `draw` is set. */
static bool trace_route(const Canvas *canvas, const Route *route, bool draw)
{
    for (int i = 0; i + 1 < route->count; i++) {
        const Spot from = route->corners[i], to = route->corners[i + 1];
        const int dx = direction(from.x, to.x), dy = direction(from.y, to.y);
        for (Spot at = {from.x + dx, from.y + dy}; at.x != to.x || at.y != to.y;
             at.x += dx, at.y += dy) {
            const uint32_t there = character_at(canvas, at);
            if (there != ' ' && there != (dx ? U'│' : U'─'))
                return false;
            if (draw && (dy || there == ' '))
                pane_put(canvas->pane, at.x, at.y, dx ? U'─' : U'│', STYLE_LINK);
        }
        if (i + 2 < route->count && character_at(canvas, to) != ' ')
            return false;
        if (i + 2 < route->count && draw)
            pane_put(canvas->pane, to.x, to.y, corner_between(from, to, route->corners[i + 2]),
                     STYLE_LINK);
    }
    return true;
}

static void add_corner(Route *route, int x, int y)
{
    const Spot last = route->corners[route->count - 1];
    if (last.x != x || last.y != y)
        route->corners[route->count++] = (Spot){x, y};
}

static bool try_route(const Canvas *canvas, Spot tail, Spot tip, int tail_lane, int tip_lane,
                      int channel)
{
    Route route = {{tail}, 1};
    add_corner(&route, tail.x, tail.y + tail_lane);
    if (tail.y != tip.y) {
        add_corner(&route, channel, tail.y + tail_lane);
        add_corner(&route, channel, tip.y + tip_lane);
    }
    add_corner(&route, tip.x, tip.y + (tail.y == tip.y ? tail_lane : tip_lane));
    add_corner(&route, tip.x, tip.y);
    if (route.count < 2 || !trace_route(canvas, &route, false))
        return false;
    trace_route(canvas, &route, true);
    const uint32_t start = tail_lane ? U'│' : route.corners[1].x < tail.x ? U'╯' : U'╰';
    pane_put(canvas->pane, tail.x, tail.y, start, STYLE_LINK);
    return true;
}

static bool draw_arrow(const Canvas *canvas, Arrow arrow)
{
    const MapPlan *plan = canvas->plan;
    /* The first line of a gap is where arrows start and end, so it is the lane of last resort. */
    for (int tail_lane = 1; tail_lane <= plan->gap; tail_lane++)
        for (int tip_lane = 1; tip_lane <= plan->gap; tip_lane++)
            for (int channel = plan->gutter + plan->cells; channel < canvas->pane.width; channel++)
                if (try_route(canvas, tail_of(canvas, arrow), tip_of(canvas, arrow),
                              tail_lane % plan->gap, tip_lane % plan->gap, channel))
                    return true;
    return false;
}

static bool write_if_blank(const Canvas *canvas, Spot spot, const char *words)
{
    for (int i = 0; i < markup_width(words); i++)
        if (character_at(canvas, (Spot){spot.x + i, spot.y}) != ' ')
            return false;
    pane_text(canvas->pane, spot.x, spot.y, STYLE_LINK, words);
    return true;
}

/* Where there is no way through, the arrow is a stub that gives the number on its target. */
static void draw_stub(const Canvas *canvas, Arrow arrow)
{
    const Spot tail = tail_of(canvas, arrow), after = {tail.x + 1, tail.y};
    pane_put(canvas->pane, tail.x, tail.y, U'╰', STYLE_LINK);
    const Label number = label_format("#%u", (unsigned)arrow.rank + 1);
    if (!write_if_blank(canvas, after, label_format("→%s", number.text).text))
        write_if_blank(canvas, after, number.text);
}

void map_draw_links(const Canvas *canvas)
{
    Arrows arrows = {0};
    for (unsigned list = 0; list < canvas->scene->traits.list_count; list++)
        collect_arrows(canvas, list, &arrows);
    const Arrow *const end = arrows.count ? arrows.items + arrows.count : NULL;

    /* Every arrow gets its two ends before any line can take their place. */
    for (const Arrow *arrow = arrows.items; arrow != end; arrow++) {
        const Spot tip = tip_of(canvas, *arrow);
        pane_put(canvas->pane, tip.x, tip.y, U'▲', STYLE_LINK);
        if (arrow->from != NO_BLOCK)
            pane_put(canvas->pane, tail_of(canvas, *arrow).x, tail_of(canvas, *arrow).y, U'╷',
                     STYLE_LINK);
    }
    for (const Arrow *arrow = arrows.items; arrow != end; arrow++)
        if (arrow->from != NO_BLOCK && !draw_arrow(canvas, *arrow))
            draw_stub(canvas, *arrow);
    for (const Arrow *arrow = arrows.items; arrow != end; arrow++) {
        const Spot tip = tip_of(canvas, *arrow);
        if (arrow->from == NO_BLOCK)
            write_if_blank(canvas, (Spot){tip.x - 6, tip.y}, " head ");
    }
    ARRAY_FREE(arrows);
}
