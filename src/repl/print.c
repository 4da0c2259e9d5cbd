/* print and x, as gdb has them. */
#include <inttypes.h>
#include <string.h>

#include "expressions.h"
#include "heapscope/repl/commands.h"

#define FORMATS "xduotca"
#define SIZES "bhwg"

enum { MOST_ELEMENTS = 200, MOST_EXAMINED = 4096, ROW_WIDTH = 68 };

/* "/8gx" */
typedef struct {
    uint64_t count;
    char format;
    unsigned size; /* 0 if none is given */
} Format;

/* Moves `*rest` past it, if it is there. */
static bool read_format(const char **rest, const char *formats, Format *format, Error *error)
{
    *format = (Format){.count = 1};
    if (**rest != '/')
        return true;
    const char *at = *rest + 1;
    const size_t digits = strspn(at, "0123456789");
    if (digits)
        format->count = digits > 9 ? UINT64_MAX : strtoull(at, NULL, 10);
    if (!format->count || format->count > MOST_EXAMINED)
        return FAIL(error, "the count must be from 1 to %d", MOST_EXAMINED);
    for (at += digits; *at && !strchr(" \t", *at); at++)
        if (strchr(SIZES, *at))
            format->size = 1U << (strchr(SIZES, *at) - SIZES);
        else if (strchr(formats, *at))
            format->format = *at;
        else
            return FAIL(
                error, "after the /, expected a format, one of %s, and for x a size, one of " SIZES,
                formats);
    *rest = at + strspn(at, " \t");
    return true;
}

/* `budget` is how many more elements may be shown. */
static bool add_object(Text *text, Parser *parser, Value value, char format, int *budget)
{
    const Scene *scene = parser->scope.context;
    uint64_t stride;
    if (!type_is_array(value.type) || value.origin == FROM_LITERAL || value.origin == FROM_STACK) {
        if (!parser_load(parser, &value) ||
            (value.origin == FROM_NAME && !parser_locate(parser, &value)))
            return false;
        value_add_markup(text, scene, &value, format);
        --*budget;
        return true;
    }
    const uint64_t length = value.type.lengths[value.type.depth - 1];
    value.type = type_target(value.type);
    if (!type_size(value.type, &stride, parser->error) || !parser_locate(parser, &value))
        return false;
    uint64_t shown = 0;
    for (; shown<length && * budget> 0; shown++, value.bits += stride) {
        text_add(text, shown ? ", " : "{");
        if (!add_object(text, parser, value, format, budget))
            return false;
    }
    text_add(text, shown < length ? ", ...}" : "}");
    return true;
}

/* C would read these bytes without a word, and that is the bug. */
static void add_caution(Text *text, Parser *parser, Value value)
{
    const Scene *scene = parser->scope.context;
    Address address;
    uint64_t size;
    if (value.origin == FROM_NAME &&
        pointer_named(scene, value.name.text).state == POINTER_DANGLING)
        text_addf(text, IN_WARM "%s is dangling: its block was freed.\n", value.name.text);
    if (!value.is_object || !parser_locate(parser, &value) ||
        !type_size(value.type, &size, parser->error) ||
        !shown_place(scene, value.bits, size, &address, parser->error))
        return;
    Part part = part_at(scene, address);
    if (part.kind == PART_PAYLOAD && part.end < address + size)
        part = part_at(scene, part.end);
    if (part.kind != PART_PAYLOAD) {
        text_add(text, IN_WARM "This reads ");
        part_add_name(text, scene, part);
        text_add(text, ".\n");
    }
}

/* "*p@4" is the array of 4 that starts at *p. */
static bool read_repeat(Parser *parser, const char *text, Value *value)
{
    Parser second;
    Value count;
    const bool is_read = parser_open(&second, text, parser->scope, parser->error) &&
                         parser_expression(&second, &count) && parser_expect_end(&second);
    parser_close(&second);
    if (!is_read)
        return false;
    if (!value->is_object || !type_is_integer(count.type) || !count.bits ||
        value_is_negative(&count))
        return FAIL(parser->error, "@ takes something in the heap and a count, as in *p@4");
    return type_derive(&value->type, count.bits, parser->error);
}

static const char *find_repeat(const char *text)
{
    Token token = token_first(text);
    while (token.kind != TOKEN_END && !token_is(token, "@"))
        token = token_after(token);
    return token.start;
}

static bool add_printed(Text *text, Parser *parser, const char *typed, char format)
{
    const char *repeat = find_repeat(typed);
    Value value = {.type = type_pointer_to(TYPE_VOID), .origin = FROM_NAME};
    int budget = MOST_ELEMENTS;
    /* A recorded program's names, such as list->next or node#2, are not to be evaluated. */
    if (token_after(token_first(typed)).kind != TOKEN_END &&
        pointer_named(parser->scope.context, typed).state != POINTER_UNSET)
        value.name = label_format("%s", typed);
    else if (!parser_operand(parser, &value) || !parser_expect_end(parser) ||
             (*repeat && !read_repeat(parser, repeat + 1, &value)))
        return false;
    text_add_safely(text, typed);
    text_addf(text, " = " IN_DIM "(%s) " IN_BOLD, type_label(value.type).text);
    if (!add_object(text, parser, value, format, &budget))
        return false;
    text_add(text, "\n");
    add_caution(text, parser, value);
    return true;
}

bool run_print(Session *session, const Call *call, Error *error)
{
    const char *typed = call->rest;
    Format format;
    if (!read_format(&typed, FORMATS, &format, error))
        return false;
    if (format.count != 1 || format.size)
        return FAIL(error, "print takes a format only, as in print/x. For several, print *p@4.");
    Text expression = {0}, line = {0};
    Parser parser;
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    text_add_bytes(&expression, typed, (size_t)(find_repeat(typed) - typed));
    const bool is_printed =
        parser_open(&parser, text_string(&expression), scope_of(&scene), error) &&
        add_printed(&line, &parser, typed, format.format);
    if (is_printed)
        markup_add_wrapped(&session->output, text_string(&line), session->front.display.width);
    parser_close(&parser);
    scene_free(&scene);
    text_free(&expression);
    text_free(&line);
    return is_printed;
}

static void add_word(Text *text, const Scene *scene, uint64_t word, Format format)
{
    static const BasicType BY_SIZE[] = {
        [1] = TYPE_UCHAR, [2] = TYPE_USHORT, [4] = TYPE_UINT, [8] = TYPE_ULONG};
    const bool is_real = format.format == 'f';
    const BasicType real = format.size == 4 ? TYPE_FLOAT : TYPE_DOUBLE;
    const Value value = value_decode(type_basic(is_real ? real : BY_SIZE[format.size]), word);
    if (format.format == 'x')
        text_addf(text, "0x%0*" PRIx64, 2 * (int)format.size, word);
    else if (format.format == 't')
        for (unsigned place = 8 * format.size; place-- > 0;)
            text_add(text, word >> place & 1 ? "1" : "0");
    else
        value_add_markup(text, scene, &value, (char)(is_real ? 0 : format.format));
}

static void add_words(Text *text, const Scene *scene, uint64_t shown, Format format)
{
    Words cells = {0};
    int width = 0;
    for (uint64_t i = 0, word; i < format.count; i++) {
        Text cell = {0};
        Error never;
        if (shown_read(scene, shown + i * format.size, format.size, &word, &never))
            add_word(&cell, scene, word, format);
        width = max_int(width, (int)cell.length);
        words_add(&cells, text_string(&cell));
        text_free(&cell);
    }
    size_t in_row = format.size == 1 ? 8 : 16 / format.size;
    while (in_row > 1 && (int)in_row * (width + 2) > ROW_WIDTH)
        in_row /= 2;
    for (size_t i = 0; i < cells.count; i++) {
        if (i % in_row == 0)
            text_addf(text, "%s" IN_DIM "%s:" IN_PLAIN, i ? "\n" : "",
                      shown_label(scene, shown + i * format.size).text);
        text_addf(text, "  %*s", width, cells.items[i]);
    }
    text_add(text, "\n");
    words_free(&cells);
}

static void add_strings(Text *text, const Scene *scene, uint64_t shown, uint64_t count)
{
    Address address;
    Error past_the_heap;
    for (; count > 0 && shown_place(scene, shown, 1, &address, &past_the_heap); count--) {
        text_addf(text, IN_DIM "%s:  " IN_PLAIN, shown_label(scene, shown).text);
        shown += string_add_markup(text, scene, shown);
        text_add(text, "\n");
    }
}

static bool examine(Text *text, const Scene *scene, const char *typed, Format format, Error *error)
{
    uint64_t shown;
    Address address;
    if (!shown_evaluate(scene, typed, &shown, error) ||
        !shown_place(scene, shown, format.size, &address, error))
        return false;
    const uint64_t room = (scene->stats.heap_size - address) / format.size;
    if (format.format == 's') {
        add_strings(text, scene, shown, format.count);
        return true;
    }
    add_words(text, scene, shown,
              (Format){min_u64(format.count, room), format.format, format.size});
    if (room < format.count)
        text_add(text, "The heap ends there.\n");
    return true;
}

bool run_examine(Session *session, const Call *call, Error *error)
{
    const char *typed = call->rest;
    Format format;
    if (!read_format(&typed, FORMATS "fs", &format, error))
        return false;
    if (!format.format)
        format.format = 'x';
    if (!format.size)
        format.size = strchr("cs", format.format) ? 1 : strchr("af", format.format) ? 8 : 4;
    if (format.format == 'f' ? format.size < 4 : format.size > 1 && strchr("cs", format.format))
        return FAIL(error, "the format %c does not take that size", format.format);
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    const bool is_shown = examine(&session->output, &scene, typed, format, error);
    scene_free(&scene);
    return is_shown;
}
