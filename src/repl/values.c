/* Values, as print and x show them. */
#include <inttypes.h>
#include <string.h>

#include "expressions.h"

enum { LONGEST_STRING = 200 };

static void add_escaped(Text *text, unsigned char byte, char quote)
{
    static const char MEANINGS[] = "\n\t\r\\", LETTERS[] = "ntr\\";
    const char *meaning = byte ? strchr(MEANINGS, byte) : NULL;
    if (meaning || byte == (unsigned char)quote)
        text_addf(text, "\\%c", meaning ? LETTERS[meaning - MEANINGS] : quote);
    else if (byte < ' ' || byte > '~')
        text_addf(text, "\\%03o", byte);
    else
        text_addf(text, "%c", byte);
}

uint64_t string_add_markup(Text *text, const Scene *scene, uint64_t shown)
{
    uint64_t length = 0, byte = 1;
    Error past_the_heap;
    text_add(text, "\"");
    while (length < LONGEST_STRING && shown_read(scene, shown + length, 1, &byte, &past_the_heap) &&
           byte) {
        add_escaped(text, (unsigned char)byte, '"');
        length++;
    }
    text_add(text, byte ? "\"..." : "\"");
    return length + !byte;
}

static void add_literal(Text *text, const char *string)
{
    text_add(text, "\"");
    for (; *string; string++)
        add_escaped(text, (unsigned char)*string, '"');
    text_add(text, "\"");
}

static void add_pointer(Text *text, const Scene *scene, const Value *value)
{
    uint64_t byte;
    Error outside;
    if (value->origin == FROM_LITERAL || value->origin == FROM_STACK) {
        if (value_string(value))
            add_literal(text, value_string(value));
        else
            text_add(text, "outside the heap");
        return;
    }
    text_add(text, value_is_null(value) ? "NULL" : shown_label(scene, value->bits).text);
    if (!value_is_null(value) && type_is(type_target(value->type), TYPE_CHAR) &&
        shown_read(scene, value->bits, 1, &byte, &outside)) {
        text_add(text, " ");
        string_add_markup(text, scene, value->bits);
    }
}

/* With the fewest digits that read back as the same number. */
static void add_real(Text *text, const Value *value)
{
    Label digits = {""};
    for (int count = 6; count <= 17; count++) {
        digits = label_format("%.*g", count, value->real);
        if (value->real == (type_is(value->type, TYPE_FLOAT) ? strtof(digits.text, NULL)
                                                             : strtod(digits.text, NULL)))
            break;
    }
    text_add(text, digits.text);
}

static void add_binary(Text *text, uint64_t bits)
{
    for (unsigned place = bits ? bit_width(bits) : 1; place-- > 0;)
        text_add(text, bits >> place & 1 ? "1" : "0");
}

void value_add_markup(Text *text, const Scene *scene, const Value *value, char format)
{
    uint64_t size = sizeof(uint64_t);
    Error never;
    type_size(value->type, &size, &never);
    const uint64_t sign = UINT64_C(1) << (8 * size - 1) % 64;
    const uint64_t bits = value_encode(value) & (sign | (sign - 1));
    const bool is_address = value->origin == FROM_ZERO || value->origin == FROM_HEAP;
    const bool is_character = type_is(value->type, TYPE_CHAR) || type_is(value->type, TYPE_UCHAR);
    if (value->type.depth && (!format || !is_address)) {
        add_pointer(text, scene, value);
    } else if (type_is_floating(value->type) && !format) {
        add_real(text, value);
    } else if (format == 'c' || (!format && is_character)) {
        text_addf(text, "%d '", format ? (signed char)bits : (int)value->bits);
        add_escaped(text, (unsigned char)bits, '\'');
        text_add(text, "'");
    } else if (format == 'x' || format == 'o') {
        text_addf(text, format == 'x' ? "0x%" PRIx64 : "%#" PRIo64, bits);
    } else if (format == 't') {
        add_binary(text, bits);
    } else if (format == 'a') {
        text_add(text, shown_label(scene, bits).text);
    } else if (format == 'd' ? bits & sign : !format && value_is_negative(value)) {
        text_addf(text, "-%" PRIu64, (0 - bits) & (sign | (sign - 1)));
    } else {
        text_add_number(text, bits);
    }
}
