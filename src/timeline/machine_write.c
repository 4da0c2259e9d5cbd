/* A program's own stores into the heap, and whether they have harmed the allocator. */
#include "heapscope/alloc/tags.h"
#include "heapscope/base/must.h"
#include "machine_parts.h"

enum { LONGEST_TOUCH = 4096 }; /* a trace's `w` may cover gigabytes, and only has to leave a mark */

typedef ARRAY(uint64_t) HeapWords;

static void add_fixed_words(const Heap *heap, HeapWords *words)
{
    const Layout *layout = &heap->layout;
    for (Address at = 0; at < layout->heads; at += layout->link)
        ARRAY_PUSH(*words, heap_load(heap, at, layout->link));
    if (layout->epilogue == 0)
        return;
    ARRAY_PUSH(*words, tag_at(heap, layout->first_block - layout->prologue));
    ARRAY_PUSH(*words, layout->footer ? tag_at(heap, layout->first_block - layout->footer) : 0);
    ARRAY_PUSH(*words, tag_at(heap, heap_blocks_end(heap)));
}

/* All that the allocator may read in or around `span`. */
static HeapWords metadata_around(const Machine *machine, Span span)
{
    const Heap *heap = &machine->heap;
    HeapWords words = {0};
    add_fixed_words(heap, &words);
    BlockWalk walk = block_walk_from(&machine->index.block_table, span.address);
    for (OwnedBlock owned;
         block_walk_next(&walk, &owned) && owned.block.address < span.address + span.size;) {
        const Block block = owned.block;
        if (block.state == BLOCK_LOST)
            continue;
        ARRAY_PUSH(words, tag_at(heap, block.address));
        if (has_footer(heap, block))
            ARRAY_PUSH(words, tag_at(heap, footer_of(heap, block)));
        for (Link link = LINK_NEXT;
             block.state == BLOCK_FREE && heap_has_links(heap) && link <= LINK_PREV; link++)
            ARRAY_PUSH(words, follow_link(heap, block.address, link));
    }
    return words;
}

/* Most writes that overflow at all end in their own padding, and need no further look. */
static bool stays_in_its_block(const Heap *heap, Pointer pointer, Span span)
{
    if (pointer.state != POINTER_LIVE || span.address < pointer.address)
        return false;
    const Block block = block_at(heap, block_of(heap, pointer.address));
    return span.address + span.size <=
           (has_footer(heap, block) ? footer_of(heap, block) : block_end(block));
}

/* The index stands in for walks only as long as the tags and links are what the allocator wrote. */
static void store_watchfully(Machine *machine, Span span, const char *bytes)
{
    Heap *heap = &machine->heap;
    if (machine_is_suspect(machine) || heap->layout.is_outside ||
        stays_in_its_block(heap, machine->last.passed, span)) {
        memory_write(&heap->memory, span.address, bytes, span.size);
        return;
    }
    machine_build_block_table(machine);
    HeapWords before = metadata_around(machine, span);
    memory_write(&heap->memory, span.address, bytes, span.size);
    HeapWords after = metadata_around(machine, span);
    if (before.count && memcmp(before.items, after.items, before.count * sizeof *before.items) != 0)
        index_expect_damage(&machine->index);
    ARRAY_FREE(before);
    ARRAY_FREE(after);
}

/* Writes as much as lies in the heap, and then crashes if there is more. */
static void write_bytes(Machine *machine, Address address, const char *bytes, uint64_t count)
{
    Heap *heap = &machine->heap;
    const uint64_t inside = min_u64(count, minus_or_zero(heap->memory.end, address));
    char *filler =
        bytes ? NULL : memset(must_alloc((size_t)inside, 1), FILLER_BYTE, (size_t)inside);
    if (inside)
        store_watchfully(machine, (Span){address, inside}, bytes ? bytes : filler);
    free(filler);
    if (inside && heap->tracer.notify)
        heap->tracer.notify(
            heap->tracer.context,
            &(Event){.kind = EVENT_STORE, .block = {.address = address, .size = inside}});
    if (inside < count)
        heap_crash(heap, CRASH_WILD_WRITE, address + inside);
}

/* The address that the program would see. */
static uint64_t value_of(const Machine *machine, NameId name)
{
    const Address address = machine_pointer(machine, name).address;
    return address == NULL_POINTER ? 0 : address + machine->heap.settings.base;
}

OUT_OF_LINE void machine_write(Machine *machine, Request request, Detail detail)
{
    const Address address =
        value_of(machine, request.name) + (uint64_t)detail.offset - machine->heap.settings.base;
    if (machine->last.passed.address == NULL_POINTER)
        heap_crash(&machine->heap, CRASH_WILD_WRITE, address);
    char word[STORED_POINTER_BYTES];
    put_word(word, sizeof word, value_of(machine, detail.source) + (uint64_t)detail.addend);
    pointers_note_write(machine, request, detail);
    write_bytes(machine, address, detail.stores_pointer ? word : detail.bytes, request.size);
}

void machine_touch(Machine *machine, Request request)
{
    if (!was_passed_a_block(machine))
        return;
    request.size = min_u64(min_u64(request.size, machine->last.passed.size), LONGEST_TOUCH);
    machine_write(machine, request, (Detail){0});
}
