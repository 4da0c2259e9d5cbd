/* Open addressing with linear probing, at most half full. */
#include "heapscope/base/map.h"

#include <string.h>

#include "heapscope/base/must.h"

enum { FIRST_BITS = 4 };

typedef struct {
    uint64_t tag; /* the key + 1, so that a zeroed slot is empty */
    uint64_t value;
} Slot;

static const Slot *slot_at(const Map *map, size_t place)
{
    return pool_read(map->slots, place * sizeof(Slot));
}

static void set_slot(Map *map, size_t place, Slot slot)
{
    *(Slot *)pool_edit(map->slots, place * sizeof(Slot), sizeof(Slot)) = slot;
}

static size_t wrap(const Map *map, size_t place)
{
    return place & (((size_t)1 << map->bits) - 1);
}

/* Fibonacci hashing, which spreads evenly spaced keys such as addresses well. */
static size_t home_of(const Map *map, uint64_t tag)
{
    return (size_t)(tag * UINT64_C(0x9E3779B97F4A7C15) >> (64 - map->bits));
}

/* Where the tag is, or else where it would go. */
static size_t place_of(const Map *map, uint64_t tag)
{
    size_t place = home_of(map, tag);
    while (slot_at(map, place)->tag != tag && slot_at(map, place)->tag != 0)
        place = wrap(map, place + 1);
    return place;
}

void map_init(Map *map, Pool *empty_pool)
{
    *map = (Map){.slots = empty_pool, .bits = FIRST_BITS};
    pool_extend(empty_pool, sizeof(Slot) << FIRST_BITS);
}

void map_prefetch(const Map *map, uint64_t key)
{
    PREFETCH(slot_at(map, home_of(map, key + 1)));
}

bool map_get(const Map *map, uint64_t key, uint64_t *value)
{
    const Slot *slot = slot_at(map, place_of(map, key + 1));
    if (slot->tag && value)
        *value = slot->value;
    return slot->tag != 0;
}

OUT_OF_LINE static void double_slots(Map *map)
{
    const size_t size = map->slots->size;
    Slot *old = memcpy(must_resize(NULL, size, 1), slot_at(map, 0), size);
    memset(pool_edit(map->slots, 0, size), 0, size);
    pool_extend(map->slots, size);
    map->bits++;
    for (size_t i = 0; i < size / sizeof(Slot); i++)
        if (old[i].tag)
            set_slot(map, place_of(map, old[i].tag), old[i]);
    free(old);
}

void map_put(Map *map, uint64_t key, uint64_t value)
{
    if (map->count >> (map->bits - 1))
        double_slots(map);
    const size_t place = place_of(map, key + 1);
    map->count += slot_at(map, place)->tag == 0;
    set_slot(map, place, (Slot){key + 1, value});
}

/* Empties a slot. Later entries that probed past it move up, so that they can still be found. */
static void close_gap(Map *map, size_t gap)
{
    for (size_t next = wrap(map, gap + 1); slot_at(map, next)->tag; next = wrap(map, next + 1)) {
        const size_t home = home_of(map, slot_at(map, next)->tag);
        if (wrap(map, next - home) >= wrap(map, next - gap)) {
            set_slot(map, gap, *slot_at(map, next));
            gap = next;
        }
    }
    set_slot(map, gap, (Slot){0});
}

bool map_take(Map *map, uint64_t key, uint64_t *value)
{
    const size_t place = place_of(map, key + 1);
    if (!slot_at(map, place)->tag)
        return false;
    if (value)
        *value = slot_at(map, place)->value;
    close_gap(map, place);
    map->count--;
    return true;
}
