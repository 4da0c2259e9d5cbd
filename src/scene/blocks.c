/* Which blocks lie where, and whose they are. The answers are the same for every allocator. */
#include "heapscope/scene/source.h"

OwnedBlock scene_block_at(const Scene *scene, Address address)
{
    return block_table_find(scene->table, address);
}

Block scene_nth_block(const Scene *scene, uint64_t rank)
{
    return block_table_nth(scene->table, rank);
}

uint64_t scene_free_between(const Scene *scene, Address from, Address to)
{
    return block_table_free_before(scene->table, to) - block_table_free_before(scene->table, from);
}

uint64_t scene_payload_between(const Scene *scene, Address from, Address to)
{
    /* A frame has time to visit this many blocks. */
    enum { MOST_VISITED = 1 << 16, SAMPLE = 8 };
    const bool is_sampled = scene->block_count > MOST_VISITED;
    uint64_t payload = 0, others = 0, looked_at = 0; /* `others` is all that is not free */
    BlockWalk walk = block_walk_from(scene->table, from);
    for (OwnedBlock owned; block_walk_next(&walk, &owned) && owned.block.address < to;) {
        if (owned.block.state == BLOCK_FREE)
            continue;
        if (is_sampled && looked_at++ == SAMPLE)
            return (uint64_t)(ratio_of(payload, others) *
                              (double)(to - from - scene_free_between(scene, from, to)));
        const Address start = scene_payload_of(scene, owned.block.address);
        payload +=
            minus_or_zero(min_u64(start + scene_requested(scene, owned), to), max_u64(start, from));
        others += min_u64(block_end(owned.block), to) - max_u64(owned.block.address, from);
    }
    return payload;
}

void scene_count_free_sizes(const Scene *scene, uint64_t counts[65])
{
    const Tree *tree = &scene->table->tree;
    Cursor cursor = {0};
    for (const Entry *entry = tree_first(tree, &cursor, 1); entry;
         entry = tree_next(tree, &cursor, 1))
        counts[bit_width(entry->weight - 1)]++;
}

const Request *scene_origin(const Scene *scene, OwnedBlock owned)
{
    return owned.owner < scene->trace->requests.count ? &scene->trace->requests.items[owned.owner]
                                                      : NULL;
}

NameId scene_owner_name(const Scene *scene, OwnedBlock owned)
{
    return owner_name(scene->trace, owned.owner);
}

Label scene_name(const Scene *scene, OwnedBlock owned)
{
    const NameId name = owner_name(scene->trace, owned.owner);
    if (name != NULL_NAME || scene_origin(scene, owned))
        return names_label(&scene->trace->names, name);
    return owned.owner == NO_OWNER       ? (Label){"?"}
           : scene_is_wall(scene, owned) ? (Label){"wall"}
                                         : (Label){"used"};
}

uint64_t scene_requested(const Scene *scene, OwnedBlock owned)
{
    const Request *origin = scene_origin(scene, owned);
    const uint64_t room = minus_or_zero(owned.block.size, scene->traits.used_tags);
    return origin ? min_u64(origin->size, room) : owned.owner == NO_OWNER ? 0 : room;
}

uint64_t scene_written(const Scene *scene, OwnedBlock owned)
{
    return machine_written(scene->replay->machine, scene_payload_of(scene, owned.block.address));
}

Pointer scene_pointer(const Scene *scene, NameId name)
{
    return machine_pointer(scene->replay->machine, name);
}

bool scene_is_unreachable(const Scene *scene, OwnedBlock owned)
{
    const Pointer pointer = scene_pointer(scene, owner_name(scene->trace, owned.owner));
    const Address payload = scene_payload_of(scene, owned.block.address);
    return (pointer.state != POINTER_LIVE || pointer.address != payload) &&
           !machine_has_copy(scene->replay->machine, payload);
}

bool scene_is_wall(const Scene *scene, OwnedBlock owned)
{
    (void)scene;
    return owned.owner == WALL_OWNER;
}

typedef struct {
    NameId name;
    Pointer pointer;
} FormerOwner;

/* Adds it in address order, unless one that was freed later has had any of its bytes. */
static size_t add_former(FormerOwner *owners, size_t count, FormerOwner owner)
{
    const Pointer added = owner.pointer;
    size_t place = 0;
    for (size_t i = 0; i < count; i++) {
        const Pointer later = owners[i].pointer;
        if (later.address < added.address + max_u64(added.size, 1) &&
            added.address < later.address + max_u64(later.size, 1))
            return count;
        place += later.address < added.address;
    }
    memmove(owners + place + 1, owners + place, (count - place) * sizeof *owners);
    owners[place] = owner;
    return count + 1;
}

Label scene_former_names(const Scene *scene, Block free_block)
{
    enum { MOST_NAMES = 6, REQUESTS_SEARCHED = 500 };
    FormerOwner owners[MOST_NAMES];
    size_t count = 0;
    const uint64_t position = scene->stats.requests;
    for (uint64_t i = position;
         i > minus_or_zero(position, REQUESTS_SEARCHED) && count < MOST_NAMES; i--) {
        const Request request = scene->trace->requests.items[i - 1];
        const NameId name = trace_source(scene->trace, request);
        const Pointer pointer = scene_pointer(scene, name);
        const bool frees = request.kind == REQUEST_FREE || request.kind == REQUEST_FORCE_FREE ||
                           request.kind == REQUEST_REALLOC;
        if (frees && pointer.state == POINTER_DANGLING &&
            pointer.address - scene->traits.header - free_block.address < free_block.size)
            count = add_former(owners, count, (FormerOwner){name, pointer});
    }
    Label names = {""};
    for (size_t i = 0; i < count; i++) {
        const Label next = names_label(&scene->trace->names, owners[i].name);
        if (strlen(names.text) + strlen(next.text) + sizeof "++…" > sizeof names.text)
            return label_format("%s+…", names.text);
        names = label_format("%s%s%s", names.text, i ? "+" : "", next.text);
    }
    return names;
}
