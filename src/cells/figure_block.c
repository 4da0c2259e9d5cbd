/* One block of a figure: how wide it has to be, and what goes where in it. */
#include "figure_parts.h"

enum { LONGEST_NAME = 14, LONGEST_NARROW_NAME = 9, LINK_WIDTH = 6, CUT_WIDTH = 2 };

static int width_of(Label label)
{
    return markup_width(label.text);
}

/* The first column of a block is its edge. */
static int header_width(const Slot *slot, Form form)
{
    const Field *tag = &slot->header;
    return tag->exists ? max_int(width_of(tag->value), 1) + 1 + (form == FORM_ROOMY) : 0;
}

static int footer_width(const Slot *slot, Form form)
{
    const Field *tag = &slot->footer;
    return tag->exists ? max_int(width_of(tag->value), 1) + 2 * (form == FORM_ROOMY) : 0;
}

static int links_width(const Slot *slot)
{
    return LINK_WIDTH * (slot->links[0].exists + slot->links[1].exists);
}

static bool is_large(const Slot *slot)
{
    return !slot->is_filler && slot->drawn_size < slot->owned.block.size;
}

static bool is_stacked(const Slot *slot, Shape shape)
{
    return shape.form == FORM_STACKED && slot->header.value.text[0];
}

/* The columns for the words in its middle. Without room to spare, a tag says its size for it. */
static int words_width(const Slot *slot, Shape shape)
{
    const BlockWords *words = &slot->words;
    const int longest = shape.form >= FORM_NARROW ? LONGEST_NARROW_NAME : LONGEST_NAME;
    const int name = min_int(max_int(width_of(words->name), width_of(slot->former)), longest);
    if (slot->header.value.text[0] && shape.form != FORM_ROOMY)
        return shape.form == FORM_STACKED ? name : max_int(name, 3);
    const int note = shape.form >= FORM_NARROW ? 0 : width_of(words->asked);
    return max_int(max_int(name, width_of(words->size)), note) + 2;
}

/* Under a block are the tip of an arrow, its place on the list, and the start of an arrow. */
static int place_width(const Slot *slot, Shape shape, Label place)
{
    return (shape.has_arrows && slot->has_arrow_in) + width_of(place) + 1;
}

static int inside_width(const Slot *slot, Shape shape)
{
    const int width =
        words_width(slot, shape) +
        (slot->padding > 0 || (shape.form != FORM_ROOMY && slot->footer.exists && !is_large(slot)));
    return max_int(width, shape.form == FORM_TIGHT ? width_of(slot->words.asked) : 0) +
           (is_large(slot) ? CUT_WIDTH : 0);
}

int slot_least_width(const Slot *slot, Shape shape)
{
    const int tags = header_width(slot, shape.form) + footer_width(slot, shape.form);
    if (slot->is_filler)
        return shape.form >= FORM_NARROW
                   ? 1
                   : max_int(tags + (slot->footer.exists && shape.form == FORM_TIGHT), 2);
    int width =
        tags + inside_width(slot, shape) + (shape.form == FORM_ROOMY ? links_width(slot) : 0);
    if (is_stacked(slot, shape))
        width =
            max_int(words_width(slot, shape) + 1, header_width(slot, shape.form) + is_large(slot));
    if (shape.captions == CAPTIONS_ALL ||
        (shape.captions == CAPTIONS_SOME && slot->owned.block.state == BLOCK_FREE))
        width = max_int(width, width_of(slot->address) + 1);
    if (shape.form == FORM_ROOMY && slot->pointer.text[0] && slot->header.exists)
        width = max_int(width, width_of(slot->address) + width_of(slot->pointer) + 2);
    return max_int(width, place_width(slot, shape, slot->brief_place));
}

static bool shows_links(const Slot *slot, Shape shape)
{
    return !is_stacked(slot, shape) && links_width(slot) > 0 &&
           (shape.form == FORM_ROOMY || slot->box.width >= slot->least_width + links_width(slot));
}

static Label place_shown(const Slot *slot, Shape shape)
{
    return place_width(slot, shape, slot->place) <= slot->box.width ? slot->place
                                                                    : slot->brief_place;
}

int slot_arrow_out_x(const Slot *slot, Shape shape)
{
    const int after_place = place_width(slot, shape, place_shown(slot, shape));
    const int under_link = header_width(slot, shape.form) + LINK_WIDTH * slot->next_link + 2;
    return slot->box.x + min_int(max_int(shows_links(slot, shape) ? under_link : 0, after_place),
                                 slot->box.width - 1);
}

/* What the functions that add one block's marks share. */
typedef struct {
    Figure *figure;
    const Scene *scene;
    const Slot *slot;
    Shape shape;
    Style tone;
} Pen;

static Box take_left(Box *box, int width)
{
    *box = (Box){box->x + width, box->y, box->width - width, box->height};
    return (Box){box->x - width, box->y, width, box->height};
}

static Box take_right(Box *box, int width)
{
    box->width -= width;
    return (Box){box->x + box->width, box->y, width, box->height};
}

static Box line_of(Box box, int line)
{
    return (Box){box.x, box.y + line, box.width, 1};
}

static int middle_line(Box box)
{
    return (box.height - 1) / 2;
}

static void add_box(const Pen *pen, MarkKind kind, Box box, uint32_t character, Style style)
{
    if (box.width > 0)
        ARRAY_PUSH(pen->figure->marks,
                   (Mark){.kind = kind, .box = box, .style = style, .character = character});
}

static Address block_in(const Slot *slot)
{
    return slot->owned.block.size ? slot->owned.block.address : NO_BLOCK;
}

static void add_words(const Pen *pen, MarkKind kind, Box line, Style style, Label words)
{
    if (words.text[0] && width_of(words) <= line.width)
        ARRAY_PUSH(pen->figure->marks, (Mark){.kind = kind,
                                              .box = line,
                                              .style = style,
                                              .words = words,
                                              .block = block_in(pen->slot)});
}

static void add_fill(const Pen *pen, Box box, PartKind kind)
{
    const Fill fill = block_fill(pen->scene, pen->slot->owned, pen->tone, kind);
    add_box(pen, MARK_FIELD, box, fill.character, fill.style);
    pen->figure->legend |= box.width > 0 ? fill.legend : 0;
}

static void add_field(const Pen *pen, Box box, const Field *field, Style style)
{
    const int middle = middle_line(box);
    style = field->is_damaged ? STYLE_DAMAGE : style;
    add_box(pen, MARK_FIELD, box, ' ', style);
    add_words(pen, MARK_CENTRED, line_of(box, middle), style, field->value);
    if (box.height > 1)
        add_words(pen, MARK_CENTRED, line_of(box, middle + 1), style,
                  field->is_damaged ? (Label){"!!"} : field->note);
}

static void add_tag(const Pen *pen, Box box, const Field *tag, Ink ink)
{
    if (!tag->exists)
        return;
    add_field(pen, box, tag, pen->slot->is_filler ? STYLE_SENTINEL : style_of(pen->tone, ink));
    pen->figure->legend |= legend_of(tag->value.text[0] ? LEGEND_TAG_VALUE : LEGEND_HEADER);
    if (tag->note.text[0] && box.height > 1)
        pen->figure->legend |= legend_of(LEGEND_LEFT_BIT);
}

static void add_cut(const Pen *pen, Box box)
{
    add_box(pen, MARK_CUT, box, U'≈', style_of(pen->tone, INK_NAME));
    pen->figure->legend |= legend_of(LEGEND_SHORTENED);
}

/* Its share of `room` columns, less what the words need, but never none. */
static int padding_width(const Slot *slot, int room, int words)
{
    const double share = ratio_of(slot->padding, slot->padding + slot->payload);
    return slot->padding ? clamp_int((int)(share * room + 0.5), 1, room - words) : 0;
}

/* Where it has only one line, whose a block was says that it is free as well. */
static Label only_line(const Slot *slot, int width)
{
    return FIRST_FITTING(width, slot->former,
                         width >= LONGEST_NARROW_NAME ? label_cut(slot->former, width)
                                                      : (Label){""},
                         label_cut(slot->words.name, width));
}

/* What was asked for may run on over the padding, which is `padding` columns wide. */
static void add_name(const Pen *pen, Box box, int padding)
{
    const Slot *slot = pen->slot;
    const BlockWords *words = &slot->words;
    const Style name = style_of(pen->tone, INK_NAME), note = style_of(pen->tone, INK_NOTE);
    const int middle = middle_line(box);
    const int spacing = pen->shape.form == FORM_TIGHT ? middle : 1;
    Box below = line_of(box, middle + spacing);
    const Label last = box.height < 3 ? FIRST_FITTING(box.width, words->both, words->size)
                                      : FIRST_FITTING(box.width + padding, words->asked,
                                                      label_cut(slot->former, box.width));
    if (width_of(last) > below.width) {
        below.width = width_of(last);
        add_fill(pen, below, PART_PAYLOAD);
    }
    if (box.height >= 3)
        add_words(pen, MARK_CENTRED, line_of(box, middle - spacing), note, words->size);
    add_words(pen, MARK_CENTRED, line_of(box, middle), name,
              box.height < 3 ? only_line(slot, box.width) : label_cut(words->name, box.width));
    add_words(pen, MARK_CENTRED, below, note, last);
}

static void add_side_by_side(const Pen *pen)
{
    const Slot *slot = pen->slot;
    const Form form = pen->shape.form;
    Box body = slot->box;
    add_tag(pen, take_left(&body, header_width(slot, form)), &slot->header, INK_HEADER);
    add_tag(pen, take_right(&body, footer_width(slot, form)), &slot->footer, INK_FOOTER);
    for (size_t i = 0; i < COUNT_OF(slot->links) && shows_links(slot, pen->shape); i++)
        if (slot->links[i].exists)
            add_field(pen, take_left(&body, LINK_WIDTH), &slot->links[i], STYLE_LINK_FIELD);
    const int cut = slot->is_shortened ? CUT_WIDTH : 0;
    const int words = max_int(words_width(slot, pen->shape),
                              max_int(width_of(slot->words.size), width_of(slot->words.asked)));
    const int padding = padding_width(slot, body.width, words + cut);
    add_fill(pen, take_right(&body, padding), PART_PADDING);
    add_fill(pen, body, PART_PAYLOAD);
    take_left(&body, !slot->header.exists); /* the edge */
    if (cut) {
        Box columns = take_right(&body, cut);
        add_cut(pen, body.width > words ? take_left(&columns, 1) : take_right(&columns, 1));
    }
    add_name(pen, body, cut ? 0 : padding);
}

/* The block reads like a page, from its header at the top left to its footer at the bottom right.
 */
static void add_stacked(const Pen *pen)
{
    const Slot *slot = pen->slot;
    Box body = slot->box, top = line_of(body, 0);
    add_fill(pen, body, PART_PAYLOAD);
    add_box(pen, MARK_FIELD, take_left(&body, 1), ' ',
            slot->header.is_damaged ? STYLE_DAMAGE : style_of(pen->tone, INK_HEADER));
    add_tag(pen, take_left(&top, header_width(slot, FORM_STACKED)), &slot->header, INK_HEADER);
    if (slot->is_shortened)
        add_cut(pen, take_right(&top, 1));
    add_words(pen, MARK_CENTRED, line_of(body, 1), style_of(pen->tone, INK_NAME),
              only_line(slot, body.width));
    if (body.height < 3)
        return;
    Box bottom = line_of(body, 2);
    const int footer = min_int(width_of(slot->footer.value), bottom.width);
    add_tag(pen, take_right(&bottom, footer), &slot->footer, INK_FOOTER);
    add_fill(pen,
             take_right(&bottom, min_int(padding_width(slot, 3 * body.width, 0), bottom.width)),
             PART_PADDING);
}

static void add_filler(const Pen *pen)
{
    const Slot *slot = pen->slot;
    const Form form = pen->shape.form;
    Box box = slot->box;
    if (form < FORM_NARROW && slot->header.exists) {
        add_tag(pen, take_left(&box, header_width(slot, form)), &slot->header, INK_HEADER);
        add_tag(pen, box, &slot->footer, INK_FOOTER);
        pen->figure->legend |= legend_of(LEGEND_SENTINEL);
    } else if (slot->is_damaged) {
        add_box(pen, MARK_FIELD, box, '!', STYLE_DAMAGE);
    } else {
        add_fill(pen, box, PART_PAYLOAD);
    }
}

/* Above a block is where it starts, and where its pointer points. */
static void add_caption(const Pen *pen)
{
    const Slot *slot = pen->slot;
    Box line = line_of(slot->box, -1);
    if (slot->is_damaged)
        add_words(pen, MARK_WORDS, take_left(&line, 1), STYLE_DAMAGE, (Label){"!"});
    const int address = width_of(slot->address) + 1, pointer = width_of(slot->pointer) + 1;
    const bool has_pointer = slot->pointer.text[0] && pointer <= line.width;
    if (address + (has_pointer ? pointer : 0) <= line.width + slot->is_damaged)
        add_words(pen, MARK_WORDS, take_left(&line, address), STYLE_PLAIN, slot->address);
    if (has_pointer)
        add_words(pen, MARK_WORDS, line, STYLE_COOL, slot->pointer);
}

void slot_add_marks(Figure *figure, const Draft *draft, const Slot *slot)
{
    const Shape shape = draft->shape;
    const Emphasis emphasis = block_emphasis(draft->scene, slot->owned);
    const Pen pen = {figure, draft->scene, slot, shape, emphasis.tone};
    if (slot->is_filler)
        add_filler(&pen);
    else if (is_stacked(slot, shape))
        add_stacked(&pen);
    else
        add_side_by_side(&pen);
    if (shape.captions != CAPTIONS_NONE)
        add_caption(&pen);
    Box under = line_of(slot->box, shape.band);
    take_left(&under, shape.has_arrows && slot->has_arrow_in);
    add_words(&pen, MARK_WORDS, under, STYLE_LINK, place_shown(slot, shape));

    figure->legend |= emphasis.legend | (slot->is_damaged ? legend_of(LEGEND_DAMAGED) : 0);
    const Ink edge = slot->header.exists ? INK_HEADER : INK_NOTE;
    ARRAY_PUSH(figure->marks,
               (Mark){.kind = MARK_OUTLINE,
                      .box = slot->box,
                      .style = slot->is_filler ? STYLE_SENTINEL : style_of(emphasis.tone, edge),
                      .character = emphasis.stands_out ? emphasis.opening : 0,
                      .block = block_in(slot)});
}
