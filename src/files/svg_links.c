/* Free-list links as arrows, in a figure. */
#include "heapscope/scene/naming.h"
#include "svg_figure.h"

/* From the middle of a block's next link, under the row, to the foot of the next block's header. */
static void write_arrow(const Figure *figure, Address from, Address to, int lane)
{
    const Scene *scene = figure->scene;
    const Part next = part_of_kind(scene, scene_block_at(scene, from), PART_NEXT);
    const Address link = max_u64(next.address, from) + scene->traits.link / 2,
                  header = to + scene->traits.tag / 2;
    const Box tail = figure_box_of(figure, link, link), tip = figure_box_of(figure, header, header);
    const double start = tail.y + figure->band - 12, foot = tip.y + figure->band + 12,
                 depth = 26 + 8 * lane;
    const double turn = tail.y < tip.y ? CORNER : -CORNER;
    FILE *stream = figure->stream;
    fprintf(stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\" fill=\"" LINK "\"/>\n", tail.x, start);
    fprintf(stream, "<path fill=\"none\" stroke=\"" LINK "\" stroke-width=\"2.5\" d=\"M%.1f %.1f",
            tail.x, start);
    const double outward = tail.y == tip.y && tip.x < tail.x ? -CORNER : CORNER,
                 inward = tail.y == tip.y ? outward : -CORNER;
    fprintf(stream, "V%.1fq0 %d %.0f %d", tail.y + figure->band + depth - CORNER, CORNER, outward,
            CORNER);
    if (tail.y != tip.y) /* between rows it goes by the right margin, so as to cross no block */
        fprintf(stream, "H%dq%d 0 %d %.0fV%.1fq0 %.0f %d %.0f", LEFT + ROW_WIDTH + 4 + 8 * lane,
                CORNER, CORNER, turn, tip.y + figure->band + depth - turn, turn, -CORNER, turn);
    fprintf(stream, "H%.1fq%.0f 0 %.0f %dV%.1f\"/>\n", tip.x - inward, inward, inward, -CORNER,
            foot);
    fprintf(stream, "<path d=\"M%.1f %.1fl-6 0l6 -11l6 11z\" fill=\"" LINK "\"/>\n", tip.x,
            foot + 1);
}

/* Arrows take turns at the lanes, so that few share one. */
void figure_links(const Figure *figure, unsigned list, int *arrows)
{
    Listing listing = listing_open(figure->scene, list);
    Address from = NO_BLOCK;
    for (uint64_t rank = 0; rank < listing.count && rank <= MOST_ARROWS; rank++) {
        const Address to = listing_at(&listing, rank).address;
        if (to >= figure->extent)
            break;
        const Box box = figure_box_of(figure, to, to);
        if (from != NO_BLOCK)
            write_arrow(figure, from, to, (*arrows)++ % LANES);
        else
            figure_text(figure, box.x + 12, box.y + figure->band + 17,
                        "text-anchor=\"end\" font-size=\"15\" font-weight=\"bold\" fill=\"" LINK
                        "\"",
                        "head ▲");
        from = to;
    }
    if (from != NO_BLOCK && listing.ending == ENDS_IN_LOOP && listing.last_link < figure->extent)
        write_arrow(figure, from, listing.last_link, (*arrows)++ % LANES);
    listing_close(&listing);
}
