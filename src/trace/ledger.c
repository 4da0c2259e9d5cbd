#include "heapscope/trace/ledger.h"

#include <inttypes.h>

#include "heapscope/base/arith.h"

/* Valid until the next call. NULL if memory ran out. */
static Tenant *tenant_at(Ledger *ledger, uint64_t address, Error *error)
{
    NameId place;
    if (!ARRAY_TRY_RESERVE(ledger->tenants, ledger->tenants.count + 1) ||
        !names_intern_number(&ledger->addresses, address, &place, error)) {
        error_format(error, "out of memory after %s",
                     number_of(ledger->trace->requests.count, "request").text);
        return NULL;
    }
    if (place == ledger->tenants.count)
        ledger->tenants.items[ledger->tenants.count++] = (Tenant){.name = NULL_NAME};
    return &ledger->tenants.items[place];
}

static bool evict(Ledger *ledger, Tenant *tenant, Error *error)
{
    tenant->live = false;
    return trace_append(ledger->trace, (Request){.kind = REQUEST_FREE, .name = tenant->name}, NULL,
                        error);
}

/* An allocator that hands out an address has had it back, even if the log does not show when. */
static bool move_in(Ledger *ledger, NameId name, uint64_t address, uint64_t line, Error *error)
{
    Tenant *const tenant = tenant_at(ledger, address, error);
    if (!tenant)
        return false;
    if (tenant->live) {
        oddity_note(&ledger->unseen_frees, line, address);
        if (!evict(ledger, tenant, error))
            return false;
    }
    *tenant = (Tenant){.name = name, .live = true};
    return true;
}

static bool add_allocation(Ledger *ledger, Call call, uint64_t line, Error *error)
{
    const bool is_calloc = call.kind == CALL_CALLOC;
    Request request = {.kind = is_calloc ? REQUEST_CALLOC : REQUEST_MALLOC};
    if (!checked_multiply(is_calloc ? call.count : 1, call.size, &request.size) || !call.result) {
        oddity_note(&ledger->failed_calls, line, 0);
        return true;
    }
    Names *const names = &ledger->trace->names;
    const Detail elements = {.count = call.count, .each = call.size};
    return names_intern_number(names, names_count(names), &request.name, error) &&
           move_in(ledger, request.name, call.result, line, error) &&
           trace_append(ledger->trace, request, is_calloc ? &elements : NULL, error);
}

static bool add_free(Ledger *ledger, uint64_t address, uint64_t line, Error *error)
{
    if (!address)
        return true;
    Tenant *const tenant = tenant_at(ledger, address, error);
    if (!tenant)
        return false;
    if (!tenant->live && (tenant->name == NULL_NAME || !ledger->sees_every_call)) {
        oddity_note(&ledger->unknown_addresses, line, address);
        return true;
    }
    if (!tenant->live)
        oddity_note(&ledger->double_frees, line, address);
    return evict(ledger, tenant, error);
}

static bool add_realloc(Ledger *ledger, Call call, uint64_t line, Error *error)
{
    if (call.pointer && call.size == 0) /* some systems then return a new, empty block */
        return add_free(ledger, call.pointer, line, error) &&
               (!call.result || add_allocation(ledger, call, line, error));
    if (!call.pointer || !call.result)
        return add_allocation(ledger, call, line, error);
    Tenant *const old = tenant_at(ledger, call.pointer, error);
    if (!old)
        return false;
    if (!old->live) {
        oddity_note(&ledger->unknown_addresses, line, call.pointer);
        return add_allocation(ledger, call, line, error);
    }
    const Request request = {.kind = REQUEST_REALLOC, .name = old->name, .size = call.size};
    *old = (Tenant){.name = NULL_NAME};
    return move_in(ledger, request.name, call.result, line, error) &&
           trace_append(ledger->trace, request, NULL, error);
}

static bool add_exec(Ledger *ledger, Error *error)
{
    for (size_t i = 0; i < ledger->tenants.count; i++)
        if (ledger->tenants.items[i].live && !evict(ledger, &ledger->tenants.items[i], error))
            return false;
    ledger_free(ledger);
    return true;
}

bool ledger_add(Ledger *ledger, Call call, uint64_t line, Error *error)
{
    switch (call.kind) {
    case CALL_MALLOC:
    case CALL_CALLOC:
        return add_allocation(ledger, call, line, error);
    case CALL_REALLOC:
        return add_realloc(ledger, call, line, error);
    case CALL_FREE:
        return add_free(ledger, call.pointer, line, error);
    case CALL_EXEC:
        return add_exec(ledger, error);
    default:
        return FAIL(error, "the record of a call is damaged");
    }
}

void ledger_warn(const Ledger *ledger, const char *file, Words *warnings)
{
    oddity_warn(&ledger->failed_calls, file, warnings, "skipped a call that returned NULL");
    oddity_warn(&ledger->unknown_addresses, file, warnings,
                "skipped a free of 0x%" PRIx64 ", an address never seen allocated",
                ledger->unknown_addresses.subject);
    oddity_warn(&ledger->unseen_frees, file, warnings,
                "0x%" PRIx64 " is handed out while still live, so a free is added before it",
                ledger->unseen_frees.subject);
    oddity_warn(&ledger->double_frees, file, warnings, "double free of 0x%" PRIx64 ", ignored",
                ledger->double_frees.subject);
}

void ledger_free(Ledger *ledger)
{
    names_free(&ledger->addresses);
    ARRAY_FREE(ledger->tenants);
}
