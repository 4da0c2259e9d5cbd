#include "svg_shapes.h"

#include <string.h>

#include "heapscope/base/utf8.h"

static Label colour_name(int colour, const char *otherwise)
{
    return colour == TERMINAL_DEFAULT ? label_format("%s", otherwise)
                                      : label_format("#%06x", (unsigned)colour_rgb(colour));
}

Label svg_ink(Style style)
{
    /* A projector washes out the grey that a terminal can afford. */
    return colour_name(style == STYLE_DIM ? TERMINAL_DEFAULT : style_look(style)->rich.foreground,
                       "currentColor");
}

Label svg_paper(Style style)
{
    const Colours colours = style_look(style)->rich;
    return colour_name(
        colours.background == TERMINAL_DEFAULT ? colours.foreground : colours.background, "none");
}

void svg_add_rect(const Svg *svg, Box box, const char *attributes)
{
    text_addf(svg->text, "<path d=\"M%d %dh%dv%dh%dz\" %s/>", box.x, svg->top + box.y, box.width,
              box.height, -box.width, attributes);
}

void svg_add_text(const Svg *svg, Spot baseline, const char *attributes, const char *words)
{
    text_addf(svg->text, "<text x=\"%d\" y=\"%d\"%s%s>", baseline.x, svg->top + baseline.y,
              *attributes ? " " : "", attributes);
    Text safe = {0};
    text_add_safely(&safe, words);
    for (const char *at = text_string(&safe); *at;) {
        const uint32_t character = utf8_next(&at);
        if (character < 0x80 && !strchr("<>&\"", (int)character))
            text_add_character(svg->text, character);
        else /* XML has no U+FFFE and U+FFFF */
            text_addf(svg->text, "&#%u;",
                      (character | 1) == 0xFFFF ? UTF8_REPLACEMENT : (unsigned)character);
    }
    text_add(svg->text, "</text>");
    text_free(&safe);
}
