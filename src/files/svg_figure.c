#include "svg_figure.h"

#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/utf8.h"

void figure_text(const Figure *figure, double x, double y, const char *attributes,
                 const char *words)
{
    fprintf(figure->stream, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    Text safe = {0};
    text_add_safely(&safe, words);
    for (const char *at = text_string(&safe); *at;) {
        const uint32_t character = utf8_next(&at);
        if (character < 0x80 && !strchr("<>&\"", (int)character))
            fputc((int)character, figure->stream);
        else /* XML has no U+FFFE and U+FFFF */
            fprintf(figure->stream, "&#%u;",
                    (character | 1) == 0xFFFF ? UTF8_REPLACEMENT : (unsigned)character);
    }
    fputs("</text>\n", figure->stream);
    text_free(&safe);
}

void figure_box(const Figure *figure, Box box, int height, const char *attributes)
{
    fprintf(figure->stream, "<rect x=\"%.2f\" y=\"%.0f\" width=\"%.2f\" height=\"%d\" %s/>\n",
            box.x, box.y, box.width, height, attributes);
}

static Address end_of_row(const Figure *figure, Address address)
{
    return (address / figure->row_bytes + 1) * figure->row_bytes;
}

Box figure_box_of(const Figure *figure, Address start, Address end)
{
    const uint64_t row = start / figure->row_bytes;
    return (Box){LEFT + ROW_WIDTH * ratio_of(start % figure->row_bytes, figure->row_bytes),
                 TOP + (double)row * figure->pitch,
                 ROW_WIDTH *
                     ratio_of(min_u64(end, end_of_row(figure, start)) - start, figure->row_bytes)};
}

Box figure_range(const Figure *figure, Address start, Address end, const char *attributes)
{
    Box widest = {0};
    for (end = min_u64(end, figure->extent); start < end; start = end_of_row(figure, start)) {
        const Box box = figure_box_of(figure, start, end);
        figure_box(figure, box, figure->band, attributes);
        widest = box.width > widest.width ? box : widest;
    }
    return widest;
}
