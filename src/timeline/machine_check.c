/* What only the program can check: that each of its live pointers has a block to itself. */
#include "heapscope/alloc/tags.h"
#include "heapscope/timeline/machine.h"

static Block block_in_block_table(const void *block_table, Address address)
{
    return block_table_find(block_table, address).block;
}

static bool owns_its_block(const Machine *machine, const Trace *trace, NameId name)
{
    const Pointer pointer = machine_pointer(machine, name);
    const OwnedBlock owned =
        block_table_find(&machine->index.block_table, block_of(&machine->heap, pointer.address));
    return owner_name(trace, owned.owner) == name &&
           payload_of(&machine->heap, owned.block.address) == pointer.address &&
           owned.block.size >= pointer.size + machine->heap.layout.used_tags;
}

void machine_check(const Machine *machine, const Trace *trace, Problems *problems)
{
    heap_check(&machine->heap, &(CheckGuide){block_in_block_table, &machine->index.block_table},
               problems);
    for (NameId name = 0; name < names_count(&trace->names); name++) {
        const Pointer pointer = machine_pointer(machine, name);
        if (pointer.state == POINTER_LIVE && !pointer.is_shared &&
            !owns_its_block(machine, trace, name))
            ARRAY_PUSH(*problems,
                       (Problem){PROBLEM_POINTER_FREED, block_of(&machine->heap, pointer.address),
                                 NO_BLOCK, name, 0});
    }
}
