/* The requests that a statement makes. */
#include <string.h>

#include "heapscope/base/must.h"
#include "statement_reader.h"

void statement_emit(StatementReader *reader, Request request, const Detail *detail)
{
    if (!reader->requests)
        return;
    StatementRequest made = {request, detail ? *detail : (Detail){0}};
    made.detail.continues = reader->requests->count > 0;
    made.request.detail = made.detail.continues || request.kind == REQUEST_CALLOC ||
                          request.kind == REQUEST_WRITE || request.kind == REQUEST_ASSIGN ||
                          (request.kind == REQUEST_REALLOC && made.detail.source != request.name);
    reader->needs_text |= made.detail.continues || request.kind == REQUEST_WRITE ||
                          request.kind == REQUEST_ASSIGN || request.kind == REQUEST_DECLARE;
    ARRAY_PUSH(*reader->requests, made);
}

bool statement_intern(StatementReader *reader, const char *word, NameId *name)
{
    *name = NULL_NAME;
    return !reader->requests ||
           names_intern(&reader->trace->names, word, name, reader->parser.error);
}

/* A request speaks of a place as a pointer's name and an offset. */
static bool name_of(StatementReader *reader, const Value *pointer, NameId *name)
{
    Error *error = reader->parser.error;
    if (pointer->origin == FROM_NAME)
        return statement_intern(reader, pointer->name.text, name);
    if (!pointer->type.depth && !pointer->is_object)
        return FAIL(error, "expected a pointer, not %s", type_label(pointer->type).text);
    if (pointer->origin == FROM_ZERO && !pointer->bits)
        return FAIL(error, "writing through NULL is undefined");
    if (pointer->origin == FROM_ZERO)
        return FAIL(error, "an address differs from one design to the next, so a statement cannot "
                           "use one. Count from a pointer, as in (char *)p + 8.");
    return FAIL(error,
                "%s is not in the heap, and only the heap can be pointed into or written "
                "here. To copy text there, use strcpy or strdup.",
                value_outside_name(pointer));
}

bool statement_emit_write(StatementReader *reader, const Value *where, const char *bytes,
                          char filler, uint64_t size)
{
    Request request = {.kind = REQUEST_WRITE, .size = size};
    Detail detail = {.offset = (int64_t)where->bits};
    if (!name_of(reader, where, &request.name))
        return false;
    if (size > WRITE_MAX_BYTES)
        return FAIL(reader->parser.error, "one statement can write at most %s, not %s",
                    number_bytes(WRITE_MAX_BYTES).text, number_of(size, "byte").text);
    if (!reader->requests || !size)
        return true;
    detail.bytes = must_alloc((size_t)size + 1, 1);
    if (bytes)
        memcpy(detail.bytes, bytes, (size_t)size);
    else
        memset(detail.bytes, filler, (size_t)size);
    statement_emit(reader, request, &detail);
    return true;
}

bool statement_emit_store(StatementReader *reader, const Value *object, Value value)
{
    Request request = {.kind = REQUEST_WRITE};
    if (!type_size(value.type, &request.size, reader->parser.error))
        return false;
    if (value.origin == FROM_ZERO) {
        char bytes[sizeof(uint64_t)];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (char)(value_encode(&value) >> 8 * i);
        return statement_emit_write(reader, object, bytes, 0, request.size);
    }
    Detail detail = {
        .offset = (int64_t)object->bits, .stores_pointer = true, .addend = (int64_t)value.bits};
    if (!name_of(reader, object, &request.name) || !name_of(reader, &value, &detail.source))
        return false;
    statement_emit(reader, request, &detail);
    return true;
}

bool statement_emit_assign(StatementReader *reader, const char *name, const Value *pointer)
{
    Request request = {.kind = REQUEST_ASSIGN};
    Detail detail = {.source = NULL_NAME, .offset = (int64_t)pointer->bits};
    if ((!value_is_null(pointer) && !name_of(reader, pointer, &detail.source)) ||
        !statement_intern(reader, name, &request.name))
        return false;
    statement_emit(reader, request, &detail);
    return true;
}
