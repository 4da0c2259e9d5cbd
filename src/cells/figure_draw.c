/* A figure in characters. */
#include "heapscope/cells/figure.h"

static uint32_t character_at(Pane pane, int x, int y)
{
    const Cell *cell = pane_cell(pane, x, y);
    return cell ? cell->character : 0;
}

/* Words get a margin where they have room, since without colour the fill would touch them. */
static void draw_centred(Pane line, const Mark *mark, bool has_edge)
{
    const int width = markup_width(mark->words.text), x = (line.width - width + has_edge) / 2;
    pane_text(line, x, 0, mark->style, mark->words.text);
    if (x + width < line.width && character_at(line, x - 1, 0) != U'▏') {
        pane_put(line, x - 1, 0, ' ', mark->style);
        pane_put(line, x + width, 0, ' ', mark->style);
    }
}

static void draw_words(Pane line, const Mark *mark)
{
    pane_text(line, 0, 0, mark->style, mark->words.text);
    pane_set_target(line, mark->block);
}

static void draw_outline(Pane block, const Mark *mark)
{
    pane_set_target(block, mark->block);
    if (character_at(block, 0, 0) == U'▚' || character_at(block, 0, 0) == '!')
        return;
    const int middle = (block.height - 1) / 2;
    for (int y = 0; y < block.height; y++) {
        const Cell *cell = pane_cell(block, 0, y);
        pane_put(block, 0, y, mark->character && y == middle ? mark->character : U'▏',
                 cell && cell->style == STYLE_DAMAGE ? STYLE_DAMAGE : mark->style);
    }
    Cell *last = pane_cell(block, block.width - 1, middle);
    if (mark->character && last && (last->character == ' ' || last->character >= U'▀'))
        last->character = mark->character == '{' ? '}' : U'»';
}

/* Links lie side by side in one colour, and so do a prologue's tags, so each needs an edge. */
static void draw_mark(Pane pane, const Mark *mark, int block_x)
{
    const Pane area = pane_part(pane, mark->box.x, mark->box.y, mark->box.width, mark->box.height);
    const bool has_edge = mark->style == STYLE_LINK_FIELD || mark->style == STYLE_SENTINEL;
    if (mark->kind == MARK_WORDS)
        draw_words(area, mark);
    else if (mark->kind == MARK_CENTRED)
        draw_centred(area, mark, has_edge || mark->box.x == block_x);
    else if (mark->kind == MARK_OUTLINE)
        draw_outline(area, mark);
    else
        pane_fill(area, mark->character, mark->style);
    if (mark->kind == MARK_FIELD && has_edge)
        pane_fill(pane_part(area, 0, 0, 1, area.height), U'▏', mark->style);
}

static void draw_stretch(Pane pane, Spot from, Spot to)
{
    for (int x = min_int(from.x, to.x) + 1; x < max_int(from.x, to.x); x++)
        if (character_at(pane, x, from.y) == ' ')
            pane_put(pane, x, from.y, U'━', STYLE_LINK);
    for (int y = min_int(from.y, to.y) + 1; y < max_int(from.y, to.y); y++)
        pane_put(pane, from.x, y, U'┃', STYLE_LINK);
}

static void draw_corner(Pane pane, Spot before, Spot corner, Spot after)
{
    const bool up = before.y < corner.y || after.y < corner.y;
    const bool left = before.x < corner.x || after.x < corner.x;
    uint32_t character = up ? (left ? U'┛' : U'┗') : (left ? U'┓' : U'┏');
    if (character_at(pane, corner.x, corner.y) == U'┃') /* two lead to one block, in a loop */
        character = left ? U'┫' : U'┣';
    pane_put(pane, corner.x, corner.y, character, STYLE_LINK);
}

void figure_draw(Pane pane, const Figure *figure)
{
    for (size_t i = 0, outline = 0; i < figure->marks.count; i++) {
        while (outline < i || figure->marks.items[outline].kind != MARK_OUTLINE)
            outline++;
        draw_mark(pane, &figure->marks.items[i], figure->marks.items[outline].box.x);
    }
    for (size_t i = 0; i < figure->arrows.count; i++) {
        const Arrow *arrow = &figure->arrows.items[i];
        for (int corner = 1; corner < arrow->count; corner++)
            draw_stretch(pane, arrow->corners[corner - 1], arrow->corners[corner]);
    }
    for (size_t i = 0; i < figure->arrows.count; i++) {
        const Spot *first = figure->arrows.items[i].corners;
        const Spot *last = first + figure->arrows.items[i].count - 1;
        for (const Spot *corner = first + 1; corner < last; corner++)
            draw_corner(pane, corner[-1], *corner, corner[1]);
        pane_put(pane, first->x, first->y, U'┃', STYLE_LINK);
        pane_put(pane, last->x, last->y, U'▲', STYLE_LINK);
    }
}
