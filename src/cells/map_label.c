/* The words on a block. */
#include <inttypes.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/scene/naming.h"
#include "map_parts.h"

enum { WORDINGS = 3 };

/* What one line could say, from the fullest to the briefest. */
typedef struct {
    Label wordings[WORDINGS];
} Line;

static Label bare_size(uint64_t bytes)
{
    return bytes < 100000 ? number_digits(bytes) : number_bytes(bytes);
}

/* " #2" for the second block on its list, where that helps to follow the arrows. */
static Label place_on_list(const Canvas *canvas, Block block)
{
    if (!map_shows_links(canvas->scene, canvas->plan) || block.state != BLOCK_FREE)
        return (Label){""};
    Listing listing = listing_open_for(canvas->scene, block);
    const uint64_t rank = listing.count > 1 ? listing_rank_of(&listing, block.address) : NO_RANK;
    listing_close(&listing);
    return rank == NO_RANK ? (Label){""} : label_format(" #%" PRIu64, rank + 1);
}

static Line line_of(const Canvas *canvas, OwnedBlock owned, int line)
{
    const bool used = owned.block.state == BLOCK_USED;
    const uint64_t size = used ? scene_requested(canvas->scene, owned) : owned.block.size;
    if (line == 1)
        return (Line){{number_bytes(size), bare_size(size)}};
    if (line == 2)
        return (Line){{number_address(owned.block.address)}};

    const Label name = used ? scene_name(canvas->scene, owned)
                            : label_format("%s", block_state_name(owned.block.state));
    const Label place = place_on_list(canvas, owned.block);
    if (canvas->plan->band > 1)
        return (Line){{label_format("%s%s", name.text, place.text),
                       place.text[0] ? label_format("%s", place.text + 1) : name}};
    if (used)
        return (Line){{label_format("%s: %s", name.text, number_bytes(size).text),
                       label_format("%s:%s", name.text, bare_size(size).text), name}};
    return (Line){{label_format("%s %s%s", bare_size(size).text, name.text, place.text),
                   label_format("%s%s", bare_size(size).text, place.text), bare_size(size)}};
}

/* Narrows a run of cells to its longest piece within one row. */
static void longest_piece(int cells_in_row, int *first, int *end)
{
    const int next_row = (*first / cells_in_row + 1) * cells_in_row;
    const int rest = min_int(*end - next_row, cells_in_row);
    if (rest > next_row - *first) {
        *first = next_row;
        *end = next_row + rest;
    } else {
        *end = min_int(*end, next_row);
    }
}

static int count_payload_cells(const Canvas *canvas, Spot spot, int room)
{
    int count = 0;
    for (const Cell *cell; count < room &&
                           (cell = pane_cell(canvas->pane, spot.x + count, spot.y)) &&
                           cell->character != U'·';)
        count++;
    return count;
}

/* Letters that lie on padding keep its colour, so that the label hides nothing. */
static void write_centred(const Canvas *canvas, Spot spot, int room, Style tone, const char *words)
{
    const int payload = count_payload_cells(canvas, spot, room), length = (int)strlen(words);
    const int start = max_int((payload - length) / 2, 0);
    for (int i = start - 1; i <= start + length; i++) {
        const bool is_margin = i < start || i == start + length;
        if (!is_margin || length + 4 <= payload)
            pane_put(canvas->pane, spot.x + i, spot.y,
                     is_margin ? ' ' : (unsigned char)words[i - start],
                     style_of(tone, i < payload ? INK_LABEL : INK_PADDING));
    }
}

void map_draw_label(const Canvas *canvas, OwnedBlock owned, Style tone, int first, int end)
{
    longest_piece(canvas->plan->cells, &first, &end);
    Spot spot = spot_of_cell(canvas, first);
    for (int line = 0; line < canvas->plan->band; line++, spot.y++) {
        const Line choices = line_of(canvas, owned, line);
        const Label *wording = choices.wordings;
        while (wording < choices.wordings + WORDINGS && (int)strlen(wording->text) > end - first)
            wording++;
        if (wording < choices.wordings + WORDINGS && wording->text[0])
            write_centred(canvas, spot, end - first, tone, wording->text);
    }
}
