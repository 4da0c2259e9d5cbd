#include "accesses.h"

#include "../recorder/callers.h"
#include "../recorder/journal.h"
#include "ending.h"
#include "heapscope/base/arith.h"

enum {
    ZONE_EDGE = 32, /* a loop that gets this near the next zone is stopped before it enters */
    LARGEST_SCALAR = 16,
    SEARCHED_BYTES = 192,
    REMEMBERED_LOADS = 251,
};

typedef struct {
    const ArenaBlock *block; /* NULL for none */
    const char *address;
    size_t size;
    uintptr_t caller; /* 0 if unknown */
    bool has_seen_load;
} Store;

static _Thread_local Store unfinished __attribute__((tls_model("initial-exec")));

static bool lies_within(const char *address, size_t size, const char *start, const char *end)
{
    return address >= start && address <= end && size <= (size_t)(end - address);
}

/* NULL for an access that is in order, or is not to the heap. */
static ArenaBlock *block_misused(const void *address, size_t size)
{
    ArenaBlock *const block = size > 0 ? arena_block_at(address) : NULL;
    return block && (block->is_freed ||
                     !lies_within(address, size, block->payload, block->payload + block->size))
               ? block
               : NULL;
}

static void report_store(Store store)
{
    for (size_t done = 0; done < store.size; done += NOTE_MOST_ATTACHED) {
        if (!(store.caller ? journal_begin_for(store.caller) : journal_begin()))
            return;
        const char *const bytes = store.address + done;
        const uint64_t size = min_u64(store.size - done, NOTE_MOST_ATTACHED);
        journal_note((Note){NOTE_STORE, (uintptr_t)store.block->payload,
                            bytes - store.block->payload, size, size},
                     bytes);
        journal_end();
    }
}

void finish_store(void)
{
    if (!unfinished.block)
        return;
    const Store store = unfinished;
    unfinished.block = NULL;
    report_store(store);
}

void begin_store(const void *address, size_t size, uintptr_t caller)
{
    finish_store();
    ArenaBlock *const block = block_misused(address, size);
    if (!block)
        return;
    if (!lies_within(address, size, block->zone_start + ZONE_EDGE, block->zone_end - ZONE_EDGE)) {
        const int64_t offset = (const char *)address - block->payload;
        end_for_far_store(block->payload,
                          offset < 0 ? offset : offset + (int64_t)min_u64(size - 1, INT64_MAX / 2));
    }
    block->has_overflowed = true;
    unfinished = (Store){block, address, size, .caller = caller};
}

void begin_library_store(const void *address, size_t size, uintptr_t caller)
{
    if (unfinished.address == address && unfinished.size == size && size > LARGEST_SCALAR)
        unfinished.block = NULL;
    begin_store(address, size, caller);
}

/* Only the first from each place in the code, as a rule: a loop would say the same many times. */
void check_load(const void *address, size_t size, uintptr_t caller)
{
    static _Atomic uintptr_t reported[REMEMBERED_LOADS];
    const ArenaBlock *const block = block_misused(address, size);
    if (!block || atomic_exchange(&reported[caller % REMEMBERED_LOADS], caller) == caller ||
        !journal_begin_for(caller))
        return;
    journal_note((Note){NOTE_LOAD, (uintptr_t)block->payload,
                        (const char *)address - block->payload, size, 0},
                 NULL);
    journal_end();
}

/* The first load after a store does not finish it: gcc announces both before it copies a struct. */
void begin_load(const void *address, size_t size, uintptr_t caller)
{
    if (unfinished.has_seen_load)
        finish_store();
    unfinished.has_seen_load = true;
    check_load(address, size, caller);
}

void check_red_zone(ArenaBlock *block)
{
    const char *const zone = block->payload + block->size;
    size_t size = SEARCHED_BYTES;
    while (size > 0 && zone[size - 1] == 0)
        size--;
    if (size > 0 && !atomic_exchange(&block->has_overflowed, true))
        report_store((Store){block, zone, .size = size});
}
