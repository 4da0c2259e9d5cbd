/* Text with styles in it: a control byte and a letter switch the style, until the next switch or
 * the end of the line. A user's text goes in through text_add_safely, so it can hold no switches.
 */
#ifndef HEAPSCOPE_WORDS_MARKUP_H
#define HEAPSCOPE_WORDS_MARKUP_H

#include <stdio.h>

#include "heapscope/base/text.h"
#include "heapscope/words/style.h"

/* In the order of Style. */
#define IN_PLAIN "\001A"
#define IN_BOLD "\001B"
#define IN_DIM "\001C"
#define IN_COOL "\001D"
#define IN_WARM "\001E"
#define IN_ALERT "\001F"

void markup_add_style(Text *text, Style style);

/* The next character that shows, with `style` brought up to date. 0 at the end of the string. */
uint32_t markup_next(const char **markup, Style *style);

/* The columns of the first line. */
int markup_width(const char *markup);

/* Adds `markup` with its lines broken between words to fit `width`. The rest of a broken line is
 * indented to where its first double space ends, or else as its start is. */
void markup_add_wrapped(Text *text, const char *markup, int width);

/* A bar that is `ratio` of `width` long, to an eighth of a cell. */
void markup_add_bar(Text *text, int width, double ratio, Style style);

/* What a stream can show. */
typedef struct {
    bool is_terminal, colour, unicode;
    int width, height;
} Display;

Display display_of(FILE *stream);
void markup_print(FILE *stream, const char *markup, Display display);

#endif
