#include "heapscope/trace/names.h"

#include <string.h>

#include "heapscope/base/random.h"
#include "heapscope/base/text.h"

/* A key with this bit is an offset into `spellings`. The rare number that has it is kept as a word.
 */
#define SPELLED (UINT64_C(1) << 63)

enum { FIRST_SLOTS = 64, ALWAYS_DENSE = 4096, DENSE_SPREAD = 4 };

/* A name in the one form that it is compared in. */
typedef struct {
    const char *word; /* NULL for a number */
    uint64_t number;
} Key;

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

#define IDENTIFIER_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789"

/* Each of these returns what follows, or NULL. */

static const char *skip_identifier(const char *text)
{
    const size_t length = strspn(text, IDENTIFIER_CHARACTERS);
    return length > 0 && !is_digit(*text) ? text + length : NULL;
}

static const char *skip_selector(const char *text)
{
    if (*text == '.')
        return skip_identifier(text + 1);
    if (string_starts_with(text, "->"))
        return skip_identifier(text + 2);
    if (*text != '[')
        return NULL;
    const size_t length = strspn(text + 1, IDENTIFIER_CHARACTERS "+-*.>");
    return length > 0 && text[1 + length] == ']' ? text + length + 2 : NULL;
}

static bool is_spelled_as_word(const char *word)
{
    const char *rest = skip_identifier(word + strspn(word, "*"));
    while (rest && *rest && *rest != '#')
        rest = skip_selector(rest);
    return rest && (!*rest || (rest[1] && !rest[1 + strspn(rest + 1, "0123456789")]));
}

bool names_is_word(const char *word)
{
    return is_spelled_as_word(word) && strlen(word) <= NAME_MAX_LENGTH &&
           !string_equals(word, "NULL");
}

/* Digits alone: 4K is a size, but no name. */
static bool is_whole_number(const char *word)
{
    if (word[0] == '0' && (word[1] == 'x' || word[1] == 'X'))
        return word[2] && !word[2 + strspn(word + 2, "0123456789abcdefABCDEF")];
    return *word && !word[strspn(word, "0123456789")];
}

/* The key may point into `spelling`. */
static Key key_of_number(uint64_t number, Label *spelling)
{
    if (!(number & SPELLED))
        return (Key){.number = number};
    *spelling = number_digits(number);
    return (Key){.word = spelling->text};
}

static Key key_of_name(const Names *names, NameId name)
{
    const uint64_t key = names->keys.items[name];
    return key & SPELLED ? (Key){.word = names->spellings.items + (key & ~SPELLED)}
                         : (Key){.number = key};
}

static bool keys_equal(Key a, Key b)
{
    return a.word && b.word ? string_equals(a.word, b.word)
                            : !a.word && !b.word && a.number == b.number;
}

static uint64_t hash_key(Key key)
{
    Random mixer = {key.number};
    for (const char *letter = key.word; letter && *letter; letter++)
        mixer.state = mixer.state * 131 + (unsigned char)*letter;
    return random_next(&mixer);
}

/* The slot that holds `key`, or the gap where it belongs. */
static NameId *slot_for(const Names *names, Key key)
{
    const size_t mask = names->slot_count - 1;
    size_t at = (size_t)hash_key(key) & mask;
    while (names->slots[at] != NULL_NAME && !keys_equal(key_of_name(names, names->slots[at]), key))
        at = (at + 1) & mask;
    return &names->slots[at];
}

static NameId find_by_number(const Names *names, uint64_t number)
{
    return number < names->by_number.count ? names->by_number.items[number] : NULL_NAME;
}

/* A number that was sparse when it first came stays in the hash table, so both are asked. */
static NameId find_key(const Names *names, Key key)
{
    const NameId name = key.word ? NULL_NAME : find_by_number(names, key.number);
    return name == NULL_NAME && names->slots ? *slot_for(names, key) : name;
}

static void fill_with_gaps(NameId *table, size_t from, size_t to)
{
    for (size_t i = from; i < to; i++)
        table[i] = NULL_NAME;
}

static bool double_slots(Names *names)
{
    NameId *const old = names->slots;
    const size_t old_count = names->slot_count, count = old ? 2 * old_count : FIRST_SLOTS;
    NameId *const slots = calloc(count, sizeof *slots);
    if (!slots)
        return false;
    fill_with_gaps(slots, 0, count);
    names->slots = slots;
    names->slot_count = count;
    for (size_t i = 0; old && i < old_count; i++)
        if (old[i] != NULL_NAME)
            *slot_for(names, key_of_name(names, old[i])) = old[i];
    free(old);
    return true;
}

static NameId *claim_hashed(Names *names, Key key)
{
    if (2 * names->slots_used >= names->slot_count && !double_slots(names))
        return NULL;
    names->slots_used++;
    return slot_for(names, key);
}

static NameId *claim_by_number(Names *names, size_t number)
{
    if (number >= names->by_number.count) {
        if (!ARRAY_TRY_RESERVE(names->by_number, number + 1))
            return NULL;
        fill_with_gaps(names->by_number.items, names->by_number.count, number + 1);
        names->by_number.count = number + 1;
    }
    return &names->by_number.items[number];
}

/* The table by number grows with the count of names, never with the size of one id. */
static bool is_dense(const Names *names, Key key)
{
    return !key.word && key.number < ALWAYS_DENSE + DENSE_SPREAD * (uint64_t)names->keys.count;
}

static bool add_key(Names *names, Key key, NameId *name)
{
    const size_t spelled_at = names->spellings.count, length = key.word ? strlen(key.word) + 1 : 0;
    if (names->keys.count == NULL_NAME || !ARRAY_TRY_RESERVE(names->keys, names->keys.count + 1) ||
        !ARRAY_TRY_RESERVE(names->spellings, spelled_at + length))
        return false;
    NameId *const place = is_dense(names, key) ? claim_by_number(names, (size_t)key.number)
                                               : claim_hashed(names, key);
    if (!place)
        return false;
    if (key.word)
        memcpy(names->spellings.items + spelled_at, key.word, length);
    names->spellings.count += length;
    *name = *place = (NameId)names->keys.count;
    names->keys.items[names->keys.count++] = key.word ? SPELLED | spelled_at : key.number;
    return true;
}

static bool intern_key(Names *names, Key key, NameId *name, Error *error)
{
    *name = find_key(names, key);
    return *name != NULL_NAME || add_key(names, key, name) ||
           FAIL(error, "out of memory after %s", number_of(names->keys.count, "name").text);
}

static bool parse_key(const char *word, Label *spelling, Key *key, Error *error)
{
    if (is_whole_number(word)) {
        uint64_t number;
        if (!number_parse(word, "id", &number, error))
            return false;
        *key = key_of_number(number, spelling);
        return true;
    }
    if (!is_spelled_as_word(word))
        return FAIL(error, "expected a whole number or a word such as p2 for the name, not '%.60s'",
                    word);
    if (strlen(word) > NAME_MAX_LENGTH)
        return FAIL(error, "the name '%.*s...' is longer than %d characters", NAME_MAX_LENGTH, word,
                    NAME_MAX_LENGTH);
    *key = (Key){.word = word};
    return true;
}

bool names_intern(Names *names, const char *word, NameId *name, Error *error)
{
    Label spelling;
    Key key;
    *name = NULL_NAME;
    return string_equals(word, "NULL") ||
           (parse_key(word, &spelling, &key, error) && intern_key(names, key, name, error));
}

bool names_intern_number(Names *names, uint64_t number, NameId *name, Error *error)
{
    Label spelling;
    *name = find_by_number(names, number);
    return *name != NULL_NAME || intern_key(names, key_of_number(number, &spelling), name, error);
}

bool names_find_number(const Names *names, uint64_t number, NameId *name)
{
    Label spelling;
    *name = find_key(names, key_of_number(number, &spelling));
    return *name != NULL_NAME;
}

bool names_find(const Names *names, const char *word, NameId *name)
{
    Label spelling;
    Key key;
    Error ignored;
    *name = parse_key(word, &spelling, &key, &ignored) ? find_key(names, key) : NULL_NAME;
    return *name != NULL_NAME || string_equals(word, "NULL");
}

Label names_label(const Names *names, NameId name)
{
    if (name == NULL_NAME)
        return (Label){"NULL"};
    const Key key = key_of_name(names, name);
    return key.word ? label_format("%s", key.word) : number_digits(key.number);
}

uint32_t names_count(const Names *names)
{
    return (uint32_t)names->keys.count;
}

void names_free(Names *names)
{
    free(names->keys.items);
    free(names->spellings.items);
    free(names->by_number.items);
    free(names->slots);
    *names = (Names){0};
}

Label names_stock(uint32_t number)
{
    return number < 26 ? label_format("%c", 'a' + number)
                       : label_format("p%u", (unsigned)number - 25);
}

bool names_are_numbers(const Names *names)
{
    return names_count(names) && is_digit(names_label(names, 0).text[0]);
}
