/* What only the program can check: that each of its live pointers has a block to itself. */
#include "heapscope/alloc/tags.h"
#include "heapscope/timeline/machine.h"

static Block block_in_atlas(const void *atlas, Address address)
{
    return atlas_find(atlas, address).block;
}

static bool owns_its_block(const Machine *machine, const Trace *trace, NameId name)
{
    const Pointer pointer = machine_pointer(machine, name);
    const Plot plot = atlas_find(&machine->index.atlas, block_of(&machine->heap, pointer.address));
    return plot.owner != NO_OWNER && trace->requests.items[plot.owner].name == name &&
           payload_of(&machine->heap, plot.block.address) == pointer.address &&
           plot.block.size >= pointer.size + machine->heap.layout.used_tags;
}

void machine_check(const Machine *machine, const Trace *trace, Problems *problems)
{
    heap_check(&machine->heap, &(CheckGuide){block_in_atlas, &machine->index.atlas}, problems);
    for (NameId name = 0; name < names_count(&trace->names); name++) {
        const Pointer pointer = machine_pointer(machine, name);
        if (pointer.state == POINTER_LIVE && !owns_its_block(machine, trace, name))
            ARRAY_PUSH(*problems,
                       (Problem){PROBLEM_POINTER_FREED, block_of(&machine->heap, pointer.address),
                                 NO_BLOCK, name, 0});
    }
}
