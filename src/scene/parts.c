/* The parts of a heap, and its words. */
#include "heapscope/scene/source.h"

Part part_among(const PartEnd *ends, Address start, Address address, OwnedBlock owned)
{
    for (; ends->end <= address; ends++)
        start = max_u64(start, ends->end);
    return (Part){ends->kind, start, ends->end, owned};
}

Part part_in(const Scene *scene, OwnedBlock owned, Address address)
{
    return scene->source->part_in(scene, owned, address);
}

Part part_at(const Scene *scene, Address address)
{
    return part_in(scene, scene_block_at(scene, address), address);
}

Part part_of_kind(const Scene *scene, OwnedBlock owned, PartKind kind)
{
    for (Address at = owned.block.address; at < block_end(owned.block);) {
        const Part part = part_in(scene, owned, at);
        if (part.kind == kind)
            return part;
        at = part.end;
    }
    return (Part){.kind = kind, .owned = owned};
}

bool part_is_metadata(PartKind kind)
{
    return kind <= PART_FOOTER && kind != PART_ALIGNMENT;
}

uint64_t scene_load(const Scene *scene, Address address, unsigned width)
{
    return memory_load(scene->memory, address, width);
}

Address scene_next_written(const Scene *scene, Address address, Address end)
{
    return memory_next_written(scene->memory, address, end);
}

Tag scene_read_tag(const Scene *scene, uint64_t word, PartKind kind)
{
    return scene->source->read_tag(scene, word, kind);
}

Address scene_read_link(const Scene *scene, uint64_t word, Part part)
{
    return scene->source->read_link(scene, word, part);
}
