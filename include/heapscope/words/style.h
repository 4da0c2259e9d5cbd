/* How things look. Views name a Style and draw in Unicode; only the last step, on the way to a
 * terminal, turns that into colours, or into plain ASCII. */
#ifndef HEAPSCOPE_WORDS_STYLE_H
#define HEAPSCOPE_WORDS_STYLE_H

#include <stdbool.h>
#include <stdint.h>

/* The parts of a block. Add one to a tone to get a Style. */
typedef enum {
    INK_HEADER,
    INK_FOOTER,
    INK_FILL, /* its character shows only where there is no colour */
    INK_NAME,
    INK_NOTE,
    INK_PADDING,
    INK_COUNT,
} Ink;

typedef enum {
    STYLE_PLAIN,
    STYLE_BOLD,
    STYLE_DIM,
    STYLE_COOL,
    STYLE_WARM,
    STYLE_ALERT,
    STYLE_PICKED,
    STYLE_FRAME,
    STYLE_BANNER,
    STYLE_BANNER_BOLD,
    STYLE_KEY,
    STYLE_LINK,
    STYLE_LINK_FIELD,
    STYLE_SENTINEL,
    STYLE_HATCH,
    STYLE_PAYLOAD_ON_TAGS, /* a bar of payload, in front of what else is there */
    STYLE_PAYLOAD_ON_FREE,

    TONE_USED,
    TONE_FREE = TONE_USED + INK_COUNT,
    TONE_USED_CHANGED = TONE_FREE + INK_COUNT,
    TONE_FREE_CHANGED = TONE_USED_CHANGED + INK_COUNT,
    TONE_USED_SELECTED = TONE_FREE_CHANGED + INK_COUNT,
    TONE_FREE_SELECTED = TONE_USED_SELECTED + INK_COUNT,
    TONE_LIBRARY = TONE_FREE_SELECTED + INK_COUNT, /* used, but not by the program itself */
    STYLE_DAMAGE = TONE_LIBRARY + INK_COUNT,
    STYLE_COUNT,
} Style;

static inline Style style_of(Style tone, Ink ink)
{
    return (Style)((int)tone + (int)ink);
}

enum { TERMINAL_DEFAULT = -1 };

typedef struct {
    short foreground, background;
} Colours;

typedef struct {
    Colours rich;  /* of 256 */
    Colours basic; /* of 8 */
    bool bold;
    bool reversed_without_colour;
} Look;

const Look *style_look(Style style);

/* One of the 256 colours, from 16 up, as 0xRRGGBB. */
uint32_t colour_rgb(int colour);

/* The ASCII stand-in for a character. */
uint32_t ascii_for(uint32_t character);

/* Whether the user has asked for no colour, through NO_COLOR. */
bool colour_is_unwanted(void);

#endif
