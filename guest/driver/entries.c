/* Writes entries, in the form that protocol.h gives, and sends them. */
#include "driver.h"

#include <errno.h>
#include <unistd.h>

enum {
    LONGEST_HEAD = 96,
    EARLY_STORE_BYTES = 4 << 10, /* what is kept of a request that never ends */
    MOST_PRINTED_IN_ALL = 16 << 20,
};

static Byte *put_number(Byte *at, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *at++ = (Byte)(number | 0x80);
    *at = (Byte)number;
    return at + 1;
}

static Byte *put_step(Byte *at, uintptr_t *last, uintptr_t next)
{
    const uint64_t step =
        next >= *last ? 2 * (uint64_t)(next - *last) : 2 * (uint64_t)(*last - next) - 1;
    *last = next;
    return put_number(at, step);
}

/* Returns where the content goes, which has room for `content_size` bytes and a number. */
static Byte *begin_store(Access store, unsigned form, size_t content_size)
{
    Entry *entry = &driver.entry;
    if (RARELY(entry->stores.length + content_size > EARLY_STORE_BYTES)) {
        if (!entry->early_length)
            entry->early_length = entry->stores.length;
        if (entry->stores.length + content_size > MOST_STORE_BYTES) {
            entry->repeated.size = 0;
            driver_fail(driver_fault_here(FAULT_FLOOD));
        }
    }
    const bool in_heap = heap_offset(store.at) < driver.heap_limit;
    const bool small = store.size <= TAG_LARGEST_SIZE;
    Byte *at = entry->stores.bytes + entry->stores.length;
    *at++ = (Byte)(form | (in_heap ? 0 : TAG_GLOBALS) | (small ? store.size << TAG_SIZE_SHIFT : 0));
    if (!small)
        at = put_number(at, store.size);
    at = put_step(at, &entry->last_code, store.code);
    at = put_step(at, &entry->last_caller, store.caller);
    return in_heap ? put_step(at, &entry->last_offset, heap_offset(store.at))
                   : put_number(at, (size_t)(store.at - driver.globals));
}

static void end_store(const Byte *end)
{
    driver.entry.stores.length = (size_t)(end - driver.entry.stores.bytes);
}

static void put_fill(Access store, Byte byte)
{
    Byte *at = begin_store(store, TAG_FILL, 0);
    *at = byte;
    end_store(at + 1);
}

void driver_end_repeat(void)
{
    Entry *entry = &driver.entry;
    const Access store = entry->repeated;
    if (!store.size)
        return;
    entry->repeated.size = 0;
    if (entry->repeated_once) {
        Byte *at = begin_store(store, TAG_BYTES, store.size);
        end_store((Byte *)memset(at, entry->repeated_byte, store.size) + store.size);
    } else {
        put_fill(store, entry->repeated_byte);
    }
}

static bool is_one_value(Access store)
{
    for (size_t i = 1; i < store.size; i++)
        if (store.at[i] != store.at[0])
            return false;
    return true;
}

/* A loop that copies or clears a payload would otherwise take more room than the payload. */
static bool extend_repeat(Access store)
{
    Entry *entry = &driver.entry;
    Access *repeated = &entry->repeated;
    const bool follows = store.at == repeated->at + repeated->size;
    if (!repeated->size || store.code != repeated->code || store.caller != repeated->caller ||
        *store.at != entry->repeated_byte || !(follows || store.at + store.size == repeated->at))
        return false;
    repeated->at = follows ? repeated->at : store.at;
    repeated->size += store.size;
    entry->repeated_once = false;
    return true;
}

void driver_add_bytes(Access store)
{
    const bool one_value = is_one_value(store);
    if (one_value && !driver.suspect.kind && extend_repeat(store))
        return;
    driver_end_repeat();
    if (one_value) {
        driver.entry.repeated = store;
        driver.entry.repeated_byte = *store.at;
        driver.entry.repeated_once = store.size <= TAG_LARGEST_SIZE;
        return;
    }
    Byte *at = begin_store(store, TAG_BYTES, store.size);
    end_store((Byte *)memcpy(at, store.at, store.size) + store.size);
}

void driver_add_fill(Access store, Byte byte)
{
    driver_end_repeat();
    if (store.size)
        put_fill(store, byte);
}

void driver_add_copy(Access store, const Byte *source)
{
    driver_end_repeat();
    end_store(put_number(begin_store(store, TAG_COPY, 0), heap_offset(source)));
}

void driver_add_printed(const char *text, size_t length)
{
    static const char CUT[] = "\n[the rest is left out]\n";
    Buffer *printed = &driver.entry.printed;
    if (printed->length > MOST_PRINTED || driver.printed_in_all > MOST_PRINTED_IN_ALL)
        return;
    const size_t room = MOST_PRINTED - printed->length, kept = length < room ? length : room;
    memcpy(printed->bytes + printed->length, text, kept);
    printed->length += kept;
    driver.printed_in_all += driver.in_checker ? 0 : kept;
    if (kept < length || driver.printed_in_all > MOST_PRINTED_IN_ALL) {
        memcpy(printed->bytes + printed->length, CUT, sizeof CUT - 1);
        printed->length += sizeof CUT - 1;
    }
}

static void write_all(const Byte *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t count = write(DRIVER_CHANNEL, bytes, size);
        if (count < 0 && errno != EINTR)
            _exit(1);
        bytes += count > 0 ? count : 0;
        size -= count > 0 ? (size_t)count : 0;
    }
}

void driver_flush(void)
{
    write_all(driver.outgoing.bytes, driver.outgoing.length);
    driver.outgoing.length = 0;
    driver.send_soon = false;
}

static void queue(const void *bytes, size_t size)
{
    Buffer *outgoing = &driver.outgoing;
    if (size > OUTGOING_SIZE - outgoing->length)
        driver_flush();
    if (size > OUTGOING_SIZE) {
        write_all(bytes, size);
    } else if (size > 0) {
        memcpy(outgoing->bytes + outgoing->length, bytes, size);
        outgoing->length += size;
    }
}

static void begin_message(MessageKind kind, size_t size)
{
    const uint32_t word = (uint32_t)size << MESSAGE_KIND_BITS | kind;
    queue(&word, sizeof word);
}

void driver_send(MessageKind kind, const void *head, size_t head_size, const void *tail,
                 size_t tail_size)
{
    begin_message(kind, head_size + tail_size);
    queue(head, head_size);
    queue(tail, tail_size);
}

static Byte *put_payload(Byte *at, const Payload *block)
{
    return put_number(put_number(at, block->payload ? heap_offset(block->payload) + 1 : 0),
                      block->size);
}

void driver_send_entry(bool failed)
{
    Entry *entry = &driver.entry;
    driver_end_repeat();
    Byte head[LONGEST_HEAD], *at = put_number(head, failed);
    at = put_payload(put_payload(at, &entry->released), &entry->returned);
    at = put_number(at, driver.setup.init == INIT_SEGMENT ? driver.highest_payload_end
                                                          : driver.heap_size);
    at = put_number(put_number(at, entry->words_read), entry->words_written);
    at = put_number(at, entry->printed.length);
    begin_message(MESSAGE_ENTRY,
                  (size_t)(at - head) + entry->printed.length + entry->stores.length);
    queue(head, (size_t)(at - head));
    queue(entry->printed.bytes, entry->printed.length);
    queue(entry->stores.bytes, entry->stores.length);
}
