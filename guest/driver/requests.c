/* Plays the program: calls the allocator, checks what it returns, and uses the payloads. */
#include "driver.h"

enum {
    EDGE = 64 << 10,          /* of a large payload, this much at each end is filled and compared */
    CHECKER_CREDIT = 2 << 20, /* accesses that the checker may make before it has to wait */
    FIRST_FILL = 0x81,
    FILLS = 125,
};

static void begin_request(void)
{
    Entry *entry = &driver.entry;
    *entry = (Entry){.stores = {entry->stores.bytes, 0}, .printed = {entry->printed.bytes, 0}};
    entry->earlier_loads = driver.load_count;
    driver.last = (Access){0};
    driver.depth = driver.calls[1] = 0;
    driver_reset_loop_watch();
}

/* After each call to the student's code. */
static void end_call(void)
{
    driver_settle_store();
    if (RARELY(driver.suspect.kind))
        driver_fail(driver.suspect);
    driver.last = (Access){0};
}

/* A checker walks the whole heap, so it is called only as often as costs about what the requests
 * do. When it fails after a gap, heapscope runs that stretch again with care. */
static void run_checker(bool careful)
{
    static _Thread_local uint64_t spent;
    if (!driver.setup.checker || !student_check || driver_skips_checker)
        return;
    const uint64_t before = accesses_so_far();
    if (!careful && spent > CHECKER_CREDIT + before / 4)
        return;
    Entry *entry = &driver.entry;
    const Entry earlier = *entry;
    driver.in_checker = true;
    driver_reset_loop_watch();
    const int verdict = student_check(0);
    if (driver.setup.checker == CHECKER_BOOL ? !(Byte)verdict : verdict < 0)
        driver_fail((Fault){.kind = FAULT_CHECKER, .code = driver.last.code});
    end_call();
    driver.in_checker = false;
    driver.last_checked = driver.request;
    spent += accesses_so_far() - before;
    entry->words_read = earlier.words_read;
    entry->words_written = earlier.words_written;
    entry->printed.length = earlier.printed.length;
}

static void end_request(bool careful)
{
    run_checker(careful);
    driver_send_entry(false);
    if (careful || driver.send_soon)
        driver_flush();
    driver.request++;
}

static Fault lack_of_memory(FaultKind kind)
{
    return (Fault){.kind = kind,
                   .value = (uint64_t)(int64_t)driver.entry.refused,
                   .code = driver.entry.refused_code};
}

void driver_init(void)
{
    begin_request();
    if (student_init) {
        const bool given_segment = driver.setup.init == INIT_SEGMENT;
        const int result = student_init(given_segment ? driver.heap : NULL, driver.heap_size);
        end_call();
        if (driver.setup.init == INIT_INT ? result < 0 : !(Byte)result)
            driver_fail(lack_of_memory(FAULT_INIT));
    }
    end_request(true);
}

static void program_fills(Byte *at, size_t size, Byte byte)
{
    memset(at, byte, size);
    driver_add_fill(store_by_program(at, size), byte);
}

/* All but the first `kept` bytes. */
static void fill_payload(const Payload *block, size_t kept)
{
    const size_t size = block->size - kept;
    program_fills(block->payload + kept, size > 2 * EDGE ? EDGE : size, block->fill);
    if (size > 2 * EDGE)
        program_fills(block->payload + block->size - EDGE, EDGE, block->fill);
}

static void release(Payload *block)
{
    if (!block->live)
        return;
    driver_set_live(heap_offset(block->payload), block->size, false);
    block->live = false;
    driver.entry.released = *block;
}

/* Checks what the allocator returned, and makes it live. False if it is rightly no payload. */
static bool take_payload(Payload *block, Byte *payload)
{
    end_call();
    const bool inside = range_holds(driver.heap, driver.heap_size, payload, block->size);
    if (block->size == 0 && !inside)
        return false;
    if (!payload)
        driver_fail(lack_of_memory(FAULT_NULL));
    const size_t offset = heap_offset(payload);
    const FaultKind kind = !inside ? FAULT_OUTSIDE
                           : block->size && offset % (size_t)driver.setup.alignment
                               ? FAULT_MISALIGNED
                           : driver_is_any_live(offset, block->size) ? FAULT_OVERLAP
                                                                     : FAULT_NONE;
    if (RARELY(kind)) {
        Fault fault = {.kind = kind, .address = (uintptr_t)payload, .size = block->size};
        fault.value = driver.borrowed > 0;
        if (kind == FAULT_OVERLAP)
            driver_name_owner(&fault, payload, block->size);
        driver_fail(fault);
    }
    block->payload = payload;
    block->live = true;
    driver_set_live(offset, block->size, true);
    if (offset + block->size > driver.highest_payload_end)
        driver.highest_payload_end = offset + block->size;
    driver.entry.returned = *block;
    return true;
}

static _Noreturn void fail_at_byte(FaultKind kind, const Payload *block, size_t at, Byte expected)
{
    driver_fail((Fault){.kind = kind,
                        .address = (uintptr_t)block->payload,
                        .size = at,
                        .value = block->payload[at],
                        .expected = expected,
                        .block_address = (uintptr_t)driver.entry.released.payload});
}

static void expect_bytes(FaultKind kind, const Payload *block, size_t at, const Byte *expected,
                         size_t size)
{
    if (memcmp(block->payload + at, expected, size) == 0)
        return;
    for (; block->payload[at] == *expected; at++)
        expected++;
    fail_at_byte(kind, block, at, *expected);
}

static void do_calloc(Payload *block, size_t count)
{
    static const Byte ZEROS[PAGE];
    if (!student_calloc) {
        if (take_payload(block, student_malloc(block->size)))
            program_fills(block->payload, block->size, 0);
    } else if (take_payload(block, student_calloc(count, count ? block->size / count : 0))) {
        for (size_t at = 0; at < block->size; at += PAGE)
            expect_bytes(FAULT_DIRTY, block, at, ZEROS,
                         block->size - at < PAGE ? block->size - at : PAGE);
    }
}

static void realloc_by_hand(Payload *block, Payload *old, size_t kept)
{
    if (block->size && take_payload(block, student_malloc(block->size)) && kept) {
        memcpy(block->payload, old->payload, kept);
        driver_add_copy(store_by_program(block->payload, kept), old->payload);
    }
    if (old->live) {
        release(old);
        student_free(old->payload);
        end_call();
    }
}

static void realloc_and_compare(Payload *block, Payload *old, size_t kept)
{
    static _Thread_local Byte head[EDGE], tail[EDGE];
    const size_t head_size = kept < EDGE ? kept : EDGE;
    const size_t tail_size = kept - head_size < EDGE ? kept - head_size : EDGE;
    if (kept) {
        memcpy(head, old->payload, head_size);
        memcpy(tail, old->payload + kept - tail_size, tail_size);
    }
    release(old);
    driver.entry.was_given_null = !old->payload;
    if (take_payload(block, student_realloc(old->payload, block->size))) {
        expect_bytes(FAULT_LOST, block, 0, head, head_size);
        expect_bytes(FAULT_LOST, block, kept - tail_size, tail, tail_size);
    }
}

static void do_realloc(Payload *block, Payload *old)
{
    const size_t kept = old->size < block->size ? old->size : block->size;
    if (old->live)
        block->fill = old->fill;
    if (student_realloc)
        realloc_and_compare(block, old, kept);
    else
        realloc_by_hand(block, old, kept);
    if (block->live)
        fill_payload(block, kept);
}

static Payload *add_block(uint64_t size)
{
    if (size > driver.heap_limit)
        driver_fail((Fault){.kind = FAULT_TOO_LARGE, .size = size});
    Payload *block = driver_block(++driver.block_count);
    /* The fill goes by the size alone, so that it stays when other requests are left out. */
    *block = (Payload){.size = (size_t)size, .fill = (Byte)(FIRST_FILL + (size_t)size % FILLS)};
    return block;
}

static void do_free(Payload *block, uint64_t offset)
{
    if (!block->payload)
        return;
    if (offset == 0)
        release(block);
    student_free(block->payload + (ptrdiff_t)offset);
    end_call();
}

static void write_inside(Byte *at, size_t size, const Command *command)
{
    if (command->operation == DO_FILL) {
        program_fills(at, size, command->fill);
        return;
    }
    if (command->operation == DO_WRITE) {
        driver_receive(at, size);
    } else {
        Target target;
        driver_receive(&target, sizeof target);
        const uint64_t pointer =
            (uintptr_t)driver_block((size_t)target.block)->payload + target.offset;
        memcpy(at, &pointer, size);
    }
    driver_add_bytes(store_by_program(at, size));
}

/* Writes as much as lies in the heap, and fails if there is more. */
static void do_write(const Payload *block, const Command *command)
{
    const uint64_t address = (uintptr_t)block->payload + command->extra;
    const uint64_t offset = address - (uintptr_t)driver.heap;
    const uint64_t room =
        block->payload && offset < driver.heap_size ? driver.heap_size - offset : 0;
    const size_t inside = (size_t)(command->size < room ? command->size : room);
    if (inside)
        write_inside(driver.heap + offset, inside, command);
    if (inside < command->size)
        driver_fail((Fault){.kind = FAULT_WILD_WRITE, .address = address + inside});
}

void driver_do(const Command *command)
{
    begin_request();
    Payload *const passed = driver_block(command->passed);
    if (command->operation == DO_MALLOC) {
        Payload *block = add_block(command->size);
        if (take_payload(block, student_malloc(block->size)))
            fill_payload(block, 0);
    } else if (command->operation == DO_FREE) {
        do_free(passed, command->extra);
    } else if (command->operation == DO_REALLOC) {
        do_realloc(add_block(command->size), passed);
    } else if (command->operation == DO_CALLOC) {
        do_calloc(add_block(command->size), (size_t)command->extra);
    } else if (command->operation != DO_NOTHING) {
        do_write(passed, command);
    }
    end_request(command->careful);
}
