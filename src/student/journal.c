/* Reads entries as the driver wrote them (guest/driver/protocol.h). The student's code shares the
 * driver's memory, so nothing here trusts a length or an offset. */
#include "heapscope/student/journal.h"

#include "../../guest/driver/protocol.h"

static inline uint64_t take_number(JournalEntry *entry)
{
    uint64_t number = 0;
    for (unsigned shift = 0; entry->next < entry->end && shift < 64; shift += 7) {
        const unsigned char byte = *entry->next++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            break;
    }
    return number;
}

static inline uint64_t take_step(JournalEntry *entry, uint64_t *last)
{
    const uint64_t step = take_number(entry);
    return *last += step % 2 ? ~(step / 2) : step / 2;
}

static bool fits(uint64_t offset, uint64_t size, uint64_t limit)
{
    return offset <= limit && size <= limit - offset;
}

static void take_payload(JournalEntry *entry, uint64_t *offset, uint64_t *size)
{
    *offset = take_number(entry) - 1;
    *size = take_number(entry);
    if (!fits(*offset, *size, entry->heap_limit)) {
        *offset = NO_OFFSET;
        *size = 0;
    }
}

/* Leaves the entry at what was printed. */
static JournalEntry open_entry(const Journal *journal, uint64_t request, size_t *printed_length)
{
    const uint64_t end = request + 1 < journal->starts.count ? journal->starts.items[request + 1]
                                                             : journal->bytes.count;
    JournalEntry entry = {
        .next = journal->bytes.items + journal->starts.items[request],
        .end = journal->bytes.items + end,
        .heap_limit = journal->heap_limit,
        .globals_size = journal->globals_size,
    };
    entry.failed = take_number(&entry);
    take_payload(&entry, &entry.released, &entry.released_size);
    take_payload(&entry, &entry.returned, &entry.returned_size);
    entry.heap_size = min_u64(take_number(&entry), journal->heap_limit);
    entry.words_read = take_number(&entry);
    entry.words_written = take_number(&entry);
    const uint64_t length = take_number(&entry);
    *printed_length = (size_t)min_u64(length, (uint64_t)(entry.end - entry.next));
    entry.has_printed = *printed_length > 0;
    return entry;
}

JournalEntry journal_entry(const Journal *journal, uint64_t request)
{
    size_t printed_length;
    JournalEntry entry = open_entry(journal, request, &printed_length);
    entry.next += printed_length;
    return entry;
}

void journal_add_printed(Text *text, const Journal *journal, uint64_t request)
{
    size_t length;
    const JournalEntry entry = open_entry(journal, request, &length);
    for (size_t i = 0; i < length; i++)
        if (entry.next[i])
            text_add_bytes(text, (const char *)entry.next + i, 1);
}

static bool take_content(JournalEntry *entry, HeapStore *store, unsigned form)
{
    if (form == TAG_COPY) {
        store->form = STORE_COPY;
        store->source = take_number(entry);
        return store->area == AREA_HEAP && fits(store->source, store->size, entry->heap_limit);
    }
    const uint64_t length = form == TAG_FILL ? 1 : store->size;
    if (length > (uint64_t)(entry->end - entry->next))
        return false;
    if (form == TAG_FILL) {
        store->form = STORE_FILL;
        store->fill = *entry->next;
    } else {
        store->bytes = entry->next;
    }
    entry->next += length;
    return true;
}

bool journal_next_store(JournalEntry *entry, HeapStore *store)
{
    if (entry->next >= entry->end)
        return false;
    const unsigned tag = *entry->next++;
    const bool in_heap = !(tag & TAG_GLOBALS);
    *store = (HeapStore){.area = in_heap ? AREA_HEAP : AREA_GLOBALS, .size = tag >> TAG_SIZE_SHIFT};
    if (store->size == 0)
        store->size = take_number(entry);
    store->code = take_step(entry, &entry->last_code);
    store->caller = take_step(entry, &entry->last_caller);
    store->offset = in_heap ? take_step(entry, &entry->last_offset) : take_number(entry);
    if (fits(store->offset, store->size, in_heap ? entry->heap_limit : entry->globals_size) &&
        take_content(entry, store, tag & TAG_FORM))
        return true;
    entry->next = entry->end;
    return false;
}

bool journal_last_store(const Journal *journal, Area area, uint64_t offset, uint64_t size,
                        uint64_t *request, HeapStore *store)
{
    for (uint64_t after = min_u64(*request + 1, journal->starts.count); after > 0; after--) {
        JournalEntry entry = journal_entry(journal, after - 1);
        bool found = false;
        for (HeapStore next; journal_next_store(&entry, &next);) {
            if (next.area == area && next.offset < offset + size &&
                offset < next.offset + next.size) {
                *store = next;
                found = true;
            }
        }
        if (found) {
            *request = after - 1;
            return true;
        }
    }
    return false;
}

static void fill(Memory *memory, Address address, uint64_t count, unsigned char byte)
{
    unsigned char bytes[4 * SPARSE_LINE];
    memset(bytes, byte, sizeof bytes);
    for (uint64_t done = 0; done < count; done += sizeof bytes)
        memory_write(memory, address + done, bytes, min_u64(count - done, sizeof bytes));
}

/* Where the memory is a plain array, which is nearly everywhere. */
static void apply_flat(const HeapStore *store, Pool *flat)
{
    const size_t size = (size_t)store->size;
    void *to = pool_edit(flat, (size_t)store->offset, size);
    if (store->form == STORE_BYTES)
        memcpy(to, store->bytes, size);
    else if (store->form == STORE_FILL)
        memset(to, store->fill, size);
    else
        memmove(to, pool_read(flat, (size_t)store->source), size);
}

void heap_store_apply(const HeapStore *store, Memory *memory)
{
    const uint64_t end = max_u64(store->offset, store->source) + store->size;
    if (end > memory->end)
        memory_extend(memory, end);
    if (store->size && end <= memory->flat->size)
        apply_flat(store, memory->flat);
    else if (store->form == STORE_BYTES)
        memory_write(memory, store->offset, store->bytes, store->size);
    else if (store->form == STORE_COPY)
        memory_move(memory, store->offset, store->source, store->size);
    else if (store->fill == 0)
        memory_clear(memory, store->offset, store->size);
    else
        fill(memory, store->offset, store->size, store->fill);
}
