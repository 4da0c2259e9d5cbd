#include "heapscope/cells/grid.h"

#include <stdlib.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"
#include "heapscope/base/utf8.h"

Grid grid_new(int width, int height)
{
    Grid grid = {max_int(width, 0), max_int(height, 0), NULL};
    grid.cells = must_alloc((size_t)grid.width * (size_t)grid.height, sizeof *grid.cells);
    pane_fill(grid_pane(&grid), ' ', STYLE_PLAIN);
    return grid;
}

void grid_free(Grid *grid)
{
    free(grid->cells);
    *grid = (Grid){0};
}

Pane grid_pane(Grid *grid)
{
    return (Pane){grid, 0, 0, grid->width, grid->height};
}

void grid_add_markup(Text *text, const Grid *grid)
{
    int line_ends_owed = 0;
    for (int y = 0; y < grid->height; y++, line_ends_owed++) {
        const Cell *row = &grid->cells[y * grid->width];
        int length = grid->width;
        while (length > 0 && row[length - 1].character == ' ' &&
               style_look(row[length - 1].style)->rich.background == TERMINAL_DEFAULT)
            length--;
        for (; length > 0 && line_ends_owed > 0; line_ends_owed--)
            text_add(text, "\n");
        for (int x = 0; x < length; x++) {
            if (x == 0 || row[x].style != row[x - 1].style)
                markup_add_style(text, row[x].style);
            if (row[x].character)
                text_add_character(text, row[x].character);
        }
    }
    text_add(text, "\n");
}

Pane pane_part(Pane pane, int x, int y, int width, int height)
{
    x = clamp_int(x, 0, pane.width);
    y = clamp_int(y, 0, pane.height);
    return (Pane){pane.grid, pane.x + x, pane.y + y, clamp_int(width, 0, pane.width - x),
                  clamp_int(height, 0, pane.height - y)};
}

bool pane_contains(Pane pane, int grid_x, int grid_y)
{
    return grid_x >= pane.x && grid_x < pane.x + pane.width && grid_y >= pane.y &&
           grid_y < pane.y + pane.height;
}

Cell *pane_cell(Pane pane, int x, int y)
{
    if (!pane_contains(pane, pane.x + x, pane.y + y))
        return NULL;
    return &pane.grid->cells[(pane.y + y) * pane.grid->width + pane.x + x];
}

void pane_put(Pane pane, int x, int y, uint32_t character, Style style)
{
    Cell *cell = pane_cell(pane, x, y);
    if (cell)
        *cell = (Cell){character, style, cell->target};
}

void pane_fill(Pane pane, uint32_t character, Style style)
{
    for (int y = 0; y < pane.height; y++)
        for (int x = 0; x < pane.width; x++)
            pane_put(pane, x, y, character, style);
    pane_set_target(pane, NO_TARGET);
}

void pane_set_target(Pane pane, uint64_t target)
{
    for (int y = pane.y; y < pane.y + pane.height; y++)
        for (int x = pane.x; x < pane.x + pane.width; x++)
            pane.grid->cells[y * pane.grid->width + x].target = target;
}

int pane_text(Pane pane, int x, int y, Style style, const char *markup)
{
    const int end = x + markup_width(markup) > pane.width ? pane.width - 1 : pane.width;
    Style own = STYLE_PLAIN;
    for (uint32_t character; (character = markup_next(&markup, &own)) && character != '\n';) {
        const int width = utf8_character_width(character);
        const Style shown = own == STYLE_PLAIN ? style : own;
        if (x + width > end) {
            pane_put(pane, x, y, U'…', shown);
            return pane.width;
        }
        for (int i = 0; i < width; i++)
            pane_put(pane, x++, y, i ? 0 : character, shown);
    }
    return x;
}

int pane_printf(Pane pane, int x, int y, Style style, const char *format, ...)
{
    Text text = {0};
    va_list values;
    va_start(values, format);
    text_vaddf(&text, format, values);
    va_end(values);
    x = pane_text(pane, x, y, style, text_string(&text));
    text_free(&text);
    return x;
}

void pane_bar(Pane pane, int x, int y, int width, double ratio, Style style)
{
    Text bar = {0};
    markup_add_bar(&bar, width, ratio, style);
    pane_text(pane, x, y, STYLE_PLAIN, text_string(&bar));
    text_free(&bar);
}

uint32_t bar_of_eighths(int eighths)
{
    return U" ▁▂▃▄▅▆▇█"[clamp_int(eighths, 0, 8)];
}

enum { UP = 1, DOWN = 2, LEFT = 4, RIGHT = 8 };

static void join_line(Pane pane, int x, int y, unsigned arms)
{
    static const uint32_t by_arms[16] = U" │││─┘┐┤─└┌├─┴┬┼";
    const Cell *cell = pane_cell(pane, x, y);
    unsigned present = 15;
    while (present > 0 && !(cell && cell->character == by_arms[present]))
        present--;
    pane_put(pane, x, y, by_arms[arms | present], STYLE_FRAME);
}

Pane pane_frame(Pane pane)
{
    const int right = pane.width - 1, bottom = pane.height - 1;
    for (int x = 1; x < right; x++) {
        join_line(pane, x, 0, LEFT | RIGHT);
        join_line(pane, x, bottom, LEFT | RIGHT);
    }
    for (int y = 0; y <= bottom; y++) {
        const unsigned upright = (y > 0 ? UP : 0U) | (y < bottom ? DOWN : 0U);
        const bool corner = y == 0 || y == bottom;
        join_line(pane, 0, y, upright | (corner ? RIGHT : 0U));
        join_line(pane, right, y, upright | (corner ? LEFT : 0U));
    }
    return pane_part(pane, 1, 1, right - 1, bottom - 1);
}

void pane_title(Pane pane, const char *left, const char *right)
{
    const Pane edge = pane_part(pane, 2, 0, pane.width - 4, 1);
    const int right_width = *right ? markup_width(right) + 2 : 0;
    if (*left)
        pane_printf(pane_part(edge, 0, 0, edge.width - right_width, 1), 0, 0, STYLE_PLAIN, " %s ",
                    left);
    if (*right)
        pane_printf(edge, max_int(edge.width - right_width, 0), 0, STYLE_DIM, " %s ", right);
}
