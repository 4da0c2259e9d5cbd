/* What each kind of request does: to the heap, and to the program's pointers. */
#include "machine_parts.h"

#include <string.h>

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"

enum {
    FLAT_AT_LEAST = 1 << 20,
    FLAT_PER_BLOCK = 768,
    FLAT_STEP = 16 << 10,
};

Pointer machine_pointer(const Machine *machine, NameId name)
{
    const size_t offset = (size_t)name * sizeof(Pointer);
    if (name == NULL_NAME)
        return (Pointer){.state = POINTER_NULL};
    return offset < machine->pointers->size ? *(const Pointer *)pool_read(machine->pointers, offset)
                                            : (Pointer){0};
}

/* An item of a table by NameId, which grows as needed. */
static void *edit_item(Pool *table, NameId name, size_t size)
{
    const size_t offset = (size_t)name * size;
    if (offset >= table->size)
        pool_extend(table, offset + POOL_CHUNK - table->size);
    return pool_edit(table, offset, size);
}

static void set_pointer(Machine *machine, NameId name, Address address, uint64_t size,
                        PointerState state)
{
    if (name == NULL_NAME)
        return;
    *(Pointer *)edit_item(machine->pointers, name, sizeof(Pointer)) =
        (Pointer){address, size & (UINT64_MAX >> 2), state & 3U};
    if (machine->defers_block_table && state == POINTER_LIVE)
        *(uint32_t *)edit_item(machine->owners, name, sizeof(uint32_t)) =
            machine->index.block_table.next_owner;
}

uint64_t machine_written(const Machine *machine, NameId name)
{
    uint64_t extent = 0;
    if (RARELY(machine->written.count))
        map_get(&machine->written, name, &extent);
    return extent;
}

void machine_set_written(Machine *machine, NameId name, uint64_t extent)
{
    if (extent)
        map_put(&machine->written, name, extent);
    else if (RARELY(machine->written.count))
        map_take(&machine->written, name, NULL);
}

/* Memory is a plain array as far as blocks lie close together, and sparse where they do not. */
static void flatten_if_dense(Machine *machine)
{
    const BlockCounts *block_counts = &machine->index.block_counts;
    const uint64_t affordable = FLAT_AT_LEAST + FLAT_PER_BLOCK * (block_counts->blocks[BLOCK_USED] +
                                                                  block_counts->blocks[BLOCK_FREE]);
    const Address end = machine->totals.highest_payload_end;
    if (end + FLAT_STEP / 2 > machine->heap.memory.flat->size && end <= affordable)
        memory_flatten(&machine->heap.memory, end + FLAT_STEP);
}

/* If `name` was live, its old block is now a leak: still allocated, and still payload. */
static void assign(Machine *machine, NameId name, Address payload, uint64_t size, uint64_t written)
{
    RequestTotals *totals = &machine->totals;
    machine->last.returned = payload;
    machine->last.leaked = machine_pointer(machine, name).state == POINTER_LIVE;
    machine_set_written(machine, name, written);
    if (payload == NULL_POINTER) {
        set_pointer(machine, name, NULL_POINTER, 0, POINTER_NULL);
        return;
    }
    set_pointer(machine, name, payload, size, POINTER_LIVE);
    /* A block that realloc leaves as it is, or that is handed out twice, sends no event. */
    if (machine->index.has_block_table &&
        (machine->last.passed.state == POINTER_LIVE || machine_is_suspect(machine)))
        block_table_reassign(&machine->index.block_table, block_of(&machine->heap, payload));
    totals->payload += size;
    totals->highest_payload_end = max_u64(totals->highest_payload_end, payload + size);
    flatten_if_dense(machine);
    if (totals->payload > totals->peak_payload) {
        totals->peak_payload = totals->payload;
        machine->peak_position = totals->requests;
    }
}

/* The pointer keeps its address, as in C. That is what makes heap bugs possible. */
static void retire(Machine *machine, NameId name, Pointer pointer)
{
    machine->totals.payload -= pointer.size;
    set_pointer(machine, name, pointer.address, pointer.size, POINTER_DANGLING);
}

static void run_free(Machine *machine, Request request)
{
    const Pointer pointer = machine->last.passed;
    if (pointer.state == POINTER_LIVE)
        retire(machine, request.name, pointer);
    else if (pointer.state == POINTER_DANGLING && request.kind == REQUEST_FORCE_FREE)
        index_expect_damage(&machine->index);
    else
        return;
    heap_free(&machine->heap, pointer.address);
}

static void run_realloc(Machine *machine, Request request, NameId source)
{
    const Pointer old = machine->last.passed;
    const bool live = old.state == POINTER_LIVE;
    const Contents contents = {old.size, live ? machine_written(machine, source) : 0};
    const Address payload =
        heap_realloc(&machine->heap, live ? old.address : NULL_POINTER, contents, request.size);
    if (live && payload == NULL_POINTER && request.size != 0) {
        /* In C, p = realloc(p, n) would lose the block. Traces go on using it, so p keeps it. */
        if (request.name != source)
            assign(machine, request.name, NULL_POINTER, 0, 0);
        return;
    }
    if (live)
        retire(machine, source, old);
    assign(machine, request.name, payload, request.size, min_u64(contents.written, request.size));
}

/* Whether a request may free a block twice, or leave a block that no name leads to. */
static bool needs_block_table(const Machine *machine, Request request, NameId passed)
{
    if (request.kind == REQUEST_FREE || request.kind == REQUEST_TOUCH ||
        request.kind == REQUEST_WRITE)
        return false;
    if (request.kind == REQUEST_FORCE_FREE || request.name == NULL_NAME)
        return true;
    return (request.kind != REQUEST_REALLOC || passed != request.name) &&
           machine_pointer(machine, request.name).state == POINTER_LIVE;
}

void machine_do(Machine *machine, const Trace *trace, Request request)
{
    const NameId passed =
        request.kind == REQUEST_REALLOC ? trace_source(trace, request) : request.name;
    machine->last = (Outcome){.passed = machine_pointer(machine, passed)};
    if (machine->defers_block_table && needs_block_table(machine, request, passed))
        machine_build_block_table(machine);
    if (request.kind == REQUEST_MALLOC)
        assign(machine, request.name, heap_malloc(&machine->heap, request.size), request.size, 0);
    else if (request.kind == REQUEST_FREE || request.kind == REQUEST_FORCE_FREE)
        run_free(machine, request);
    else if (request.kind == REQUEST_REALLOC)
        run_realloc(machine, request, passed);
    else if (request.kind == REQUEST_CALLOC)
        assign(machine, request.name, heap_calloc(&machine->heap, request.size), request.size,
               request.size);
    else if (request.kind == REQUEST_TOUCH)
        machine_touch(machine, request);
    else
        machine_write(machine, request, trace_detail(trace, request));
}
