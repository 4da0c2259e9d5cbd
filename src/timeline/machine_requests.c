/* What each kind of request does to a built-in heap. */
#include "heapscope/alloc/tags.h"
#include "machine_parts.h"

enum { FLAT_AT_LEAST = 1 << 20, FLAT_PER_BLOCK = 768, FLAT_STEP = 16 << 10 };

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

static void note_new_block(Machine *machine)
{
    const Outcome *last = &machine->last;
    if (last->returned == NULL_POINTER)
        return;
    /* A block that realloc leaves as it is, or that is handed out twice, sends no event. */
    if (machine->index.has_block_table &&
        (last->passed.state == POINTER_LIVE || machine_is_suspect(machine)))
        block_table_reassign(&machine->index.block_table, block_of(&machine->heap, last->returned));
    flatten_if_dense(machine);
}

static void run_free(Machine *machine, Request request)
{
    const Pointer pointer = machine->last.passed;
    if (was_passed_a_block(machine))
        pointers_retire(machine, request.name);
    else if (pointer.address != NULL_POINTER && request.kind == REQUEST_FORCE_FREE)
        index_expect_damage(&machine->index);
    else
        return;
    heap_free(&machine->heap, pointer.address + (uint64_t)machine->last.inset);
}

static Address run_realloc(Machine *machine, uint64_t size)
{
    const Pointer old = machine->last.passed;
    const Address payload = was_passed_a_block(machine) ? old.address : NULL_POINTER;
    return heap_realloc(&machine->heap, payload,
                        (Contents){old.size, machine_written(machine, payload)}, size);
}

typedef struct {
    Machine *machine;
    const Trace *trace;
} Compaction;

/* A block keeps its owner, and its pointers follow it. */
static void follow_block(void *context, Block block, Address to)
{
    const Compaction *compaction = context;
    Machine *machine = compaction->machine;
    BlockTable *table = &machine->index.block_table;
    table->next_owner = block_table_find(table, block.address).owner;
    pointers_move(machine, owner_name(compaction->trace, table->next_owner),
                  payload_of(&machine->heap, block.address), payload_of(&machine->heap, to));
}

OUT_OF_LINE static void run_compact(Machine *machine, const Trace *trace)
{
    if (machine->heap.settings.list == LIST_BUDDY || machine_is_suspect(machine))
        machine->heap.counts.failed++;
    else
        machine->last.moved =
            heap_compact(&machine->heap, follow_block, &(Compaction){machine, trace});
}

/* Whether a request may free a block twice, move it, or leave it without the name that made it. */
static bool needs_block_table(const Machine *machine, const Trace *trace, Request request)
{
    if (request.kind == REQUEST_FREE || request.kind == REQUEST_TOUCH ||
        request.kind == REQUEST_WRITE || request.kind == REQUEST_DECLARE)
        return false;
    if (request.kind > REQUEST_REALLOC || request.name == NULL_NAME)
        return true;
    return (request.kind != REQUEST_REALLOC || trace_source(trace, request) != request.name) &&
           machine_pointer(machine, request.name).state == POINTER_LIVE;
}

void machine_do(Machine *machine, const Trace *trace, Request request)
{
    Heap *heap = &machine->heap;
    pointers_begin_request(machine, trace, request);
    if (machine->defers_block_table && needs_block_table(machine, trace, request))
        machine_build_block_table(machine);
    if (request.kind == REQUEST_MALLOC)
        pointers_assign(machine, request.name, heap_malloc(heap, request.size), request.size, 0);
    else if (request.kind == REQUEST_FREE || request.kind == REQUEST_FORCE_FREE)
        run_free(machine, request);
    else if (request.kind == REQUEST_REALLOC)
        pointers_reallocate(machine, trace, request, run_realloc(machine, request.size));
    else if (request.kind == REQUEST_CALLOC)
        pointers_assign(machine, request.name, heap_calloc(heap, request.size), request.size,
                        request.size);
    else if (request.kind == REQUEST_TOUCH)
        machine_touch(machine, request);
    else if (request.kind == REQUEST_WRITE)
        machine_write(machine, request, trace_detail(trace, request));
    else if (request.kind == REQUEST_COMPACT)
        run_compact(machine, trace);
    else if (request.kind == REQUEST_ASSIGN)
        pointers_copy(machine, request.name, trace_source(trace, request),
                      trace_detail(trace, request).offset);
    note_new_block(machine);
}
