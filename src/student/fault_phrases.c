#include "fault.h"

#include <inttypes.h>

enum { LONGEST_QUOTE = 160 };

uint64_t fault_heap_offset(const FaultReport *report, uint64_t address)
{
    const uint64_t offset = address - report->scene.allocator->heap_start;
    return offset < report->scene.allocator->heap_limit ? offset : NO_OFFSET;
}

/* Places in the heap are counted from its start, as in the picture. */
void fault_add_address(FaultReport *report, uint64_t address)
{
    const Allocator *allocator = report->scene.allocator;
    const uint64_t offset = fault_heap_offset(report, address),
                   among_globals = address - allocator->globals_start;
    const Global *global = allocator_global(allocator, among_globals);
    if (offset != NO_OFFSET)
        text_add(&report->text, number_address(offset).text);
    else if (global && global->offset == among_globals)
        text_add(&report->text, global->name);
    else if (global)
        text_addf(&report->text, "byte %" PRIu64 " of %s", among_globals - global->offset,
                  global->name);
    else if (address == 0)
        text_add(&report->text, "NULL");
    else
        text_addf(&report->text, "address 0x%" PRIx64, address);
}

void fault_add_block(FaultReport *report)
{
    const FaultScene *scene = &report->scene;
    if (report->fault->block == 0 || report->fault->block >= scene->writer->blocks.count) {
        text_add(&report->text, "a live block");
        return;
    }
    const AskedBlock block = scene->writer->blocks.items[report->fault->block];
    const Names *names = &scene->trace->names;
    const Label name = names_label(names, scene->trace->requests.items[block.request - 1].name);
    text_addf(&report->text, "%s%s (%s at ", *name.text >= '0' && *name.text <= '9' ? "block " : "",
              name.text, number_of(block.size, "byte").text);
    fault_add_address(report, report->fault->block_address);
    text_addf(&report->text, ", from request %" PRIu32 ")", block.request);
}

void fault_add_last_writer(FaultReport *report, uint64_t address, uint64_t size)
{
    const FaultScene *scene = &report->scene;
    const uint64_t offset = fault_heap_offset(report, address);
    const bool in_heap = offset != NO_OFFSET;
    uint64_t request = scene->request;
    HeapStore store;
    if (!journal_last_store(scene->journal, in_heap ? AREA_HEAP : AREA_GLOBALS,
                            in_heap ? offset : address - scene->allocator->globals_start, size,
                            &request, &store)) {
        text_add(&report->text, " Nothing has ever written there.");
        return;
    }
    text_add(&report->text, " ");
    if (store.code) {
        place_add_with_caller(&report->text, scene->allocator, &store);
        text_add(&report->text, " wrote that");
    } else {
        text_add(&report->text, "That is the program's data, put in a payload");
    }
    if (request == scene->request)
        text_add(&report->text, " in this request.");
    else if (request == 0)
        text_add(&report->text, " during init.");
    else
        text_addf(&report->text, " in request %" PRIu64 ".", request);
}

/* Such as the header by which the allocator has just found the footer. It explains nothing. */
static bool is_origin_fresh(const FaultReport *report)
{
    const uint64_t offset = fault_heap_offset(report, report->fault->origin);
    uint64_t request = report->scene.request;
    HeapStore store;
    return report->fault->kind != FAULT_SIGNAL && offset != NO_OFFSET &&
           journal_last_store(report->scene.journal, AREA_HEAP, offset, 1, &request, &store) &&
           request == report->scene.request;
}

void fault_add_origin(FaultReport *report)
{
    const Fault *fault = report->fault;
    if (fault->is_from_null_argument)
        text_add(&report->text, " realloc was given NULL, for which it must do as malloc does.");
    if (!fault->origin || is_origin_fresh(report))
        return;
    text_add(&report->text, fault_heap_offset(report, fault->origin) == NO_OFFSET
                                ? " It got there by "
                                : " It got there by the word at ");
    fault_add_address(report, fault->origin);
    if (fault_heap_offset(report, fault->origin_value) != NO_OFFSET) {
        text_add(&report->text, ", which points to ");
        fault_add_address(report, fault->origin_value);
        text_add(&report->text, ".");
    } else {
        text_addf(&report->text, ", which holds %#" PRIx64 ".", fault->origin_value);
    }
    fault_add_last_writer(report, fault->origin, fault->origin_size);
    if (report->finding->offset == NO_OFFSET)
        report->finding->offset = fault_heap_offset(report, fault->origin);
}

void fault_add_last_printed(FaultReport *report)
{
    Text printed = {0};
    journal_add_printed(&printed, report->scene.journal, report->scene.request);
    size_t end = printed.length, start;
    while (end > 0 && (unsigned char)printed.bytes[end - 1] <= ' ')
        end--;
    for (start = end; start > 0 && printed.bytes[start - 1] != '\n';)
        start--;
    if (start < end) {
        printed.bytes[min_u64(end, start + LONGEST_QUOTE)] = '\0';
        text_add(&report->text, " It printed \"");
        text_add_safely(&report->text, printed.bytes + start);
        text_add(&report->text, "\".");
    }
    text_free(&printed);
}
