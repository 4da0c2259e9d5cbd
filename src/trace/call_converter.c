#include "heapscope/trace/call_converter.h"

#include <inttypes.h>

#include "heapscope/base/arith.h"

/* Valid until the next call. NULL if memory ran out. */
static AddressUse *use_at(CallConverter *converter, uint64_t address, Error *error)
{
    NameId place;
    if (!ARRAY_TRY_RESERVE(converter->uses, converter->uses.count + 1) ||
        !names_intern_number(&converter->addresses, address, &place, error)) {
        error_format(error, "out of memory after %s",
                     number_of(converter->trace->requests.count, "request").text);
        return NULL;
    }
    if (place == converter->uses.count)
        converter->uses.items[converter->uses.count++] = (AddressUse){.name = NULL_NAME};
    return &converter->uses.items[place];
}

static bool evict(CallConverter *converter, AddressUse *use, Error *error)
{
    use->live = false;
    return trace_append(converter->trace, (Request){.kind = REQUEST_FREE, .name = use->name}, NULL,
                        error);
}

/* An allocator that hands out an address has had it back, even if the log does not show when. */
static bool move_in(CallConverter *converter, NameId name, uint64_t address, uint64_t line,
                    Error *error)
{
    AddressUse *const use = use_at(converter, address, error);
    if (!use)
        return false;
    if (use->live) {
        warning_count(&converter->unseen_frees, line, address);
        if (!evict(converter, use, error))
            return false;
    }
    *use = (AddressUse){.name = name, .live = true};
    return true;
}

static bool add_allocation(CallConverter *converter, Call call, uint64_t line, Error *error)
{
    const bool is_calloc = call.kind == CALL_CALLOC;
    Request request = {.kind = is_calloc ? REQUEST_CALLOC : REQUEST_MALLOC};
    if (!checked_multiply(is_calloc ? call.count : 1, call.size, &request.size) || !call.result) {
        warning_count(&converter->failed_calls, line, 0);
        return true;
    }
    Names *const names = &converter->trace->names;
    const Detail elements = {.count = call.count, .each = call.size};
    return names_intern_number(names, names_count(names), &request.name, error) &&
           move_in(converter, request.name, call.result, line, error) &&
           trace_append(converter->trace, request, is_calloc ? &elements : NULL, error);
}

static bool add_free(CallConverter *converter, uint64_t address, uint64_t line, Error *error)
{
    if (!address)
        return true;
    AddressUse *const use = use_at(converter, address, error);
    if (!use)
        return false;
    if (!use->live && (use->name == NULL_NAME || !converter->sees_every_call)) {
        warning_count(&converter->unknown_addresses, line, address);
        return true;
    }
    if (!use->live && converter->keeps_bugs)
        return trace_append(converter->trace,
                            (Request){.kind = REQUEST_FORCE_FREE, .name = use->name}, NULL, error);
    if (!use->live)
        warning_count(&converter->double_frees, line, address);
    return evict(converter, use, error);
}

/* The old block keeps its name, so that a use of the stale pointer can be told. */
static bool add_renaming_realloc(CallConverter *converter, Call call, AddressUse *old,
                                 uint64_t line, Error *error)
{
    Names *const names = &converter->trace->names;
    const Detail passed = {.source = old->name};
    Request request = {.kind = REQUEST_REALLOC, .size = call.size};
    old->live = false;
    return names_intern_number(names, names_count(names), &request.name, error) &&
           move_in(converter, request.name, call.result, line, error) &&
           trace_append(converter->trace, request, &passed, error);
}

static bool add_realloc(CallConverter *converter, Call call, uint64_t line, Error *error)
{
    if (call.pointer && call.size == 0) /* some systems then return a new, empty block */
        return add_free(converter, call.pointer, line, error) &&
               (!call.result || add_allocation(converter, call, line, error));
    if (!call.pointer || !call.result)
        return add_allocation(converter, call, line, error);
    AddressUse *const old = use_at(converter, call.pointer, error);
    if (!old)
        return false;
    if (converter->keeps_bugs && old->name != NULL_NAME)
        return add_renaming_realloc(converter, call, old, line, error);
    if (!old->live) {
        warning_count(&converter->unknown_addresses, line, call.pointer);
        return add_allocation(converter, call, line, error);
    }
    const Request request = {.kind = REQUEST_REALLOC, .name = old->name, .size = call.size};
    *old = (AddressUse){.name = NULL_NAME};
    return move_in(converter, request.name, call.result, line, error) &&
           trace_append(converter->trace, request, NULL, error);
}

static bool add_exec(CallConverter *converter, Error *error)
{
    for (size_t i = 0; i < converter->uses.count; i++)
        if (converter->uses.items[i].live && !evict(converter, &converter->uses.items[i], error))
            return false;
    converter_free(converter);
    return true;
}

bool converter_add(CallConverter *converter, Call call, uint64_t line, Error *error)
{
    switch (call.kind) {
    case CALL_MALLOC:
    case CALL_CALLOC:
        return add_allocation(converter, call, line, error);
    case CALL_REALLOC:
        return add_realloc(converter, call, line, error);
    case CALL_FREE:
        return add_free(converter, call.pointer, line, error);
    case CALL_EXEC:
        return add_exec(converter, error);
    default:
        return FAIL(error, "the record of a call is damaged");
    }
}

NameId converter_name_at(const CallConverter *converter, uint64_t address)
{
    NameId place;
    return names_find_number(&converter->addresses, address, &place)
               ? converter->uses.items[place].name
               : NULL_NAME;
}

void converter_warn(const CallConverter *converter, const char *file, Words *warnings)
{
    warning_add(&converter->failed_calls, file, warnings, "skipped a call that returned NULL");
    warning_add(&converter->unknown_addresses, file, warnings,
                "skipped a free of 0x%" PRIx64 ", an address never seen allocated",
                converter->unknown_addresses.subject);
    warning_add(&converter->unseen_frees, file, warnings,
                "0x%" PRIx64 " is handed out while still live, so a free is added before it",
                converter->unseen_frees.subject);
    warning_add(&converter->double_frees, file, warnings, "double free of 0x%" PRIx64 ", ignored",
                converter->double_frees.subject);
}

void converter_free(CallConverter *converter)
{
    names_free(&converter->addresses);
    ARRAY_FREE(converter->uses);
}
