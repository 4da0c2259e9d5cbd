/* A format as the words of --layout, such as "size=-4:4/8 used=-4.0 footer=4 next=0:8 prev=8:8". */
#include "heapscope/student/block_format.h"

#include <ctype.h>
#include <inttypes.h>

static const char *const ENCODINGS[] = {"pointer", "offset", "distance", NULL};

const char *format_origin_name(FormatOrigin origin)
{
    return origin == FORMAT_GIVEN ? "given" : origin == FORMAT_INFERRED ? "inferred" : "payloads";
}

static bool take(const char **at, const char *prefix)
{
    if (!string_starts_with(*at, prefix))
        return false;
    *at += strlen(prefix);
    return true;
}

static bool take_signed(const char **at, int least, int most, int *number)
{
    const char *digits = *at + (**at == '-' || **at == '+');
    char *end = NULL;
    const long value = isdigit((unsigned char)*digits) ? strtol(*at, &end, 10) : 0;
    if (!end || value < least || value > most)
        return false;
    *at = end;
    *number = (int)value;
    return true;
}

static bool take_number(const char **at, int least, int most, unsigned *number)
{
    int value = 0;
    if (!take_signed(at, least, most, &value))
        return false;
    *number = (unsigned)value;
    return true;
}

/* True if the sign is not there, which leaves `number` alone. */
static bool take_optional(const char **at, const char *sign, int least, int most, unsigned *number)
{
    return !take(at, sign) || take_number(at, least, most, number);
}

static bool is_power_of_two(unsigned number)
{
    return (number & (number - 1)) == 0;
}

static bool take_size(const char **at, BlockFormat *format)
{
    SizeField *field = &format->size;
    *field = (SizeField){.unit = 1, .round = 1};
    if (!take_signed(at, -LARGEST_HEADER, -1, &field->offset) || !take(at, ":") ||
        !take_number(at, 1, 8, &field->width) || field->offset + (int)field->width > 0 ||
        !take_optional(at, "-", 0, 8 * (int)field->width - 1, &field->top))
        return false;
    if (take(at, "&~")) {
        unsigned mask = 0;
        if (!take_number(at, 1, 255, &mask) || !is_power_of_two(mask + 1))
            return false;
        field->shift = bit_width(mask);
        field->unit = mask + 1;
    } else if (!take_optional(at, ">>", 0, 63, &field->shift) ||
               !take_optional(at, "*", 1, 256, &field->unit)) {
        return false;
    }
    if (take(at, "log"))
        field->unit = 0;
    return take_optional(at, "^", 1, 256, &field->round) && is_power_of_two(field->round) &&
           take_optional(at, "+", 0, 2 * LARGEST_HEADER, &field->add);
}

static bool take_flag(const char **at, FlagField *flag)
{
    unsigned bit = 0;
    flag->set_means_free = take(at, "!");
    if (!take_signed(at, -LARGEST_HEADER, -1, &flag->offset) || !take(at, ".") ||
        !take_number(at, 0, 63, &bit))
        return false;
    flag->offset += (int)(bit / 8);
    flag->mask = 1U << bit % 8;
    return flag->offset < 0;
}

static bool take_link(const char **at, LinkField *field)
{
    *field = (LinkField){.unit = 1};
    if (!take_signed(at, -LARGEST_HEADER, LARGEST_HEADER, &field->offset) || !take(at, ":") ||
        !take_number(at, 2, 8, &field->width))
        return false;
    const bool has_encoding = take(at, ":");
    while (has_encoding && !take(at, ENCODINGS[field->encoding]))
        if (!ENCODINGS[++field->encoding])
            return false;
    int target = 0;
    const bool ok =
        (field->encoding == LINK_POINTER || take_optional(at, "*", 1, 256, &field->unit)) &&
        (!take(at, "@") || take_signed(at, -(1 << 20), 1 << 20, &target));
    field->target = target;
    return ok;
}

static const struct {
    const char *name, *example;
} KEYS[] = {
    {"header=", "16"},      {"size=", "-4:4&~7, or -8:8+8"}, {"used=", "-4.0, or !-8.0"},
    {"left-used=", "-4.1"}, {"footer=", "4, or 4:free"},     {"next=", "0:8, or 0:4:offset@-4"},
    {"prev=", "8:8"},
};

enum { KEY_HEADER, KEY_SIZE, KEY_USED, KEY_LEFT_USED, KEY_FOOTER, KEY_NEXT, KEY_PREV };

static bool take_value(const char **at, size_t key, BlockFormat *format)
{
    switch (key) {
    case KEY_HEADER:
        return take_number(at, 1, LARGEST_HEADER, &format->header);
    case KEY_SIZE:
        return take_size(at, format);
    case KEY_USED:
    case KEY_LEFT_USED:
        return take_flag(at, key == KEY_USED ? &format->used : &format->left_used);
    case KEY_FOOTER:
        if (!take_number(at, 1, LARGEST_HEADER, &format->footer))
            return false;
        format->used_have_footers = !take(at, ":free");
        return true;
    default:
        return take_link(at, key == KEY_NEXT ? &format->next : &format->prev);
    }
}

bool block_format_parse(const char *words, BlockFormat *format, Error *error)
{
    format->origin = string_equals(words, "payloads") ? FORMAT_PAYLOADS : FORMAT_GIVEN;
    for (const char *at = words; format->origin == FORMAT_GIVEN && *(at += strspn(at, " ,"));) {
        const char *word = at;
        const int length = (int)min_u64(strcspn(word, " ,"), 80);
        size_t key = 0;
        while (key < COUNT_OF(KEYS) && !take(&at, KEYS[key].name))
            key++;
        if (key == COUNT_OF(KEYS))
            return FAIL(error,
                        "--layout: unknown field '%.*s'; there are size=, used=, left-used=, "
                        "header=, footer=, next= and prev=, or just payloads",
                        length, word);
        if (!take_value(&at, key, format) || (*at && !strchr(" ,", *at)))
            return FAIL(error, "--layout: cannot read '%.*s'; it should be like %s%s", length, word,
                        KEYS[key].name, KEYS[key].example);
    }
    if (format->prev.width && !format->next.width)
        return FAIL(error, "--layout: prev= needs next=");
    const int lowest = min_int(
        min_int(format->size.offset, format->used.offset),
        min_int(format->left_used.offset, min_int(format->next.offset, format->prev.offset)));
    format->header = (unsigned)max_int((int)format->header, -lowest);
    return true;
}

static void add_size(Text *text, const SizeField *field)
{
    text_addf(text, "size=%d:%u", field->offset, field->width);
    if (field->top)
        text_addf(text, "-%u", field->top);
    if (field->shift && field->shift <= 8 && field->unit == 1U << field->shift) {
        text_addf(text, "&~%u", field->unit - 1);
    } else {
        if (field->shift)
            text_addf(text, ">>%u", field->shift);
        if (field->unit != 1)
            field->unit ? text_addf(text, "*%u", field->unit) : text_add(text, "log");
    }
    if (field->round > 1)
        text_addf(text, "^%u", field->round);
    if (field->add)
        text_addf(text, "+%u", field->add);
}

static void add_flag(Text *text, const char *key, const FlagField *flag)
{
    if (flag->mask)
        text_addf(text, " %s=%s%d.%u", key, flag->set_means_free ? "!" : "", flag->offset,
                  lowest_bit(flag->mask));
}

static void add_link(Text *text, const char *key, const LinkField *field)
{
    if (!field->width)
        return;
    text_addf(text, " %s=%d:%u", key, field->offset, field->width);
    if (field->encoding != LINK_POINTER)
        text_addf(text, ":%s", ENCODINGS[field->encoding]);
    if (field->unit > 1)
        text_addf(text, "*%u", field->unit);
    if (field->target)
        text_addf(text, "@%" PRId64, field->target);
}

void block_format_add_words(Text *text, const BlockFormat *format)
{
    if (format->origin == FORMAT_PAYLOADS) {
        text_add(text, "payloads");
        return;
    }
    add_size(text, &format->size);
    if ((int)format->header != -format->size.offset)
        text_addf(text, " header=%u", format->header);
    add_flag(text, "used", &format->used);
    add_flag(text, "left-used", &format->left_used);
    if (format->footer)
        text_addf(text, " footer=%u%s", format->footer, format->used_have_footers ? "" : ":free");
    add_link(text, "next", &format->next);
    add_link(text, "prev", &format->prev);
}

void block_format_add_summary(Text *text, const BlockFormat *format)
{
    if (format->origin == FORMAT_PAYLOADS) {
        text_add(text, "payloads only");
        return;
    }
    text_addf(text, "%s · %u B header",
              !format->next.width       ? "no list found"
              : format->heads.count > 1 ? "segregated"
                                        : "explicit",
              format->header);
    if (format->footer)
        text_add(text, format->used_have_footers ? " · footers" : " · footers if free");
}
