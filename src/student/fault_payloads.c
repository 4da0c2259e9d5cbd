#include "fault.h"

#include <inttypes.h>

enum { HEADER_REACH = 64 };

/* A bad payload has no guilty store. The nearest thing is the last one to its header. */
static void blame_header(FaultReport *report)
{
    const uint64_t payload = fault_heap_offset(report, report->fault->address);
    JournalEntry entry = journal_entry(report->scene.journal, report->scene.request);
    HeapStore nearest = {0};
    for (HeapStore store; payload != NO_OFFSET && journal_next_store(&entry, &store);)
        if (store.area == AREA_HEAP && store.code && store.offset < payload &&
            payload - store.offset <= HEADER_REACH && store.offset >= nearest.offset)
            nearest = store;
    report->finding->place = allocator_place(report->scene.allocator, nearest.code);
}

/* Where the entry point was when it made up its mind. */
static void add_last_call(FaultReport *report)
{
    const SourcePlace call = allocator_place(report->scene.allocator, report->fault->last_call);
    if (!call.line)
        return;
    text_add(&report->text, " The last call before the return was at ");
    place_add(&report->text, call);
    text_add(&report->text, ".");
    if (!report->finding->place.line)
        report->finding->place = call;
}

static void add_how_outside(FaultReport *report)
{
    const Fault *fault = report->fault;
    const uint64_t offset = fault_heap_offset(report, fault->address);
    const uint64_t end = journal_entry(report->scene.journal, report->scene.request).heap_size;
    if (offset != NO_OFFSET && !report->scene.allocator->fixed_segment)
        text_addf(&report->text, ", but the heap ends at %s, %s too soon.",
                  number_address(end).text, number_of(offset + fault->size - end, "byte").text);
    else if (fault->value)
        text_add(&report->text, ", which is outside the heap. heapscope cannot follow memory from "
                                "mmap or from the C library's malloc.");
    else
        text_add(&report->text, ", which is outside the heap.");
}

void fault_describe_payload(FaultReport *report)
{
    const Fault *fault = report->fault;
    Text *text = &report->text;
    blame_header(report);
    text_addf(text, "the allocator returned %s at ", number_of(fault->size, "byte").text);
    fault_add_address(report, fault->address);
    if (fault->kind == FAULT_MISALIGNED) {
        text_addf(text, ", but a payload must start at a multiple of %u.",
                  report->scene.allocator->alignment);
    } else if (fault->kind == FAULT_OVERLAP) {
        text_add(text, ", on top of ");
        fault_add_block(report);
        text_add(text, ", which has not been freed.");
    } else {
        add_how_outside(report);
    }
    if (report->finding->place.line) {
        text_add(text, " ");
        place_add(text, report->finding->place);
        text_add(text, " wrote its header.");
    }
    add_last_call(report);
}

typedef struct {
    HeapStore store; /* all zero if there is none */
    size_t number;
} Found;

/* Of the failed request's first `count` stores, the last that covers this byte of the heap. */
static Found last_store_to(const FaultReport *report, uint64_t offset, size_t count)
{
    JournalEntry entry = journal_entry(report->scene.journal, report->scene.request);
    Found found = {0};
    HeapStore store;
    for (size_t number = 0; number < count && journal_next_store(&entry, &store); number++)
        if (store.area == AREA_HEAP && offset - store.offset < store.size)
            found = (Found){store, number};
    return found;
}

/* A loop that copies a payload shows as a fill. */
static bool is_copy(const FaultReport *report, const HeapStore *store)
{
    return store->form == STORE_COPY ||
           (store->form == STORE_FILL && store->fill == report->fault->expected);
}

static void add_never_copied(FaultReport *report, uint64_t payload)
{
    const Found before = report->fault->size
                             ? last_store_to(report, payload + report->fault->size - 1, SIZE_MAX)
                             : (Found){0};
    if (before.store.size && is_copy(report, &before.store)) {
        report->finding->place = allocator_place(report->scene.allocator, before.store.code);
        place_add(&report->text, report->finding->place);
        text_addf(&report->text, " copied only the first %s.",
                  number_of(report->fault->size, "byte").text);
    } else {
        blame_header(report);
        text_addf(&report->text, "The payload moved from %s to %s, and nothing copied that byte.",
                  number_address(fault_heap_offset(report, report->fault->block_address)).text,
                  number_address(payload).text);
        add_last_call(report);
    }
}

void fault_describe_lost(FaultReport *report)
{
    const Fault *fault = report->fault;
    Text *text = &report->text;
    const uint64_t payload = fault_heap_offset(report, fault->address),
                   lost = payload + fault->size;
    const uint64_t old = fault_heap_offset(report, fault->block_address) + fault->size;
    report->finding->offset = lost;
    text_addf(text,
              "realloc lost data: byte %" PRIu64 " of the payload was 0x%02" PRIx64
              ", and is now 0x%02" PRIx64 ". ",
              fault->size, fault->expected, fault->value);

    const Found last = last_store_to(report, lost, SIZE_MAX);
    const bool copied = last.store.form == STORE_COPY;
    const uint64_t source = copied ? last.store.source + (lost - last.store.offset) : old;
    const Found at_source = last_store_to(report, old, last.number);
    const bool spoiled = source == old && old != lost && at_source.store.size &&
                         (copied || !last_store_to(report, lost, last.number).store.size);
    const bool copied_before = !copied && last.store.size &&
                               last_store_to(report, lost, last.number).store.form == STORE_COPY;
    if (!last.store.size || (!copied && !spoiled && !copied_before && old != lost && fault->size &&
                             last_store_to(report, lost - 1, SIZE_MAX).number > last.number)) {
        add_never_copied(report, payload);
        return;
    }
    report->finding->place =
        allocator_place(report->scene.allocator, spoiled ? at_source.store.code : last.store.code);
    place_add(text, report->finding->place);
    if (spoiled)
        text_addf(text, " wrote over it, at %s, before it was copied.", number_address(old).text);
    else if (source != old)
        text_addf(text, " copied it from %s, but it was at %s.", number_address(source).text,
                  number_address(old).text);
    else
        text_addf(text, " wrote over it, at %s.", number_address(lost).text);
}

void fault_describe_dirty(FaultReport *report)
{
    const Fault *fault = report->fault;
    const uint64_t dirty = fault_heap_offset(report, fault->address) + fault->size;
    const Found before = fault->size ? last_store_to(report, dirty - 1, SIZE_MAX) : (Found){0};
    report->finding->offset = dirty;
    text_addf(&report->text,
              "calloc must clear its payload, but byte %" PRIu64 " is 0x%02" PRIx64 ".",
              fault->size, fault->value);
    if (before.store.form == STORE_FILL && before.store.fill == 0 &&
        before.store.offset + before.store.size == dirty) {
        report->finding->place = allocator_place(report->scene.allocator, before.store.code);
        text_add(&report->text, " ");
        place_add(&report->text, report->finding->place);
        text_add(&report->text, " cleared only the bytes before it.");
    } else {
        blame_header(report);
        fault_add_last_writer(report, fault->address + fault->size, 1);
    }
}
