/* Drawing the map. A cell belongs to the block at its middle. If that block is too narrow to draw,
 * the cell is shaded by how much of it is in use. */
#include "heapscope/base/arith.h"
#include "heapscope/scene/naming.h"
#include "map_parts.h"

enum { NARROWEST_BLOCK = 3, FOLD_CELLS = 3 };

typedef struct {
    Style used, free;
    uint32_t opening, closing, dot;
} Emphasis;

static const Emphasis ORDINARY = {TONE_USED, TONE_FREE, '[', ']', 0};
static const Emphasis CHANGED = {TONE_USED_CHANGED, TONE_FREE_CHANGED, U'«', U'»', U'◆'};
static const Emphasis SELECTED = {TONE_USED_SELECTED, TONE_FREE_SELECTED, '{', '}', U'●'};

static const Emphasis *emphasis_of(const Scene *scene, Block block)
{
    if (block.address == scene->selected)
        return &SELECTED;
    return scene_changed(scene, block.address, block_end(block)) ? &CHANGED : &ORDINARY;
}

static void paint(const Canvas *canvas, Spot spot, uint32_t character, Style style)
{
    for (int line = 0; line < canvas->plan->band; line++)
        pane_put(canvas->pane, spot.x, spot.y + line, character, style);
}

static void set_target(const Canvas *canvas, Spot spot, Address block)
{
    pane_set_target(pane_part(canvas->pane, spot.x, spot.y, 1, canvas->plan->band), block);
}

static Address start_of_cell(const Canvas *canvas, int cell)
{
    return canvas->plan->top + (uint64_t)cell * canvas->plan->scale;
}

static Address middle_of_cell(const Canvas *canvas, int cell)
{
    return start_of_cell(canvas, cell) + canvas->plan->scale / 2;
}

/* However coarse the scale, a block's first and last cell show that it starts and ends there. */
static PartKind part_shown(const Canvas *canvas, OwnedBlock owned, Address middle)
{
    const Block block = owned.block;
    const PartKind kind = part_in(canvas->scene, owned, middle).kind;
    if (kind == PART_LOST)
        return kind;
    if (middle - block.address < canvas->plan->scale ||
        middle < scene_payload_of(canvas->scene, block.address))
        return PART_HEADER;
    const bool is_last = block_end(block) - middle <= canvas->plan->scale;
    return is_last && part_in(canvas->scene, owned, block_end(block) - 1).kind == PART_FOOTER
               ? PART_FOOTER
               : kind;
}

static Ink ink_of_tag(const Canvas *canvas, Block block, PartKind kind, int cell)
{
    const Address middle = middle_of_cell(canvas, cell);
    if (kind == PART_HEADER)
        return middle - block.address < canvas->plan->scale ? INK_HEADER_EDGE : INK_HEADER;
    return block_end(block) - middle <= canvas->plan->scale ? INK_FOOTER_EDGE : INK_FOOTER;
}

/* Draws the block's cells from `first` on, and returns the cell after them. */
static int draw_block(const Canvas *canvas, OwnedBlock owned, int first)
{
    const Emphasis *emphasis = emphasis_of(canvas->scene, owned.block);
    const Style tone = owned.block.state == BLOCK_USED ? emphasis->used : emphasis->free;
    const int cell_count = canvas->plan->cells * canvas->plan->rows;
    int cell = first, inside_first = -1, inside_end = 0;
    for (; cell < cell_count && middle_of_cell(canvas, cell) < block_end(owned.block); cell++) {
        const Spot spot = spot_of_cell(canvas, cell);
        const PartKind kind = part_shown(canvas, owned, middle_of_cell(canvas, cell));
        set_target(canvas, spot, owned.block.address);
        if (kind == PART_HEADER || kind == PART_FOOTER) {
            paint(canvas, spot, kind == PART_HEADER ? emphasis->opening : emphasis->closing,
                  style_of(tone, ink_of_tag(canvas, owned.block, kind, cell)));
            continue;
        }
        if (kind == PART_LOST)
            paint(canvas, spot, U'×', STYLE_ALERT);
        else if (kind == PART_PADDING)
            paint(canvas, spot, U'·', style_of(tone, INK_PADDING));
        else
            paint(canvas, spot, kind == PART_PAYLOAD ? U'█' : U'░', style_of(tone, INK_FILL));
        inside_first = inside_first < 0 ? cell : inside_first;
        inside_end = cell + 1;
    }
    /* Nothing but its crosses says that a piece is lost, so a label must not hide them. */
    if (inside_first >= 0 && (owned.block.state != BLOCK_LOST || inside_end - inside_first >= 8))
        map_draw_label(canvas, owned, tone, inside_first, inside_end);
    return cell;
}

static void draw_shade(const Canvas *canvas, int cell)
{
    const Scene *scene = canvas->scene;
    const Spot spot = spot_of_cell(canvas, cell);
    const Address start = max_u64(start_of_cell(canvas, cell), scene->blocks_start);
    const Address end = min_u64(start_of_cell(canvas, cell + 1), scene->blocks_end);
    const uint64_t unused = scene_free_between(scene, start, end);
    if (unused == end - start)
        paint(canvas, spot, U'░', style_of(TONE_FREE, INK_FILL));
    else
        paint(canvas, spot,
              unused == 0                ? U'█'
              : 2 * unused < end - start ? U'▓'
                                         : U'▒',
              STYLE_COOL);
    set_target(canvas, spot, scene_block_at(scene, start + (end - start) / 2).block.address);
}

static bool is_drawn_singly(const Canvas *canvas, Block block)
{
    const uint64_t scale = canvas->plan->scale;
    return block.size >= NARROWEST_BLOCK * scale ||
           (block.size && canvas->scene->traits.min_block >= 2 * scale);
}

static void draw_cells(const Canvas *canvas)
{
    const Scene *scene = canvas->scene;
    const int cell_count = canvas->plan->cells * canvas->plan->rows;
    for (int cell = 0; cell < cell_count && start_of_cell(canvas, cell) < scene->stats.heap_size;) {
        const OwnedBlock owned = scene_block_at(scene, middle_of_cell(canvas, cell));
        const bool holds_blocks = start_of_cell(canvas, cell + 1) > scene->blocks_start &&
                                  start_of_cell(canvas, cell) < scene->blocks_end;
        if (is_drawn_singly(canvas, owned.block))
            cell = draw_block(canvas, owned, cell);
        else if (owned.block.size ||
                 (holds_blocks &&
                  !is_drawn_singly(canvas,
                                   scene_block_at(scene, max_u64(start_of_cell(canvas, cell),
                                                                 scene->blocks_start))
                                       .block)))
            draw_shade(canvas, cell++);
        else
            paint(canvas, spot_of_cell(canvas, cell++), U'▚', STYLE_DIM);
    }
}

/* A block that is too narrow to draw still has to be found. */
static void draw_dot(const Canvas *canvas, Address address)
{
    const Block block = scene_block_at(canvas->scene, address).block;
    if (block.size == 0 || !canvas_shows(canvas, address))
        return;
    const Emphasis *emphasis = emphasis_of(canvas->scene, block);
    const Spot spot = spot_of(canvas, address);
    if (!is_drawn_singly(canvas, block)) {
        paint(canvas, spot, emphasis->dot, style_of(emphasis->used, INK_LABEL));
        set_target(canvas, spot, block.address);
    }
    if (canvas->plan->band == 1 && address == scene_focus(canvas->scene))
        pane_put(canvas->pane, canvas->plan->gutter - 1, spot.y, U'▶', STYLE_WARM);
}

static void draw_damage(const Canvas *canvas, Damage problem)
{
    const Address start = problem.word != NO_BLOCK ? problem.word : problem.block;
    const unsigned width = problem.word != NO_BLOCK ? canvas->scene->traits.tag : 1;
    for (Address at = start; start != NO_BLOCK && at < start + width; at++)
        if (canvas_shows(canvas, at))
            paint(canvas, spot_of(canvas, at), '!', STYLE_DAMAGE);
}

static bool is_folded(const Scene *scene, const MapPlan *plan)
{
    return map_bottom(plan) >= plan->extent && map_bottom(plan) < scene->stats.heap_size;
}

void map_draw(Pane pane, const Scene *scene, const MapPlan *plan)
{
    const Canvas canvas = {pane, scene, plan};
    for (int row = 0; row < plan->rows; row++) {
        const Address address = plan->top + (uint64_t)row * map_row_bytes(plan);
        if (address < scene->stats.heap_size)
            pane_printf(pane, 1, row * (plan->band + plan->gap), STYLE_DIM, "0x%0*llx",
                        plan->gutter - 4, (unsigned long long)address);
    }
    draw_cells(&canvas);
    for (int i = 1; i <= FOLD_CELLS && is_folded(scene, plan); i++)
        paint(&canvas, spot_of_cell(&canvas, plan->cells * plan->rows - i), U'≈', STYLE_BOLD);
    for (size_t i = 0; i < scene->changed_count; i++)
        draw_dot(&canvas, scene->changed[i]);
    draw_dot(&canvas, scene->selected);
    for (size_t i = 0; i < scene->damage.count; i++)
        draw_damage(&canvas, scene->damage.items[i]);
    if (map_shows_links(scene, plan))
        map_draw_links(&canvas);
}

typedef struct {
    bool applies;
    Style style;
    const char *sample, *meaning;
} LegendKey;

void map_draw_legend(Pane line, const Scene *scene, const MapPlan *plan)
{
    const bool shaded =
        plan->scale > scene->traits.min_block && scene->block_count > (uint64_t)plan->cells;
    /* In order of importance, since the last may not fit. */
    const LegendKey keys[] = {
        {scene->damage.count > 0, STYLE_DAMAGE, "!", "damaged"},
        {!shaded, style_of(TONE_USED, INK_HEADER_EDGE), "[", "header"},
        {!shaded && scene->traits.footer != FOOTER_NONE, style_of(TONE_USED, INK_FOOTER_EDGE), "]",
         "footer"},
        {!shaded, style_of(TONE_USED, INK_FILL), "█", "payload"},
        {!shaded, style_of(TONE_USED, INK_PADDING), "·", "padding"},
        {shaded, STYLE_COOL, "█", "all used"},
        {shaded, STYLE_COOL, "▓", "over half"},
        {shaded, STYLE_COOL, "▒", "under half"},
        {true, style_of(TONE_FREE, INK_FILL), "░", "free"},
        {scene->stats.lost > 0 && !shaded, STYLE_ALERT, "×", "lost"},
        {scene->selected != NO_BLOCK, style_of(TONE_USED_SELECTED, INK_HEADER_EDGE),
         shaded ? "●" : "{}", "selected"},
        {true, style_of(TONE_USED_CHANGED, INK_LABEL), shaded ? "◆" : "«»", "changed"},
        {!shaded && 2 * plan->scale > scene->traits.min_block, STYLE_COOL, "█▓▒", "small blocks"},
        {!shaded && scene->blocks_start > 0, STYLE_DIM, "▚",
         scene->traits.has_sentinels ? "sentinel" : "overhead"},
        {shaded, style_of(TONE_USED, INK_HEADER_EDGE), "[]", "one block"},
        {map_shows_links(scene, plan), STYLE_LINK, "╰─▲", "next link"},
    };
    int x = 1;
    for (const LegendKey *key = keys; key < keys + COUNT_OF(keys); key++) {
        if (!key->applies ||
            x + markup_width(key->sample) + 1 + markup_width(key->meaning) > line.width)
            continue;
        x = pane_text(line, x, 0, key->style, key->sample);
        x = pane_text(line, x + 1, 0, STYLE_DIM, key->meaning) + 2;
    }
}
