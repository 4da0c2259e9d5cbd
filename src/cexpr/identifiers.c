#include "heapscope/cexpr/identifiers.h"

#include <string.h>

#include "heapscope/base/array.h"
#include "heapscope/base/map.h"
#include "heapscope/base/must.h"
#include "heapscope/base/text.h"

/* Entries are numbered from 1, so that 0 ends a chain. */
typedef struct {
    Identifier identifier;
    char *text;
    size_t time;
    uint64_t older; /* the next with the same key */
} Entry;

struct Identifiers {
    ARRAY(Entry) entries;
    size_t time;
    Map newest; /* by key */
    Pool slots;
};

/* A hash, whose lowest bit keeps macros apart. */
static uint64_t key_of(const char *name, bool is_macro)
{
    uint64_t hash = 0;
    for (; *name; name++)
        hash = hash * 131 + (unsigned char)*name;
    return (hash * 2 + is_macro) & INT64_MAX;
}

static uint64_t key_of_identifier(const Identifier *identifier)
{
    return key_of(identifier->name.text,
                  identifier->kind == IDENTIFIER_MACRO || identifier->kind == IDENTIFIER_NO_MACRO);
}

Identifiers *identifiers_new(void)
{
    Identifiers *identifiers = must_alloc(1, sizeof *identifiers);
    map_init(&identifiers->newest, &identifiers->slots);
    return identifiers;
}

void identifiers_free(Identifiers *identifiers)
{
    if (!identifiers)
        return;
    identifiers_set_time(identifiers, 0);
    ARRAY_FREE(identifiers->entries);
    pool_free(&identifiers->slots);
    free(identifiers);
}

static const Identifier *find(const Identifiers *identifiers, const char *name, bool is_macro)
{
    uint64_t number = 0;
    if (identifiers)
        map_get(&identifiers->newest, key_of(name, is_macro), &number);
    while (number) {
        const Entry *entry = &identifiers->entries.items[number - 1];
        if (string_equals(entry->identifier.name.text, name))
            return entry->identifier.kind == IDENTIFIER_NO_MACRO ? NULL : &entry->identifier;
        number = entry->older;
    }
    return NULL;
}

const Identifier *identifiers_find(const Identifiers *identifiers, const char *name)
{
    return find(identifiers, name, false);
}

const Identifier *identifiers_find_macro(const Identifiers *identifiers, const char *name)
{
    return find(identifiers, name, true);
}

void identifiers_add(Identifiers *identifiers, const Identifier *identifier)
{
    Entry entry = {.identifier = *identifier, .time = identifiers->time};
    map_get(&identifiers->newest, key_of_identifier(identifier), &entry.older);
    if (identifier->value.text) {
        entry.text = must_alloc(identifier->value.text_size, 1);
        entry.identifier.value.text =
            memcpy(entry.text, identifier->value.text, identifier->value.text_size);
    }
    ARRAY_PUSH(identifiers->entries, entry);
    map_put(&identifiers->newest, key_of_identifier(identifier), identifiers->entries.count);
}

void identifiers_set_time(Identifiers *identifiers, size_t time)
{
    identifiers->time = time;
    for (; identifiers_recent(identifiers, 0); identifiers->entries.count--) {
        Entry *entry = &identifiers->entries.items[identifiers->entries.count - 1];
        map_put(&identifiers->newest, key_of_identifier(&entry->identifier), entry->older);
        free(entry->text);
    }
}

const Identifier *identifiers_recent(const Identifiers *identifiers, size_t index)
{
    if (index >= identifiers->entries.count)
        return NULL;
    const Entry *entry = &identifiers->entries.items[identifiers->entries.count - 1 - index];
    return entry->time >= identifiers->time ? &entry->identifier : NULL;
}

const Identifier *identifiers_next(const Identifiers *identifiers, size_t *place)
{
    while (*place < identifiers->entries.count) {
        const Identifier *each = &identifiers->entries.items[(*place)++].identifier;
        if (each == find(identifiers, each->name.text, each->kind == IDENTIFIER_MACRO))
            return each;
    }
    return NULL;
}
