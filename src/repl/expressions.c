#include "expressions.h"

#include "heapscope/repl/commands.h"
#include "heapscope/scene/naming.h"
#include "heapscope/trace/statement.h"

static uint64_t base_of(const Session *session)
{
    return timeline_settings(&session->timeline)->base;
}

Label session_address_label(const Session *session, uint64_t shown)
{
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    const Label label = scene_address(&scene, shown - base_of(session));
    scene_free(&scene);
    return label;
}

bool session_place(const Session *session, uint64_t shown, uint64_t size, Address *address,
                   Error *error)
{
    const uint64_t base = base_of(session),
                   heap_size = timeline_stats(&session->timeline).heap_size;
    *address = shown - base;
    if (shown >= base && *address <= heap_size && size <= heap_size - *address)
        return true;
    return FAIL(
        error, "%s %s outside the heap, which %s at %s", session_address_label(session, shown).text,
        shown >= base && *address < heap_size ? "reaches" : "is", shown < base ? "starts" : "ends",
        session_address_label(session, shown < base ? base : base + heap_size).text);
}

bool session_has_pointer(const void *session, const char *name)
{
    NameId found;
    return session_find_name(session, name, &found);
}

bool session_locate(const void *session, Value *pointer, Error *error)
{
    NameId name;
    if (!session_find_name(session, pointer->name.text, &name))
        return FAIL(error, "%s has not been given a value", pointer->name.text);
    const Pointer held = timeline_pointer(&((const Session *)session)->timeline, name);
    if (held.state == POINTER_NULL && pointer->bits)
        return FAIL(error, "%s is NULL, and arithmetic on NULL is undefined", pointer->name.text);
    pointer->origin = held.state == POINTER_NULL ? FROM_ZERO : FROM_HEAP;
    pointer->bits += held.state == POINTER_NULL ? 0 : base_of(session) + held.address;
    return true;
}

bool session_read(const void *session, uint64_t shown, unsigned size, uint64_t *word, Error *error)
{
    Address address;
    if (!session_place(session, shown, size, &address, error))
        return false;
    Scene scene = scene_of(((const Session *)session)->timeline.main, NO_BLOCK);
    *word = scene_load(&scene, address, size);
    scene_free(&scene);
    return true;
}

Scope session_scope(const Session *session)
{
    /* Only the trace's cache of declarations changes. */
    Trace *trace = (Trace *)&session->timeline.trace;
    return (Scope){statement_identifiers(trace, (size_t)timeline_position(&session->timeline)),
                   session, session_has_pointer, session_locate, session_read};
}

bool session_evaluate_address(const Session *session, const char *text, uint64_t *shown,
                              Error *error)
{
    Value value = {.type = type_pointer_to(TYPE_VOID), .origin = FROM_NAME};
    Parser parser;
    bool is_read;
    if (names_is_word(text) && session_has_pointer(session, text)) {
        value.name = label_format("%s", text);
        is_read = session_locate(session, &value, error);
    } else {
        is_read = parser_open(&parser, text, session_scope(session), error) &&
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
