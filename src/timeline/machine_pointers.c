/* The program's pointers: what each name points to, and which names point into the same block. */
#include "machine_parts.h"

/* Nearly every block has one pointer. The few that have more are listed, with an entry for each.
 * A copy that was stored in the heap has NULL_NAME, and is taken to last as long as the block. */
typedef struct {
    NameId name;
    Address payload;
} Sharer;

static Sharer sharer_at(const Machine *machine, size_t place)
{
    return *(const Sharer *)pool_read(machine->sharers, place * sizeof(Sharer));
}

/* An item of a table, which grows as needed. */
static void *edit_item(Pool *table, size_t place, size_t size)
{
    const size_t offset = place * size;
    if (offset >= table->size)
        pool_extend(table, offset + POOL_CHUNK - table->size);
    return pool_edit(table, offset, size);
}

static void set_sharer(Machine *machine, size_t place, Sharer sharer)
{
    *(Sharer *)edit_item(machine->sharers, place, sizeof sharer) = sharer;
}

static void drop_sharer(Machine *machine, size_t place)
{
    set_sharer(machine, place, sharer_at(machine, --machine->sharer_count));
}

/* `name` is live and shared. The latest are the likeliest. */
static size_t place_of_sharer(const Machine *machine, NameId name)
{
    size_t place = machine->sharer_count - 1;
    while (sharer_at(machine, place).name != name)
        place--;
    return place;
}

Pointer machine_pointer(const Machine *machine, NameId name)
{
    const size_t offset = (size_t)name * sizeof(Pointer);
    Pointer pointer = {.state = name == NULL_NAME ? POINTER_NULL : POINTER_UNSET};
    if (name != NULL_NAME && offset < machine->pointers->size)
        pointer = *(const Pointer *)pool_read(machine->pointers, offset);
    if (pointer.state < POINTER_LIVE)
        pointer.address = NULL_POINTER;
    return pointer;
}

static void set_pointer(Machine *machine, NameId name, Pointer pointer)
{
    if (name != NULL_NAME)
        *(Pointer *)edit_item(machine->pointers, name, sizeof pointer) = pointer;
}

Address machine_payload_of(const Machine *machine, NameId name)
{
    const Pointer pointer = machine_pointer(machine, name);
    if (RARELY(pointer.is_shared && pointer.state == POINTER_LIVE))
        return sharer_at(machine, place_of_sharer(machine, name)).payload;
    return pointer.address;
}

bool machine_has_copy(const Machine *machine, Address payload)
{
    for (size_t i = 0; i < machine->sharer_count; i++)
        if (sharer_at(machine, i).payload == payload)
            return true;
    return false;
}

uint64_t machine_written(const Machine *machine, Address payload)
{
    uint64_t extent = 0;
    if (RARELY(machine->written.count) && payload != NULL_POINTER)
        map_get(&machine->written, payload, &extent);
    return extent;
}

static void set_written(Machine *machine, Address payload, uint64_t extent)
{
    if (extent)
        map_put(&machine->written, payload, extent);
    else if (RARELY(machine->written.count))
        map_take(&machine->written, payload, NULL);
}

void pointers_begin_request(Machine *machine, const Trace *trace, Request request)
{
    const NameId name =
        request.kind == REQUEST_REALLOC ? trace_source(trace, request) : request.name;
    Outcome *last = &machine->last;
    *last = (Outcome){.passed = machine_pointer(machine, name), .returned = NULL_POINTER};
    if (RARELY(last->passed.is_shared)) {
        const Address payload = machine_payload_of(machine, name);
        last->inset = (int64_t)(last->passed.address - payload);
        last->passed.address = payload;
    }
}

/* If `name` was the last pointer to a block, that is now a leak: still allocated, and still
 * payload. */
static void overwrite(Machine *machine, NameId name, Pointer pointer, Address payload)
{
    const Pointer old = machine_pointer(machine, name);
    machine->last.leaked = old.state == POINTER_LIVE;
    if (RARELY(old.is_shared && old.state == POINTER_LIVE)) {
        const Address old_payload = machine_payload_of(machine, name);
        drop_sharer(machine, place_of_sharer(machine, name));
        machine->last.leaked = old_payload != payload && !machine_has_copy(machine, old_payload);
    }
    set_pointer(machine, name, pointer);
}

void pointers_assign(Machine *machine, NameId name, Address payload, uint64_t size,
                     uint64_t written)
{
    RequestTotals *totals = &machine->totals;
    machine->last.returned = payload;
    if (payload == NULL_POINTER) {
        overwrite(machine, name, (Pointer){.state = POINTER_NULL}, payload);
        return;
    }
    overwrite(machine, name, (Pointer){payload, size & (UINT64_MAX >> 3), false, POINTER_LIVE},
              payload);
    set_written(machine, payload, written);
    if (machine->defers_block_table && name != NULL_NAME)
        *(uint32_t *)edit_item(machine->owners, name, sizeof(uint32_t)) =
            machine->index.block_table.next_owner;
    totals->payload += size;
    totals->highest_payload_end = max_u64(totals->highest_payload_end, payload + size);
    if (totals->payload > totals->peak_payload) {
        totals->peak_payload = totals->payload;
        machine->peak_position = totals->requests;
    }
}

/* The pointer keeps its address, as in C. That is what makes heap bugs possible. */
static void leave_dangling(Machine *machine, NameId name)
{
    Pointer pointer = machine_pointer(machine, name);
    pointer.state = POINTER_DANGLING;
    set_pointer(machine, name, pointer);
}

void pointers_retire(Machine *machine, NameId name)
{
    const Pointer passed = machine->last.passed;
    machine->totals.payload -= passed.size;
    leave_dangling(machine, name);
    for (size_t i = RARELY(passed.is_shared) ? machine->sharer_count : 0; i-- > 0;) {
        if (sharer_at(machine, i).payload == passed.address) {
            leave_dangling(machine, sharer_at(machine, i).name);
            drop_sharer(machine, i);
        }
    }
}

void pointers_reallocate(Machine *machine, const Trace *trace, Request request, Address payload)
{
    const NameId source = trace_source(trace, request);
    const bool live = was_passed_a_block(machine);
    if (live && payload == NULL_POINTER && request.size != 0) {
        /* In C, p = realloc(p, n) would lose the block. Traces go on using it, so p keeps it. */
        if (request.name != source)
            pointers_assign(machine, request.name, NULL_POINTER, 0, 0);
        return;
    }
    const uint64_t written = live ? machine_written(machine, machine->last.passed.address) : 0;
    if (live)
        pointers_retire(machine, source);
    pointers_assign(machine, request.name, payload, request.size, min_u64(written, request.size));
}

/* Lists a live pointer as one of several, and returns its payload. */
static Address share(Machine *machine, NameId name)
{
    Pointer pointer = machine_pointer(machine, name);
    if (!pointer.is_shared) {
        pointer.is_shared = true;
        set_pointer(machine, name, pointer);
        set_sharer(machine, machine->sharer_count++, (Sharer){name, pointer.address});
    }
    return machine_payload_of(machine, name);
}

void pointers_copy(Machine *machine, NameId name, NameId source, int64_t offset)
{
    const bool is_live = machine_pointer(machine, source).state == POINTER_LIVE;
    const Address payload = is_live ? share(machine, source) : NULL_POINTER;
    Pointer copy = machine_pointer(machine, source);
    copy.address += (uint64_t)offset;
    copy.state = copy.state == POINTER_UNSET ? POINTER_NULL : copy.state;
    overwrite(machine, name, copy, payload);
    if (is_live && name != NULL_NAME)
        set_sharer(machine, machine->sharer_count++, (Sharer){name, payload});
}

static void shift(Machine *machine, NameId name, uint64_t distance)
{
    Pointer pointer = machine_pointer(machine, name);
    pointer.address += distance;
    set_pointer(machine, name, pointer);
}

void pointers_move(Machine *machine, NameId name, Address from, Address to)
{
    const Pointer pointer = machine_pointer(machine, name);
    if (pointer.state == POINTER_LIVE && !pointer.is_shared && pointer.address == from)
        shift(machine, name, to - from);
    for (size_t i = 0; i < machine->sharer_count; i++) {
        const Sharer sharer = sharer_at(machine, i);
        if (sharer.payload == from) {
            shift(machine, sharer.name, to - from);
            set_sharer(machine, i, (Sharer){sharer.name, to});
        }
    }
    const uint64_t written = machine_written(machine, from);
    set_written(machine, from, 0);
    set_written(machine, to, written);
}

void pointers_note_write(Machine *machine, Request request, Detail detail)
{
    const Pointer pointer = machine->last.passed;
    const uint64_t offset = (uint64_t)detail.offset + (uint64_t)machine->last.inset,
                   end = offset + request.size;
    if (pointer.state == POINTER_LIVE && (offset <= INT64_MAX || end < offset))
        set_written(machine, pointer.address,
                    max_u64(machine_written(machine, pointer.address), min_u64(end, pointer.size)));
    if (detail.stores_pointer && machine_pointer(machine, detail.source).state == POINTER_LIVE) {
        const Address payload = share(machine, detail.source);
        set_sharer(machine, machine->sharer_count++, (Sharer){NULL_NAME, payload});
    }
}
