/* heapscope's end of the ring. A wild write in the program can reach the ring, so nothing in it is
 * trusted. */
#include "record_log.h"

#include <string.h>

void program_log_init(ProgramLog *log, Trace *trace, bool is_checked)
{
    *log = (ProgramLog){
        .converter = {.trace = trace, .sees_every_call = true, .keeps_bugs = is_checked},
        .is_checked = is_checked,
    };
    stacks_init(&log->stacks);
}

void program_log_free(ProgramLog *log)
{
    converter_free(&log->converter);
    stacks_free(&log->stacks);
    ARRAY_FREE(log->request_stacks);
    ARRAY_FREE(log->blocks);
    ARRAY_FREE(log->bugs);
    ARRAY_FREE(log->renamed);
}

/* Gives the requests from `first` on to the caller that was last announced. */
static bool attribute(ProgramLog *log, size_t first, Error *error)
{
    const size_t count = log->converter.trace->requests.count;
    if (!log->caller)
        return true;
    if (!ARRAY_TRY_RESERVE(log->request_stacks, count))
        return FAIL(error, "out of memory after %s", number_of(count, "request").text);
    for (size_t i = log->request_stacks.count; i < count; i++)
        log->request_stacks.items[i] = i < first ? 0 : log->caller;
    log->request_stacks.count = count;
    log->caller = 0;
    return true;
}

typedef union {
    Frame frames[MOST_FRAMES];
    char bytes[NOTE_MOST_ATTACHED + sizeof(Slot)];
} Attachment;

static bool add_slot(ProgramLog *log, Slot slot, const Attachment *attached, Error *error)
{
    const size_t first = log->converter.trace->requests.count;
    if (log->is_checked && first >= CHECKED_MOST_REQUESTS)
        return FAIL(error, "a C program is followed for %s at most",
                    number_of(CHECKED_MOST_REQUESTS, "request").text);
    bool added = true;
    switch (slot.note.kind) {
    case NOTE_MODULE:
        stacks_add_module(&log->stacks, slot.note.subject, attached->bytes);
        return true;
    case NOTE_FRAMES:
        log->caller = stacks_intern(&log->stacks, attached->frames,
                                    (size_t)slot.note.attached / sizeof(Frame));
        return true;
    case NOTE_STORE:
    case NOTE_LOAD:
        added = bugs_add_access(log, slot.note, attached->bytes, error);
        break;
    default:
        log->programs += slot.call.kind == CALL_EXEC;
        added = log->is_checked ? bugs_add_call(log, slot.call, error)
                                : converter_add(&log->converter, slot.call, 0, error);
    }
    return added && attribute(log, first, error);
}

/* Moves `*next` past the slot and what is attached to it. */
static bool take_slot(ProgramLog *log, const Ring *ring, uint32_t *next, Error *error)
{
    const Slot slot = ring->slots[(*next)++ % RING_SLOTS];
    const uint64_t size = slot.note.kind >= NOTE_MODULE ? slot.note.attached : 0;
    Attachment attached;
    if (size > NOTE_MOST_ATTACHED)
        return FAIL(error, "the record of a call is damaged");
    for (size_t done = 0; done < size; done += sizeof slot)
        memcpy(attached.bytes + done, &ring->slots[(*next)++ % RING_SLOTS], sizeof slot);
    attached.bytes[size] = '\0';
    return add_slot(log, slot, &attached, error);
}

/* What cannot be kept is still taken, so that the program can go on. */
bool program_log_take(ProgramLog *log, Ring *ring)
{
    const uint32_t first = atomic_load_explicit(&ring->taken, memory_order_relaxed);
    const uint32_t end = atomic_load_explicit(&ring->written, memory_order_acquire);
    const uint32_t count = end - first < RING_SLOTS ? end - first : RING_SLOTS;
    for (uint32_t next = first; next - first < count && !log->is_cut_short;)
        log->is_cut_short = !take_slot(log, ring, &next, &log->why_cut_short);
    atomic_store_explicit(&ring->taken, end, memory_order_release);
    return count > 0;
}
