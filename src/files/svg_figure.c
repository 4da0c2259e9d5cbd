/* A figure's marks and arrows in SVG: a line for each block, and a line for each arrow. */
#include "svg_shapes.h"

enum { BASELINE = 18, CORNER = 6, INSET = 3 };

/* Where a mark lies in its block, in units. A block is drawn from its own corner, so that its text
 * is the same wherever it lies, and a little narrower than its columns, so that neighbours stay
 * apart. */
static Box place_in_block(const Mark *mark, const Mark *outline)
{
    const Box box = mark->box, block = outline->box;
    const int left = max_int((box.x - block.x) * COLUMN, INSET),
              right = min_int((box.x - block.x + box.width) * COLUMN, block.width * COLUMN - INSET);
    return (Box){left, (box.y - block.y) * LINE, right - left, box.height * LINE};
}

static void add_words(const Svg *svg, const Mark *mark, Box box)
{
    const bool is_centred = mark->kind == MARK_CENTRED, is_bold = style_look(mark->style)->bold;
    const int length = markup_width(mark->words.text);
    /* A name is larger, where that fits however wide its letters are. */
    const bool is_large = is_centred && is_bold && 3 * length <= 2 * (mark->box.width - 1),
               is_small = is_centred && length == mark->box.width;
    Text attributes = {0};
    text_addf(&attributes, "fill=\"%s\"%s%s%s",
              svg_ink(!is_centred && mark->style == STYLE_DAMAGE ? STYLE_ALERT : mark->style).text,
              is_centred ? "" : " text-anchor=\"start\"", is_bold ? " font-weight=\"bold\"" : "",
              is_large   ? " font-size=\"22\""
              : is_small ? " font-size=\"15\""
                         : "");
    svg_add_text(svg, (Spot){box.x + (is_centred ? box.width / 2 : 1), box.y + BASELINE + is_large},
                 text_string(&attributes), mark->words.text);
    text_free(&attributes);
}

/* The zigzag with which a draughtsman shows that a length has been left out. */
static void add_cut(const Svg *svg, const Mark *mark, Box box)
{
    text_addf(svg->text, "<path d=\"M%d %d", box.x, box.y);
    for (int y = 0; y < box.height; y += LINE / 2)
        text_add(svg->text, "l6 6l-6 6");
    text_addf(svg->text, "\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\"/>",
              svg_ink(mark->style).text);
}

static void add_field(const Svg *svg, const Mark *mark, Box box)
{
    const bool needs_edge = mark->style == STYLE_LINK_FIELD || mark->style == STYLE_SENTINEL;
    const Label fill = label_format("fill=\"%s\"%s", svg_paper(mark->style).text,
                                    needs_edge ? " stroke=\"#444\"" : "");
    svg_add_rect(svg, box, fill.text);
}

/* A block that stands out has a thick outline, which shows in black and white too. */
static void add_block(const Svg *svg, const Mark *first, const Mark *outline)
{
    const Svg block = {.text = svg->text};
    text_addf(svg->text, "<g transform=\"translate(%d %d)\" text-anchor=\"middle\">",
              outline->box.x * COLUMN, svg->top + outline->box.y * LINE);
    for (const Mark *mark = first; mark < outline; mark++) {
        const Box box = place_in_block(mark, outline);
        if (mark->kind == MARK_FIELD)
            add_field(&block, mark, box);
        else if (mark->kind == MARK_CUT)
            add_cut(&block, mark, box);
        else
            add_words(&block, mark, box);
    }
    const Label thick =
        label_format("fill=\"none\" stroke=\"%s\" stroke-width=\"4\"", svg_ink(STYLE_WARM).text);
    svg_add_rect(&block, place_in_block(outline, outline),
                 outline->character ? thick.text : "fill=\"none\" stroke=\"currentColor\"");
    text_add(svg->text, "</g>\n");
}

static int sign_of(int value)
{
    return (value > 0) - (value < 0);
}

static void add_arrow(const Svg *svg, const Arrow *arrow)
{
    enum { HEAD = 14 };
    Spot points[MOST_CORNERS] = {{0}};
    const int last = arrow->count - 1;
    for (int i = 0; i <= last; i++)
        points[i] = (Spot){arrow->corners[i].x * COLUMN + COLUMN / 2,
                           svg->top + arrow->corners[i].y * LINE + (i % last ? LINE / 2 : 0)};
    const Label ink = svg_ink(STYLE_LINK);
    text_addf(svg->text, "<g fill=\"%s\"><path d=\"M%d %d", ink.text, points[0].x, points[0].y);
    for (const Spot *at = points + 1; at < points + last; at++)
        text_addf(svg->text, "L%d %dQ%d %d %d %d", at->x + CORNER * sign_of(at[-1].x - at->x),
                  at->y + CORNER * sign_of(at[-1].y - at->y), at->x, at->y,
                  at->x + CORNER * sign_of(at[1].x - at->x),
                  at->y + CORNER * sign_of(at[1].y - at->y));
    text_addf(svg->text,
              "V%d\" fill=\"none\" stroke=\"%s\" stroke-width=\"2.5\"/>"
              "<circle cx=\"%d\" cy=\"%d\" r=\"4\"/><path d=\"M%d %dl5 %dh-10z\"/></g>\n",
              points[last].y + HEAD, ink.text, points[0].x, points[0].y, points[last].x,
              points[last].y + 1, HEAD);
}

void svg_add_marks(const Svg *svg, const Figure *figure)
{
    for (size_t first = 0, i = 0; i < figure->marks.count; i++) {
        if (figure->marks.items[i].kind != MARK_OUTLINE)
            continue;
        add_block(svg, &figure->marks.items[first], &figure->marks.items[i]);
        first = i + 1;
    }
    for (size_t i = 0; i < figure->arrows.count; i++)
        add_arrow(svg, &figure->arrows.items[i]);
}
