/* Drawing the map. A cell belongs to the block at its middle. If that block is too narrow to draw,
 * the cell is a bar that is as high as its share of payload. */
#include "heapscope/cells/map.h"

#include "block_look.h"

enum { NARROWEST_BLOCK = 3, FOLD_CELLS = 3 };

typedef struct {
    Pane pane;
    const Scene *scene;
    const MapPlan *plan;
    Legend legend;
} Canvas;

/* Cells are numbered from 0 at the top left, and run on from row to row. */
static Pane cells_from(const Canvas *canvas, int cell, int count)
{
    const MapPlan *plan = canvas->plan;
    return pane_part(canvas->pane, plan->gutter + cell % plan->cells,
                     cell / plan->cells * (plan->band + plan->gap), count, plan->band);
}

/* The cell that `address` lies in, or -1 if it is out of sight. */
static int cell_of(const MapPlan *plan, Address address)
{
    return address >= plan->top && address < map_bottom(plan)
               ? (int)((address - plan->top) / plan->scale)
               : -1;
}

static Address start_of_cell(const MapPlan *plan, int cell)
{
    return plan->top + (uint64_t)cell * plan->scale;
}

static Address middle_of_cell(const MapPlan *plan, int cell)
{
    return start_of_cell(plan, cell) + plan->scale / 2;
}

static void paint(Canvas *canvas, int cell, Fill fill, Address block)
{
    const Pane column = cells_from(canvas, cell, 1);
    pane_fill(column, fill.character, fill.style);
    pane_set_target(column, block);
    canvas->legend |= fill.legend;
}

/* However coarse the scale, a block's first and last cell show that it starts and ends there. */
static Fill fill_at(const Canvas *canvas, OwnedBlock owned, const Emphasis *emphasis,
                    Address middle)
{
    const Scene *scene = canvas->scene;
    const Block block = owned.block;
    const bool is_first = middle - block.address < canvas->plan->scale,
               is_last = block_end(block) - middle <= canvas->plan->scale;
    const PartKind kind = part_in(scene, owned, middle).kind;
    if (kind == PART_LOST || scene_is_wall(scene, owned))
        return block_fill(scene, owned, emphasis->tone, kind);
    if (is_first && scene->traits.header == 0)
        return (Fill){emphasis->stands_out ? emphasis->opening : U'▏',
                      style_of(emphasis->tone, INK_NOTE), 0};
    if (is_first || middle < scene_payload_of(scene, block.address))
        return (Fill){is_first ? emphasis->opening : ' ', style_of(emphasis->tone, INK_HEADER),
                      legend_of(LEGEND_HEADER)};
    if (kind == PART_FOOTER ||
        (is_last && part_in(scene, owned, block_end(block) - 1).kind == PART_FOOTER))
        return (Fill){is_last ? emphasis->closing : ' ', style_of(emphasis->tone, INK_FOOTER),
                      legend_of(LEGEND_FOOTER)};
    return block_fill(scene, owned, emphasis->tone, kind);
}

static void write_centred(Pane pane, int y, Style style, Label words)
{
    const int spare = pane.width - markup_width(words.text);
    if (words.text[0] && spare >= 4)
        pane_printf(pane, spare / 2 - 1, y, style, " %s ", words.text);
    else
        pane_text(pane, spare / 2, y, style, words.text);
}

static void draw_label(Pane pane, const Scene *scene, OwnedBlock owned, Style tone)
{
    const BlockWords words = block_words(scene, owned);
    const Style name = style_of(tone, INK_NAME);
    if (pane.height == 1) {
        write_centred(
            pane, 0, name,
            FIRST_FITTING(pane.width, label_format("%.20s: %s", words.name.text, words.both.text),
                          label_format("%.20s: %s", words.name.text, words.size.text), words.name));
        return;
    }
    write_centred(pane, 0, name, FIRST_FITTING(pane.width, words.name));
    write_centred(pane, 1, style_of(tone, INK_NOTE),
                  FIRST_FITTING(pane.width, words.both, words.size));
}

/* The damaged word, or else the start of the damaged block. */
static Span span_of(const Scene *scene, const Damage *damage)
{
    return damage->word != NO_BLOCK ? (Span){damage->word, scene->traits.tag}
                                    : (Span){damage->block, damage->block != NO_BLOCK};
}

static bool is_marked(const Canvas *canvas, int cell)
{
    const Cell *shown = pane_cell(cells_from(canvas, cell, 1), 0, 0);
    return shown && shown->style == STYLE_DAMAGE;
}

/* Draws the block's cells from `first` on, and returns the cell after them. Its label goes on the
 * longest run of them that has nothing else to show. */
static int draw_block(Canvas *canvas, OwnedBlock owned, int first)
{
    const MapPlan *plan = canvas->plan;
    const Emphasis emphasis = block_emphasis(canvas->scene, owned);
    int cell = first, run = 0, longest = 0, longest_end = 0;
    for (; cell < plan->cells * plan->rows && middle_of_cell(plan, cell) < block_end(owned.block);
         cell++) {
        const Fill fill = is_marked(canvas, cell)
                              ? (Fill){'!', STYLE_DAMAGE, 0}
                              : fill_at(canvas, owned, &emphasis, middle_of_cell(plan, cell));
        paint(canvas, cell, fill, owned.block.address);
        const bool is_plain = fill.style == style_of(emphasis.tone, INK_FILL);
        run = !is_plain ? 0 : cell % plan->cells == 0 ? 1 : run + 1;
        if (run > longest) {
            longest = run;
            longest_end = cell + 1;
        }
    }
    if (longest)
        draw_label(cells_from(canvas, longest_end - longest, longest), canvas->scene, owned,
                   emphasis.tone);
    canvas->legend |= emphasis.legend;
    return cell;
}

static void draw_share(Canvas *canvas, int cell, OwnedBlock middle)
{
    const Scene *scene = canvas->scene;
    const Address start = max_u64(start_of_cell(canvas->plan, cell), scene->blocks_start);
    const Address end = min_u64(start_of_cell(canvas->plan, cell + 1), scene->blocks_end);
    const uint64_t size = end - start, unused = scene_free_between(scene, start, end);
    const OwnedBlock hole = {.block = {start, size, BLOCK_FREE}, .owner = NO_OWNER};
    const Fill blank = block_fill(scene, hole, TONE_FREE, PART_UNUSED);
    paint(canvas, cell, blank, middle.block.size ? middle.block.address : NO_TARGET);
    if (unused == size)
        return;
    const uint64_t payload = min_u64(scene_payload_between(scene, start, end), size - unused);
    const bool rest_is_free = unused > size - unused - payload;
    const Pane column = cells_from(canvas, cell, 1);
    const int eighths = max_int((int)(ratio_of(payload, size) * 8 * column.height + 0.5), 1);
    for (int level = 0; level < column.height; level++)
        pane_put(column, 0, column.height - 1 - level, bar_of_eighths(eighths - 8 * level),
                 rest_is_free ? STYLE_PAYLOAD_ON_FREE : STYLE_PAYLOAD_ON_TAGS);
    canvas->legend |= legend_of(LEGEND_SHARE) |
                      (rest_is_free || payload == size ? 0 : legend_of(LEGEND_TAGS_AND_PADDING));
}

static bool is_drawn_singly(const Canvas *canvas, Block block)
{
    const uint64_t scale = canvas->plan->scale;
    return block.size >= NARROWEST_BLOCK * scale ||
           (block.size && canvas->scene->traits.min_block >= 2 * scale);
}

/* Whether a cell whose middle is in no block has some of those that are too narrow to draw. */
static bool has_narrow_blocks(const Canvas *canvas, int cell)
{
    const Scene *scene = canvas->scene;
    const Address start = max_u64(start_of_cell(canvas->plan, cell), scene->blocks_start);
    return start < min_u64(start_of_cell(canvas->plan, cell + 1), scene->blocks_end) &&
           !is_drawn_singly(canvas, scene_block_at(scene, start).block);
}

static void draw_cells(Canvas *canvas)
{
    const Scene *scene = canvas->scene;
    const MapPlan *plan = canvas->plan;
    for (int cell = 0;
         cell < plan->cells * plan->rows && start_of_cell(plan, cell) < scene->stats.heap_size;) {
        const OwnedBlock owned = scene_block_at(scene, middle_of_cell(plan, cell));
        if (is_drawn_singly(canvas, owned.block)) {
            cell = draw_block(canvas, owned, cell);
            continue;
        }
        const bool is_blank = !is_marked(canvas, cell);
        if (is_blank && (owned.block.size || has_narrow_blocks(canvas, cell)))
            draw_share(canvas, cell, owned);
        else if (is_blank &&
                 (scene->blocks_start > 0 || scene->blocks_end < scene->stats.heap_size))
            paint(canvas, cell, block_fill(scene, owned, TONE_FREE, PART_UNUSED), NO_TARGET);
        cell++;
    }
}

/* A block that is too narrow to draw still has to be found. */
static void draw_dot(Canvas *canvas, Address address)
{
    const Block block = scene_block_at(canvas->scene, address).block;
    const MapPlan *plan = canvas->plan;
    const int cell = cell_of(plan, address);
    if (block.size == 0 || cell < 0)
        return;
    const Emphasis emphasis = block_emphasis(
        canvas->scene, (OwnedBlock){{block.address, block.size, BLOCK_USED}, NO_OWNER});
    if (!is_drawn_singly(canvas, block) && !is_marked(canvas, cell))
        paint(canvas, cell,
              (Fill){emphasis.dot, style_of(emphasis.tone, INK_NAME), emphasis.dot_legend},
              block.address);
    if (plan->band == 1 && address == scene_focus(canvas->scene))
        pane_put(canvas->pane, plan->gutter - 1, cell / plan->cells * (1 + plan->gap), U'▶',
                 STYLE_WARM);
}

static void mark_damage(Canvas *canvas, Span span)
{
    for (uint64_t i = 0; i < span.size; i++)
        if (cell_of(canvas->plan, span.address + i) >= 0)
            paint(canvas, cell_of(canvas->plan, span.address + i),
                  (Fill){'!', STYLE_DAMAGE, legend_of(LEGEND_DAMAGED)}, NO_TARGET);
}

Legend map_draw(Pane pane, const Scene *scene, const MapPlan *plan)
{
    Canvas canvas = {pane, scene, plan, 0};
    for (int row = 0; row < plan->rows; row++) {
        const Address address = start_of_cell(plan, row * plan->cells);
        if (address < scene->stats.heap_size)
            pane_printf(pane, 0, row * (plan->band + plan->gap), STYLE_DIM, "%*s", plan->gutter - 1,
                        scene_address(scene, address).text);
    }
    /* Marks come first, so that labels can keep clear of them. */
    for (size_t i = 0; i < scene->damage.count; i++)
        mark_damage(&canvas, span_of(scene, &scene->damage.items[i]));
    draw_cells(&canvas);
    if (map_bottom(plan) >= plan->extent && map_bottom(plan) < scene->stats.heap_size)
        pane_fill(cells_from(&canvas, plan->cells * plan->rows - FOLD_CELLS, FOLD_CELLS), U'≈',
                  style_of(TONE_FREE, INK_NAME));
    for (size_t i = 0; i < scene->changed_count; i++)
        draw_dot(&canvas, scene->changed[i]);
    draw_dot(&canvas, scene->selected);
    if (canvas.legend & legend_of(LEGEND_SHARE))
        canvas.legend &= ~(legend_of(LEGEND_PAYLOAD) | legend_of(LEGEND_PADDING) |
                           legend_of(LEGEND_HEADER) | legend_of(LEGEND_FOOTER));
    return canvas.legend;
}
