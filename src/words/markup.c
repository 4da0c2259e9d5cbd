#include "heapscope/words/markup.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/utf8.h"

enum { SWITCH = '\001', FIRST_STYLE = 'A' };

void markup_add_style(Text *text, Style style)
{
    text_add_bytes(text, (const char[]){SWITCH, (char)(FIRST_STYLE + style)}, 2);
}

uint32_t markup_next(const char **markup, Style *style)
{
    for (; **markup == SWITCH && (*markup)[1] >= FIRST_STYLE &&
           (*markup)[1] < FIRST_STYLE + STYLE_COUNT;
         *markup += 2)
        *style = (Style)((*markup)[1] - FIRST_STYLE);
    if (**markup == '\0')
        return 0;
    const uint32_t character = utf8_next(markup);
    if (character == '\n')
        *style = STYLE_PLAIN;
    return character != '\n' && utf8_is_control(character) ? UTF8_REPLACEMENT : character;
}

int markup_width(const char *markup)
{
    int width = 0;
    Style style = STYLE_PLAIN;
    for (uint32_t character; (character = markup_next(&markup, &style)) && character != '\n';)
        width += utf8_character_width(character);
    return width;
}

static int hanging_indent(const char *line, int width)
{
    Style style = STYLE_PLAIN;
    int column = 0, leading = 0, spaces = 0;
    for (uint32_t character;
         column < width / 2 && (character = markup_next(&line, &style)) && character != '\n';) {
        if (character != ' ' && spaces >= 2 && spaces < column)
            return column;
        leading += character == ' ' && leading == column;
        spaces = character == ' ' ? spaces + 1 : 0;
        column += utf8_character_width(character);
    }
    return leading;
}

/* "B" or "KiB", which is not to be parted from its number. */
static bool is_unit(const char *word)
{
    word += word[0] && word[1] == 'i' ? 2 : 0;
    return word[0] == 'B' && (word[1] == '\0' || strchr(" ).,:;\n", word[1]));
}

/* Where to end a row that starts at `at` with `room` columns, and the style in force there. */
static const char *end_of_row(const char *at, int room, Style *style)
{
    const char *last_space = NULL;
    Style style_at_space = *style;
    for (int column = 0;;) {
        const char *before = at;
        const Style style_before = *style;
        const uint32_t character = markup_next(&at, style);
        if (character == 0 || character == '\n')
            return character ? at - 1 : at;
        if (character == ' ' && column > 0 && !is_unit(at)) {
            last_space = at - 1;
            style_at_space = *style;
        }
        column += utf8_character_width(character);
        if (column > room && column > 2) {
            *style = last_space ? style_at_space : style_before;
            return last_space ? last_space : before;
        }
    }
}

void markup_add_wrapped(Text *text, const char *markup, int width)
{
    while (*markup) {
        const int indent = hanging_indent(markup, width);
        Style style = STYLE_PLAIN;
        for (int room = width;; room = width - indent) {
            const char *end = end_of_row(markup, room, &style);
            text_add_bytes(text, markup, (size_t)(end - markup));
            text_add(text, "\n");
            markup = end + strspn(end, " ");
            if (*markup == '\0' || *markup == '\n')
                break;
            text_addf(text, "%*s", indent, "");
            markup_add_style(text, style);
        }
        markup += *markup == '\n';
    }
}

Display display_of(FILE *stream)
{
    Display display = {
        .is_terminal = isatty(fileno(stream)), .unicode = utf8_locale(), .width = 80, .height = 24};
    const char *terminal = getenv("TERM");
    display.colour = display.is_terminal && !colour_is_unwanted() && terminal &&
                     !string_equals(terminal, "dumb");
    struct winsize size;
    if (display.is_terminal && ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col >= 40) {
        display.width = size.ws_col;
        display.height = size.ws_row;
    }
    return display;
}

static void print_style(FILE *stream, Style style)
{
    const Look *look = style_look(style);
    fputs(look->bold ? "\033[0;1" : "\033[0", stream);
    if (look->rich.foreground != TERMINAL_DEFAULT)
        fprintf(stream, ";38;5;%d", look->rich.foreground);
    if (look->rich.background != TERMINAL_DEFAULT)
        fprintf(stream, ";48;5;%d", look->rich.background);
    fputc('m', stream);
}

void markup_print(FILE *stream, const char *markup, Display display)
{
    Style style = STYLE_PLAIN, shown = STYLE_PLAIN;
    for (uint32_t character; (character = markup_next(&markup, &style));) {
        if (display.colour && style != shown)
            print_style(stream, shown = style);
        char bytes[UTF8_MAX_BYTES];
        fwrite(bytes, 1, utf8_encode(display.unicode ? character : ascii_for(character), bytes),
               stream);
    }
    if (shown != STYLE_PLAIN)
        print_style(stream, STYLE_PLAIN);
}

void markup_add_bar(Text *text, int width, double ratio, Style style)
{
    static const uint32_t eighths[] = {' ', U'▏', U'▎', U'▍', U'▌', U'▋', U'▊', U'▉', U'█'};
    const int length = (int)((ratio < 1 ? ratio : 1) * width * 8);
    for (int x = 0; x < width; x++) {
        const int filled = clamp_int(length - 8 * x, 0, 8);
        markup_add_style(text, filled ? style : STYLE_FRAME);
        text_add_character(text, filled ? eighths[filled] : U'·');
    }
    markup_add_style(text, STYLE_PLAIN);
}
