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

static void blame(FaultReport *report, Found found)
{
    finding_blame(report->finding, report->scene.allocator, &found.store);
    place_add(&report->text, report->finding->place);
}

/* Whether the store may have been the copying of the lost byte. */
static bool put_expected_byte(const FaultReport *report, const HeapStore *store, uint64_t offset)
{
    if (store->size == 0 || store->form == STORE_COPY)
        return store->size > 0;
    return (store->form == STORE_FILL ? store->fill : store->bytes[offset - store->offset]) ==
           report->fault->expected;
}

/* `before` wrote the byte before the lost one, which is right. */
static void add_never_copied(FaultReport *report, Found before)
{
    const Fault *fault = report->fault;
    if (before.store.size) {
        blame(report, before);
        text_addf(&report->text, " copied only the first %s.", number_of(fault->size, "byte").text);
        return;
    }
    text_add(&report->text, "The payload moved from ");
    fault_add_address(report, fault->block_address);
    text_add(&report->text, " to ");
    fault_add_address(report, fault->address);
    text_add(&report->text, ", and nothing copied that byte.");
    add_last_call(report);
}

/* The byte was overwritten where it ended up, or before it was copied; or it was copied from the
 * wrong place, or not at all. */
void fault_describe_lost(FaultReport *report)
{
    const Fault *fault = report->fault;
    Text *text = &report->text;
    const uint64_t lost = fault_heap_offset(report, fault->address) + fault->size;
    const uint64_t old = fault_heap_offset(report, fault->block_address) + fault->size;
    report->finding->offset = lost;
    text_addf(text,
              "realloc lost data: byte %" PRIu64 " of the payload was 0x%02" PRIx64
              ", and is now 0x%02" PRIx64 ". ",
              fault->size, fault->expected, fault->value);

    const Found last = last_store_to(report, lost, SIZE_MAX);
    const Found earlier = last_store_to(report, lost, last.number);
    const Found at_old = last_store_to(report, old, last.number);
    const Found before = fault->size ? last_store_to(report, lost - 1, SIZE_MAX) : (Found){0};
    const bool is_memcpy = last.store.form == STORE_COPY;
    const bool is_copy =
        is_memcpy || (last.store.size && (!fault->size || last.store.code == before.store.code));
    const uint64_t source = is_memcpy ? last.store.source + (lost - last.store.offset) : old;
    if (source != old) {
        blame(report, last);
        text_addf(text, " copied it from %s, but it was at %s.", number_address(source).text,
                  number_address(old).text);
    } else if (!is_memcpy && (old == lost || put_expected_byte(report, &earlier.store, lost))) {
        blame(report, last);
        text_addf(text, " wrote over it, at %s.", number_address(lost).text);
    } else if (is_copy && at_old.store.size) {
        blame(report, at_old);
        text_addf(text, " wrote over it, at %s, before it was copied.", number_address(old).text);
    } else {
        add_never_copied(report, before);
    }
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
        text_add(&report->text, " ");
        blame(report, before);
        text_add(&report->text, " cleared only the bytes before it.");
    } else {
        blame_header(report);
        fault_add_last_writer(report, fault->address + fault->size, 1);
    }
}
