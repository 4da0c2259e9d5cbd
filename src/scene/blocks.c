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

Label scene_name(const Scene *scene, OwnedBlock owned)
{
    const Request *origin = scene_origin(scene, owned);
    return origin ? names_label(&scene->trace->names, origin->name) : (Label){"?"};
}

uint64_t scene_requested(const Scene *scene, OwnedBlock owned)
{
    const Request *origin = scene_origin(scene, owned);
    const uint64_t room = minus_or_zero(owned.block.size, scene->traits.used_tags);
    return origin ? min_u64(origin->size, room) : 0;
}

uint64_t scene_written(const Scene *scene, OwnedBlock owned)
{
    const Request *origin = scene_origin(scene, owned);
    return origin ? machine_written(scene->replay->machine, origin->name) : 0;
}

Pointer scene_pointer(const Scene *scene, NameId name)
{
    return machine_pointer(scene->replay->machine, name);
}

bool scene_is_unreachable(const Scene *scene, OwnedBlock owned)
{
    const Request *origin = scene_origin(scene, owned);
    if (!origin)
        return true;
    const Pointer pointer = scene_pointer(scene, origin->name);
    return pointer.state != POINTER_LIVE ||
           pointer.address != scene_payload_of(scene, owned.block.address);
}
