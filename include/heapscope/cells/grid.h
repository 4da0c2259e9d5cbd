/* A rectangle of styled characters. Views draw on it, and curses, plain text and tests all show it.
 */
#ifndef HEAPSCOPE_CELLS_GRID_H
#define HEAPSCOPE_CELLS_GRID_H

#include "heapscope/words/markup.h"

#define NO_TARGET UINT64_MAX

typedef struct {
    uint32_t character; /* 0 for the right half of a wide one */
    Style style;
    uint64_t target; /* the address of the block that a click here means */
} Cell;

typedef struct {
    int width, height;
    Cell *cells;
} Grid;

/* A window on a grid. Coordinates count from its corner, and drawing outside it does nothing. */
typedef struct {
    Grid *grid;
    int x, y, width, height;
} Pane;

Grid grid_new(int width, int height);
void grid_free(Grid *grid);
Pane grid_pane(Grid *grid);

/* A line of markup for each row, without trailing blanks, and without blank rows at the end. */
void grid_add_markup(Text *text, const Grid *grid);

Pane pane_part(Pane pane, int x, int y, int width, int height);
bool pane_contains(Pane pane, int grid_x, int grid_y);

/* NULL outside the pane. */
Cell *pane_cell(Pane pane, int x, int y);
void pane_put(Pane pane, int x, int y, uint32_t character, Style style);
void pane_fill(Pane pane, uint32_t character, Style style);
void pane_set_target(Pane pane, uint64_t target);

/* Draws the first line of some markup, with `style` in place of plain, and returns the x after it.
 * A line that is too long ends in an ellipsis. */
int pane_text(Pane pane, int x, int y, Style style, const char *markup);
int pane_printf(Pane pane, int x, int y, Style style, const char *format, ...) PRINTF_LIKE(5, 6);

/* A bar that is `ratio` of `width` long, to an eighth of a cell. */
void pane_bar(Pane pane, int x, int y, int width, double ratio, Style style);

/* A cell that is filled from the bottom, by 0 to 8 eighths. Any other number is clamped. */
uint32_t bar_of_eighths(int eighths);

/* Draws a frame on the pane's edge, joining any that it meets, and returns the inside. The two
 * titles go on afterwards, since a neighbour's frame would cover them. */
Pane pane_frame(Pane pane);
void pane_title(Pane pane, const char *left, const char *right);

#endif
