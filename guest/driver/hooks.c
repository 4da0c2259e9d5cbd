/* What the compiler calls before each load and store of the student's, and around each function. */
#include "driver.h"

enum { WORD = sizeof(void *) };

static inline void count_access(void)
{
    if (RARELY(--driver.countdown == 0))
        driver_watch_for_loop();
}

static inline void note_load(const void *address, size_t size, uintptr_t code)
{
    driver.last = (Access){.at = (Byte *)address, .size = size, .code = code};
    driver.last_is_store = false;
    const uint32_t slot = driver.load_count++ % RECENT_LOADS;
    driver.recent_loads[slot] = address;
    driver.recent_sizes[slot] = (Byte)(size < UINT8_MAX ? size : UINT8_MAX);
    if (heap_offset(address) < driver.heap_limit)
        driver.entry.words_read += (size + WORD - 1) / WORD;
    count_access();
}

void driver_load(const void *address, size_t size, uintptr_t code)
{
    note_load(address, size, code);
}

static Fault fault_of_store(FaultKind kind)
{
    Fault fault = driver_fault_here(kind);
    fault.address = (uintptr_t)driver.last.at;
    fault.size = driver.last.size;
    driver_find_origin(&fault);
    return fault;
}

__attribute__((noinline)) static void suspect_store(Byte *address, size_t size)
{
    const size_t end = heap_offset(address) + size;
    const bool clobbers = driver_is_any_live(heap_offset(address), size);
    if (clobbers && driver.suspect.kind)
        driver_fail(driver.suspect);
    if (end > driver.stray_end)
        driver.stray_end = end;
    if (driver.suspect.kind)
        return;
    driver.suspect = fault_of_store(clobbers ? FAULT_CLOBBER : FAULT_STRAY);
    if (clobbers)
        driver_name_owner(&driver.suspect, address, size);
}

/* The stack and the C library's memory are the student's to write. What is neither crashes. */
__attribute__((noinline)) static void check_store_elsewhere(const Byte *address)
{
    if (driver.heap && heap_offset(address) + GUARD < driver.heap_limit + 2 * (size_t)GUARD)
        driver_fail(fault_of_store(FAULT_STRAY));
}

bool driver_admit_store(void *address, size_t size, uintptr_t code)
{
    driver_settle_store();
    driver.last = (Access){.at = address, .size = size, .code = code};
    driver.last_is_store = true;
    count_access();
    if (range_holds(driver.heap, driver.heap_limit, address, size)) {
        const size_t offset = heap_offset(address);
        driver.entry.words_written += (size + WORD - 1) / WORD;
        if (RARELY(offset + size > driver.heap_size || driver_is_any_live(offset, size)))
            suspect_store(address, size);
        return true;
    }
    if (range_holds(driver.globals, driver.globals_size, address, size))
        return true;
    check_store_elsewhere(address);
    return false;
}

void driver_judge_store(void)
{
    if (!RARELY(driver.suspect.kind) || driver.suspect_length)
        return;
    driver_end_repeat();
    driver.suspect_length = driver.entry.stores.length;
    if (driver.suspect.kind == FAULT_CLOBBER)
        driver_fail(driver.suspect);
}

void driver_settle_store(void)
{
    const Access store = driver.pending;
    if (!store.size)
        return;
    driver.pending.size = 0;
    driver_add_bytes(store);
    driver_judge_store();
}

__attribute__((noinline)) static void note_store(void *address, size_t size, uintptr_t code)
{
    if (driver_admit_store(address, size, code))
        driver.pending = store_by_allocator(address, size, code);
}

/* NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses): the compiler's names */
#define HOOK(name, parameters, action) EXPORT(void, __tsan_##name, parameters, action)

#define HOOKS_OF_SIZE(size)                                                                        \
    HOOK(read##size, (void *address), note_load(address, size, CALLER))                            \
    HOOK(write##size, (void *address), note_store(address, size, CALLER))                          \
    HOOK(unaligned_read##size, (void *address), driver_load(address, size, CALLER))                \
    HOOK(unaligned_write##size, (void *address), note_store(address, size, CALLER))

HOOKS_OF_SIZE(1)
HOOKS_OF_SIZE(2)
HOOKS_OF_SIZE(4)
HOOKS_OF_SIZE(8)
HOOKS_OF_SIZE(16)
HOOK(read_range, (void *address, size_t size), driver_load(address, size, CALLER))
HOOK(write_range, (void *address, size_t size), note_store(address, size, CALLER))
HOOK(init, (void), (void)0)
HOOK(func_entry, (void *caller), driver.calls[driver.depth++ % MOST_CALLS] = (uintptr_t)caller - 1)
HOOK(func_exit, (void), driver.depth--)
/* NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses) */
