#include "heapscope/cells/legend.h"

const LegendEntry LEGEND_ENTRIES[LEGEND_COUNT] = {
    [LEGEND_DAMAGED] = {STYLE_DAMAGE, "!", "damaged"},
    [LEGEND_TAG_VALUE] = {TONE_USED + INK_HEADER, "size/used", "tag"},
    [LEGEND_HEADER] = {TONE_USED + INK_HEADER, "[", "header"},
    [LEGEND_FOOTER] = {TONE_USED + INK_FOOTER, "]", "footer"},
    [LEGEND_PAYLOAD] = {TONE_USED + INK_FILL, "█", "payload"},
    [LEGEND_USED] = {TONE_USED + INK_FILL, "█", "used"},
    [LEGEND_SHARE] = {STYLE_PAYLOAD_ON_TAGS, "▂▄▆", "payload"},
    [LEGEND_TAGS_AND_PADDING] = {STYLE_PAYLOAD_ON_TAGS, " ", "tags, padding"},
    [LEGEND_PADDING] = {TONE_USED + INK_PADDING, "·", "padding"},
    [LEGEND_FREE] = {TONE_FREE + INK_FILL, "░", "free"},
    [LEGEND_HOLE] = {TONE_FREE + INK_FILL, "░", "hole"},
    [LEGEND_LOST] = {STYLE_ALERT, "×", "lost"},
    [LEGEND_UNKNOWN] = {STYLE_SENTINEL, "?", "unknown"},
    [LEGEND_SHORTENED] = {STYLE_BOLD, "≈", "shortened"},
    [LEGEND_SELECTED] = {TONE_USED_SELECTED + INK_NAME, "{}", "selected"},
    [LEGEND_SELECTED_DOT] = {TONE_USED_SELECTED + INK_NAME, "●", "selected"},
    [LEGEND_CHANGED] = {TONE_USED_CHANGED + INK_NAME, "«»", "changed"},
    [LEGEND_CHANGED_DOT] = {TONE_USED_CHANGED + INK_NAME, "◆", "changed"},
    [LEGEND_LEFT_BIT] = {TONE_USED + INK_HEADER, "←1", "left is used"},
    [LEGEND_ARROW] = {STYLE_LINK, "┗━▲", "next"},
    [LEGEND_PLACE] = {STYLE_LINK, "#2", "place on list"},
    [LEGEND_WALL] = {STYLE_HATCH, "▚", "wall"},
    [LEGEND_SENTINEL] = {STYLE_HATCH, "▚", "sentinel"},
    [LEGEND_OVERHEAD] = {STYLE_HATCH, "▚", "overhead"},
};

void legend_add(Text *text, Legend legend, int width)
{
    const char *gap = "";
    for (LegendKey key = 0; key < LEGEND_COUNT; key++) {
        const LegendEntry *entry = &LEGEND_ENTRIES[key];
        const int length =
            markup_width(gap) + markup_width(entry->sample) + 1 + markup_width(entry->meaning);
        if (!(legend & legend_of(key)) || length > width)
            continue;
        text_add(text, gap);
        markup_add_style(text, entry->style);
        text_addf(text, "%s" IN_DIM " %s", entry->sample, entry->meaning);
        width -= length;
        gap = "  ";
    }
}
