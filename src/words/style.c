#include "heapscope/words/style.h"

#include <stdlib.h>

#include "heapscope/base/utf8.h"

/* Nothing here knows whether the background is light or dark. Text colours are mid-tones that read
 * on both, and labels bring their own background. Blue, orange and purple stay apart under
 * red-green colour blindness; red is only ever used with a mark of its own. */
enum {
    NONE = TERMINAL_DEFAULT,
    BLACK = 16,
    WHITE = 231,
    GREY = 244,
    SLATE = 239,
    SILVER = 252,
    NAVY = 18,
    STEEL = 60,
    BLUE = 26,
    AZURE = 32,
    SKY = 153,
    RUST = 130,
    OCHRE = 172,
    ORANGE = 166,
    AMBER = 214,
    CREAM = 223,
    PLUM = 54,
    MAUVE = 97,
    PURPLE = 92,
    VIOLET = 134,
    LILAC = 183,
    RED = 160,
    CRIMSON = 197,
    TEAL = 36,
};

enum {
    ANSI_BLACK,
    ANSI_RED,
    ANSI_GREEN,
    ANSI_YELLOW,
    ANSI_BLUE,
    ANSI_MAGENTA,
    ANSI_CYAN,
    ANSI_WHITE
};

/* clang-format off */
#define TAG_INKS(tone, header, footer, ansi_text, ansi) \
    [(tone) + INK_HEADER_EDGE] = {{WHITE, header}, {ansi_text, ansi}, true, false}, \
    [(tone) + INK_HEADER] = {{header, header}, {ansi_text, ansi}, false, false}, \
    [(tone) + INK_FOOTER] = {{footer, footer}, {ansi_text, ansi}, false, false}, \
    [(tone) + INK_FOOTER_EDGE] = {{WHITE, footer}, {ansi_text, ansi}, true, false}

#define USED_TONE(tone, header, footer, body, light, text, ansi, ansi_text) \
    TAG_INKS(tone, header, footer, ANSI_BLACK, ANSI_WHITE), \
    [(tone) + INK_FILL] = {{body, body}, {ansi, ansi}, false, false}, \
    [(tone) + INK_LABEL] = {{text, body}, {ansi_text, ansi}, true, true}, \
    [(tone) + INK_PADDING] = {{BLACK, light}, {ansi_text, ansi}, false, false}

#define FREE_TONE(tone, header, footer, body, text, ansi) \
    TAG_INKS(tone, header, footer, ansi, NONE), \
    [(tone) + INK_FILL] = {{body, NONE}, {ansi, NONE}, false, false}, \
    [(tone) + INK_LABEL] = {{text, NONE}, {ansi, NONE}, true, false}, \
    [(tone) + INK_PADDING] = {{body, NONE}, {ansi, NONE}, false, false}
/* clang-format on */

static const Look LOOKS[STYLE_COUNT] = {
    [STYLE_PLAIN] = {{NONE, NONE}, {NONE, NONE}, false, false},
    [STYLE_BOLD] = {{NONE, NONE}, {NONE, NONE}, true, false},
    [STYLE_DIM] = {{GREY, NONE}, {NONE, NONE}, false, false},
    [STYLE_COOL] = {{AZURE, NONE}, {ANSI_CYAN, NONE}, false, false},
    [STYLE_WARM] = {{ORANGE, NONE}, {ANSI_MAGENTA, NONE}, true, false},
    [STYLE_ALERT] = {{CRIMSON, NONE}, {ANSI_RED, NONE}, true, false},
    [STYLE_PICKED] = {{WHITE, PURPLE}, {ANSI_WHITE, ANSI_MAGENTA}, true, true},
    [STYLE_FRAME] = {{GREY, NONE}, {NONE, NONE}, false, false},
    [STYLE_BANNER] = {{WHITE, NAVY}, {ANSI_WHITE, ANSI_BLUE}, false, true},
    [STYLE_BANNER_BOLD] = {{WHITE, NAVY}, {ANSI_WHITE, ANSI_BLUE}, true, true},
    [STYLE_KEY] = {{BLACK, SILVER}, {ANSI_BLACK, ANSI_WHITE}, false, true},
    [STYLE_LINK] = {{TEAL, NONE}, {NONE, NONE}, true, false},
    [STYLE_CHART_HEAP] = {{GREY, GREY}, {NONE, NONE}, false, false},
    [STYLE_CHART_PAYLOAD] = {{AZURE, GREY}, {ANSI_CYAN, NONE}, false, false},
    USED_TONE(TONE_USED, NAVY, STEEL, BLUE, SKY, WHITE, ANSI_BLUE, ANSI_WHITE),
    FREE_TONE(TONE_FREE, SLATE, GREY, GREY, NONE, NONE),
    USED_TONE(TONE_USED_CHANGED, RUST, OCHRE, AMBER, CREAM, BLACK, ANSI_YELLOW, ANSI_BLACK),
    FREE_TONE(TONE_FREE_CHANGED, RUST, OCHRE, AMBER, ORANGE, ANSI_MAGENTA),
    USED_TONE(TONE_USED_SELECTED, PLUM, MAUVE, PURPLE, LILAC, WHITE, ANSI_MAGENTA, ANSI_WHITE),
    FREE_TONE(TONE_FREE_SELECTED, PLUM, MAUVE, VIOLET, VIOLET, ANSI_RED),
    [STYLE_DAMAGE] = {{WHITE, RED}, {ANSI_WHITE, ANSI_RED}, true, true},
};

const Look *style_look(Style style)
{
    return &LOOKS[style];
}

uint32_t ascii_for(uint32_t character)
{
    /* Each group is an ASCII character and then those that it stands for. */
    static const char *const groups[] = {
        "#█▇▆▉▊▋", "%▓",   ":▒▄▅▌▍", "_░▁▂▃", "=▚━", "-─╌╸", "|│▏▎╷", "+┌┐└┘├┤┬┴┼", "'╰╯",
        ".·╭╮…",   ">→▶»", "<←«≤",   "^▲↑",   "v▼↓", "*◆",   "@●",    "x×",         "~≈",
    };
    if (character < 0x80)
        return character;
    for (size_t i = 0; i < sizeof groups / sizeof *groups; i++)
        for (const char *rest = groups[i] + 1; *rest;)
            if (utf8_next(&rest) == character)
                return (uint32_t)groups[i][0];
    return '?';
}

bool colour_is_unwanted(void)
{
    const char *value = getenv("NO_COLOR");
    return value && *value;
}
