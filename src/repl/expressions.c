#include "expressions.h"

#include "heapscope/trace/statement.h"

Label shown_label(const Scene *scene, uint64_t shown)
{
    return settings_address(scene->settings, shown - scene->settings->base);
}

bool shown_place(const Scene *scene, uint64_t shown, uint64_t size, Address *address, Error *error)
{
    const uint64_t base = scene->settings->base, heap_size = scene->stats.heap_size;
    *address = shown - base;
    if (shown < base)
        return FAIL(error, "%s is outside the heap, which starts at %s",
                    shown_label(scene, shown).text, scene_address(scene, 0).text);
    return (*address <= heap_size && size <= heap_size - *address) ||
           FAIL(error, "%s %s outside the heap, which ends at %s", shown_label(scene, shown).text,
                *address < heap_size ? "reaches" : "is", scene_address(scene, heap_size).text);
}

bool shown_read(const Scene *scene, uint64_t shown, unsigned size, uint64_t *word, Error *error)
{
    Address address;
    if (!shown_place(scene, shown, size, &address, error))
        return false;
    *word = scene_load(scene, address, size);
    return true;
}

Pointer pointer_named(const Scene *scene, const char *name)
{
    NameId found;
    return names_find(&scene->trace->names, name, &found) ? scene_pointer(scene, found)
                                                          : (Pointer){.state = POINTER_UNSET};
}

bool pointer_locate(const Scene *scene, Value *pointer, Error *error)
{
    const Pointer held = pointer_named(scene, pointer->name.text);
    if (held.state == POINTER_UNSET)
        return FAIL(error, "%s has not been given a value", pointer->name.text);
    if (held.state == POINTER_NULL && pointer->bits)
        return FAIL(error, "%s is NULL, and arithmetic on NULL is undefined", pointer->name.text);
    pointer->origin = held.state == POINTER_NULL ? FROM_ZERO : FROM_HEAP;
    pointer->bits += held.state == POINTER_NULL ? 0 : scene->settings->base + held.address;
    return true;
}

static bool is_pointer(const void *scene, const char *name)
{
    return pointer_named(scene, name).state != POINTER_UNSET;
}

static bool locate(const void *scene, Value *pointer, Error *error)
{
    return pointer_locate(scene, pointer, error);
}

static bool read_word(const void *scene, uint64_t shown, unsigned size, uint64_t *word,
                      Error *error)
{
    return shown_read(scene, shown, size, word, error);
}

Scope scope_of(const Scene *scene)
{
    /* Only the trace's cache of declarations changes. */
    Trace *trace = (Trace *)scene->trace;
    return (Scope){statement_identifiers(trace, (size_t)scene->stats.requests), scene, is_pointer,
                   locate, read_word};
}

bool shown_evaluate(const Scene *scene, const char *text, uint64_t *shown, Error *error)
{
    Value value = {.type = type_pointer_to(TYPE_VOID), .origin = FROM_NAME};
    Parser parser;
    bool is_read;
    if (names_is_word(text) && is_pointer(scene, text)) {
        value.name = label_format("%s", text);
        is_read = pointer_locate(scene, &value, error);
    } else {
        is_read = parser_open(&parser, text, scope_of(scene), error) &&
                  parser_expression(&parser, &value) && parser_expect_end(&parser) &&
                  parser_locate(&parser, &value);
        parser_close(&parser);
    }
    if (!is_read)
        return false;
    *shown = value.bits;
    if (value.type.depth && value_is_null(&value))
        return FAIL(error, "%.60s is NULL, and points to no block", text);
    return !type_is_floating(value.type) || FAIL(error, "an address is a whole number");
}
