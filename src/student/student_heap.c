#include "heapscope/student/student_heap.h"

#include "tracking.h"

enum {
    FLAT_AT_LEAST = 1 << 20,
    FLAT_PER_BLOCK = 768,
    FLAT_STEP = 16 << 10,
    FLAT_GLOBALS = 64 << 10,
    /* Lists that keep losing their balance harmlessly are walked only so much, and then no more. */
    LIST_WORK_AT_LEAST = 1 << 20,
    LIST_WORK_PER_REQUEST = 8,
};

size_t student_finding_count(const StudentHeap *heap)
{
    return heap->findings->size / sizeof(Finding);
}

const Finding *student_finding(const StudentHeap *heap, size_t index)
{
    return pool_read(heap->findings, index * sizeof(Finding));
}

const Finding *student_new_finding(const StudentHeap *heap)
{
    for (size_t i = 0; i < student_finding_count(heap); i++)
        if (student_finding(heap, i)->request == heap->totals.requests)
            return student_finding(heap, i);
    return NULL;
}

static void add_finding(StudentHeap *heap, const Finding *finding)
{
    const size_t offset = pool_extend(heap->findings, sizeof *finding);
    *(Finding *)pool_edit(heap->findings, offset, sizeof *finding) = *finding;
}

static bool has_found(const StudentHeap *heap, FindingKind kind)
{
    for (size_t i = 0; i < student_finding_count(heap); i++)
        if (student_finding(heap, i)->kind == kind)
            return true;
    return false;
}

OUT_OF_LINE static void add_error(StudentHeap *heap)
{
    Finding error = *run_error(heap->inputs.run);
    Text cycle = {0};
    const size_t length = strlen(error.message);
    if (error.kind == FINDING_LOOP && student_add_cycle(&cycle, heap))
        snprintf(error.message + length, sizeof error.message - length,
                 " A free list runs in a cycle: %s.", text_string(&cycle));
    text_free(&cycle);
    add_finding(heap, &error);
}

static void check_lists_if_unbalanced(Step *step)
{
    StudentHeap *heap = step->heap;
    if (heap->list_balance == 0 || !heap->inputs.format->head.width)
        return;
    heap->list_balance = 0;
    if (heap->list_work > LIST_WORK_AT_LEAST + LIST_WORK_PER_REQUEST * heap->totals.requests) {
        heap->list_work = UINT64_MAX; /* a later walk would blame the wrong request */
        return;
    }
    heap->list_work += heap->block_counts.blocks[BLOCK_FREE] +
                       heap->block_counts.blocks[BLOCK_USED] +
                       (memory_in_use(&heap->globals) + heap->block_table.start) / 64;
    check_lists(heap, &heap->heads, &step->breaches);
}

OUT_OF_LINE static void warn(Step *step)
{
    StudentHeap *heap = step->heap;
    if (heap->totals.requests >= run_first_misuse(heap->inputs.run))
        return;
    for (size_t i = 0; i < step->breaches.count; i++) {
        const Breach *breach = &step->breaches.items[i];
        if (!(heap->inputs.format->rules & rule_bit(breach->rule)) ||
            (heap->walk_broke && breach->rule != RULE_WALK) ||
            has_found(heap, rule_finding_kind(breach->rule)))
            continue;
        const Finding finding = breach_finding(heap, breach);
        add_finding(heap, &finding);
    }
}

static void resize(StudentHeap *heap, const JournalEntry *entry)
{
    const Allocator *allocator = heap->inputs.allocator;
    const uint64_t size = allocator->fixed_segment ? allocator->heap_limit : entry->heap_size;
    heap->grew = size > heap->size && heap->totals.requests > 0;
    heap->counts.growths += heap->grew;
    heap->earlier.size = heap->size;
    heap->size = size;
    if (size > heap->memory.end)
        memory_extend(&heap->memory, size);

    /* Memory is a plain array as far as blocks lie close together, and sparse where they do not. */
    const uint64_t *blocks = heap->block_counts.blocks;
    const uint64_t affordable =
        FLAT_AT_LEAST + FLAT_PER_BLOCK * (blocks[BLOCK_USED] + blocks[BLOCK_FREE]);
    if (entry->heap_size + FLAT_STEP / 2 > heap->memory.flat->size &&
        entry->heap_size <= affordable)
        memory_flatten(&heap->memory, entry->heap_size + FLAT_STEP);
}

/* Takes the allocator's first `limit` stores, and the program's among them. */
static void take_stores(Step *step, uint64_t limit)
{
    JournalEntry entry = step->entry;
    for (HeapStore store; limit > 0 && journal_next_store(&entry, &store); limit -= store.code != 0)
        STEP_ARRAY_ADD(step->stores) = store;
}

static void apply_stores(const Step *step)
{
    StudentHeap *heap = step->heap;
    for (size_t i = 0; i < step->stores.count; i++) {
        const HeapStore *store = &step->stores.items[i];
        const bool may_be_head =
            store->area == AREA_GLOBALS || store->offset < heap->block_table.start;
        if (may_be_head)
            heap->list_balance -= heads_balance(heap, store);
        heap_store_apply(store, store->area == AREA_HEAP ? &heap->memory : &heap->globals);
        if (may_be_head)
            heap->list_balance += heads_balance(heap, store);
    }
}

static void count_request(StudentHeap *heap, const JournalEntry *entry)
{
    RequestTotals *totals = &heap->totals;
    heap->words_read += totals->requests ? entry->words_read : 0;
    heap->words_written += totals->requests ? entry->words_written : 0;
    heap->has_printed |= entry->has_printed;
    totals->payload += entry->returned_size - entry->released_size;
    if (entry->returned == NO_OFFSET)
        return;
    if (entry->released != NO_OFFSET && entry->released != entry->returned)
        heap->counts.bytes_copied += min_u64(entry->released_size, entry->returned_size);
    totals->highest_payload_end =
        max_u64(totals->highest_payload_end, entry->returned + entry->returned_size);
    if (totals->payload > totals->peak_payload) {
        totals->peak_payload = totals->payload;
        heap->peak_position = totals->requests;
    }
}

static void begin_step(Step *step, StudentHeap *heap)
{
    step->heap = heap;
    step->entry = journal_entry(run_journal(heap->inputs.run), heap->totals.requests);
    step->breaches = (Breaches){0};
    STEP_ARRAY_INIT(step->stores);
    STEP_ARRAY_INIT(step->touched);
    STEP_ARRAY_INIT(step->old);
    STEP_ARRAY_INIT(step->new);
}

static void end_step(Step *step)
{
    STEP_ARRAY_FREE(step->stores);
    STEP_ARRAY_FREE(step->touched);
    STEP_ARRAY_FREE(step->old);
    STEP_ARRAY_FREE(step->new);
    if (step->breaches.items)
        ARRAY_FREE(step->breaches);
}

static void follow_entry(StudentHeap *heap, uint64_t stores)
{
    const Journal *journal = run_journal(heap->inputs.run);
    if (stores != ALL_STORES && stores >= student_store_count(journal, heap->totals.requests))
        stores = ALL_STORES;
    Step step;
    begin_step(&step, heap);
    const bool was_walkable = !heap->walk_broke;
    resize(heap, &step.entry);
    take_stores(&step, stores);
    find_touched_blocks(&step);
    apply_stores(&step);
    heap->is_paused = stores != ALL_STORES;
    heap->stores_done = stores;
    update_blocks(&step);
    if (!heap->is_paused) {
        count_request(heap, &step.entry);
        if (step.entry.failed)
            add_error(heap);
        else if (!heap->walk_broke)
            check_lists_if_unbalanced(&step);
        if (step.breaches.count && was_walkable && !step.entry.failed)
            warn(&step);
    }
    end_step(&step);
}

void student_heap_init(StudentHeap *heap, StudentInputs inputs, Store *store)
{
    const Allocator *allocator = inputs.allocator;
    *heap = (StudentHeap){.inputs = inputs, .heads = inputs.format->heads};
    memory_init(&heap->memory, store);
    memory_init(&heap->globals, store);
    memory_extend(&heap->globals, allocator->globals_size);
    memory_flatten(&heap->globals, min_u64(allocator->globals_size, FLAT_GLOBALS));
    for (uint64_t at = 0; at < allocator->globals_size; at++)
        if (allocator->globals_image[at])
            memory_write(&heap->globals, at, &allocator->globals_image[at], 1);
    tree_nodes_init(&heap->storage, store_add_pool(store));
    block_table_init(&heap->block_table, &heap->storage, inputs.format->first);
    heap->findings = store_add_pool(store);
    follow_entry(heap, ALL_STORES);
}

/* On a large heap, a step would spend much of its time waiting for memory. But the journal tells
 * where the coming payloads are, so those waits can start early. */
static void fetch_ahead(const StudentHeap *heap)
{
    enum { REQUESTS_AHEAD = 3, ENTRIES_AHEAD = 8, LARGE_TABLE = 10000 };
    const Journal *journal = run_journal(heap->inputs.run);
    const uint64_t request = heap->totals.requests + REQUESTS_AHEAD;
    if (heap->block_table.tree.all.count < LARGE_TABLE || request >= journal->starts.count)
        return;
    PREFETCH(journal->bytes.items +
             journal->starts.items[min_u64(request + ENTRIES_AHEAD, journal->starts.count - 1)]);
    const JournalEntry entry = journal_entry(journal, request);
    const bool releases = entry.released != NO_OFFSET;
    const Address payload = releases ? entry.released : entry.returned;
    const uint64_t size = releases ? entry.released_size : entry.returned_size;
    if (payload >= heap->memory.quick_end || size >= heap->memory.quick_end - payload)
        return;
    tree_prefetch(&heap->block_table.tree, payload, 0);
    PREFETCH(pool_read(heap->memory.flat, (size_t)minus_or_zero(payload, 1)));
    PREFETCH(pool_read(heap->memory.flat, (size_t)(payload + size + sizeof(uint64_t) - 1)));
}

INLINE_CALLEES void student_heap_step(StudentHeap *heap, uint64_t stores)
{
    heap->totals.requests++;
    fetch_ahead(heap);
    follow_entry(heap, stores);
}

uint64_t student_store_count(const Journal *journal, uint64_t request)
{
    JournalEntry entry = journal_entry(journal, request);
    uint64_t count = 0;
    for (HeapStore store; journal_next_store(&entry, &store);)
        count += store.code != 0;
    return count;
}

OwnedBlock student_earlier_block(const StudentHeap *heap, Address address)
{
    for (size_t i = 0; i < heap->earlier.block_count; i++)
        if (address - heap->earlier.blocks[i].block.address < heap->earlier.blocks[i].block.size)
            return heap->earlier.blocks[i];
    return (OwnedBlock){.owner = NO_OWNER};
}

Stats student_heap_stats(const StudentHeap *heap)
{
    const BlockFormat *format = heap->inputs.format;
    const BlockCounts *counts = &heap->block_counts;
    const RequestTotals *totals = &heap->totals;
    const uint64_t not_payload = minus_or_zero(counts->bytes[BLOCK_USED], totals->payload);
    const uint64_t tags = format->header + (format->used_have_footers ? format->footer : 0);
    const uint64_t used_tags = min_u64(counts->blocks[BLOCK_USED] * tags, not_payload);
    const uint64_t in_blocks = heap->block_table.end - heap->block_table.start;
    Stats stats = {
        .heap_size = heap->size,
        .payload = totals->payload,
        .peak_payload = totals->peak_payload,
        .overhead = minus_or_zero(heap->size, in_blocks) + used_tags,
        .padding = not_payload - used_tags,
        .free_bytes = counts->bytes[BLOCK_FREE],
        .free_blocks = counts->blocks[BLOCK_FREE],
        .largest_free = heap->block_table.tree.all.largest,
        .used_blocks = counts->blocks[BLOCK_USED],
        .lost = counts->bytes[BLOCK_LOST],
        .footprint =
            heap->inputs.allocator->fixed_segment ? totals->highest_payload_end : heap->size,
        .internal_fragmentation = ratio_of(not_payload, counts->bytes[BLOCK_USED]),
        .requests = totals->requests,
        .counts = heap->counts,
    };
    stats.utilization = ratio_of(stats.peak_payload, stats.footprint);
    stats.external_fragmentation =
        ratio_of(minus_or_zero(stats.free_bytes, stats.largest_free), stats.free_bytes);
    stats.free_ratio = ratio_of(stats.free_bytes, stats.heap_size);
    return stats;
}

bool student_heap_has_blocks(const StudentHeap *heap)
{
    return heap->inputs.format->origin != FORMAT_PAYLOADS && !heap->walk_broke;
}
