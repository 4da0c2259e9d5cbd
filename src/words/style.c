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
    SLATE = 238,
    STONE = 242,
    ASH = 248,
    PAPER = 254,
    SILVER = 252,
    NAVY = 18,
    STEEL = 60,
    BLUE = 26,
    AZURE = 32,
    SKY = 111,
    RUST = 130,
    BROWN = 94,
    IVORY = 230,
    ORANGE = 166,
    AMBER = 214,
    CREAM = 223,
    PLUM = 54,
    MAUVE = 97,
    PURPLE = 92,
    PINK = 225,
    LILAC = 183,
    RED = 160,
    CRIMSON = 197,
    TEAL = 30,
    MINT = 115,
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
#define TONE(tone, header, footer, body, text, light, ansi_tag, ansi_body, ansi_text, is_used) \
    [(tone) + INK_HEADER] = {{WHITE, header}, {ANSI_BLACK, ansi_tag}, false, false}, \
    [(tone) + INK_FOOTER] = {{WHITE, footer}, {ANSI_BLACK, ansi_tag}, false, false}, \
    [(tone) + INK_FILL] = {{body, body}, {ansi_body, ansi_body}, false, false}, \
    [(tone) + INK_NAME] = {{text, body}, {ansi_text, ansi_body}, true, is_used}, \
    [(tone) + INK_NOTE] = {{text, body}, {ansi_text, ansi_body}, false, is_used}, \
    [(tone) + INK_PADDING] = {{BLACK, light}, {ansi_text, ansi_body}, false, false}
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
    [STYLE_LINK_FIELD] = {{BLACK, MINT}, {ANSI_BLACK, ANSI_GREEN}, false, false},
    [STYLE_SENTINEL] = {{BLACK, ASH}, {NONE, NONE}, false, false},
    [STYLE_HATCH] = {{GREY, ASH}, {NONE, NONE}, false, false},
    [STYLE_PAYLOAD_ON_TAGS] = {{BLUE, SKY}, {ANSI_BLUE, ANSI_CYAN}, false, false},
    [STYLE_PAYLOAD_ON_FREE] = {{BLUE, PAPER}, {ANSI_BLUE, NONE}, false, false},
    TONE(TONE_USED, NAVY, STEEL, BLUE, WHITE, SKY, ANSI_CYAN, ANSI_BLUE, ANSI_WHITE, true),
    TONE(TONE_FREE, SLATE, STONE, PAPER, BLACK, PAPER, ANSI_WHITE, NONE, NONE, false),
    TONE(TONE_USED_CHANGED, BROWN, RUST, AMBER, BLACK, CREAM, ANSI_WHITE, ANSI_YELLOW, ANSI_BLACK,
         true),
    TONE(TONE_FREE_CHANGED, BROWN, RUST, IVORY, BLACK, IVORY, ANSI_YELLOW, NONE, NONE, false),
    TONE(TONE_USED_SELECTED, PLUM, MAUVE, PURPLE, WHITE, LILAC, ANSI_WHITE, ANSI_MAGENTA,
         ANSI_WHITE, true),
    TONE(TONE_FREE_SELECTED, PLUM, MAUVE, PINK, BLACK, PINK, ANSI_MAGENTA, NONE, NONE, false),
    TONE(TONE_LIBRARY, SLATE, STONE, STEEL, WHITE, ASH, ANSI_WHITE, ANSI_BLUE, ANSI_WHITE, true),
    [STYLE_DAMAGE] = {{WHITE, RED}, {ANSI_WHITE, ANSI_RED}, true, true},
};

const Look *style_look(Style style)
{
    return &LOOKS[style];
}

uint32_t colour_rgb(int colour)
{
    enum { FIRST_OF_CUBE = 16, FIRST_GREY = 232 };
    static const uint32_t levels[] = {0, 95, 135, 175, 215, 255};
    if (colour >= FIRST_GREY)
        return 0x010101U * (uint32_t)(8 + 10 * (colour - FIRST_GREY));
    const int place = colour - FIRST_OF_CUBE;
    return levels[place / 36] << 16 | levels[place / 6 % 6] << 8 | levels[place % 6];
}

uint32_t ascii_for(uint32_t character)
{
    /* Each group is an ASCII character and then those that it stands for. */
    static const char *const groups[] = {
        "#█▇▉▊▋", "%▓▆▅", ":▒▄▃▌▍", ",▁▂", "_░",  "=▚", "-─━╌╸", "|│┃▏▎", "+┌┐└┘├┤┬┴┼┏┓┗┛┣┫",
        ".·…",    ">→▶»", "<←«≤",   "^▲↑", "v▼↓", "*◆", "@●",    "x×",    "~≈",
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
