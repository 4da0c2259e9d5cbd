/* A bit for each byte of the heap says whether it is in a live payload. A page that lies wholly
 * inside one has a mark instead, so a large block costs little. */
#include "driver.h"

enum { BITS = sizeof(size_t) * 8 };

Payload *driver_block(size_t number)
{
    Payload **group = &driver.block_groups[number / GROUP_SIZE];
    if (RARELY(!*group))
        *group = driver_map(GROUP_SIZE * sizeof **group);
    return *group + number % GROUP_SIZE;
}

/* Of the bits from `at` to `end`, those in the word of the first. */
static size_t mask_from(size_t at, size_t end)
{
    const size_t mask = SIZE_MAX << at % BITS;
    return end / BITS > at / BITS ? mask : mask & ~(SIZE_MAX << end % BITS);
}

static bool covers_page(size_t at, size_t end)
{
    return at % PAGE == 0 && end - at >= PAGE;
}

void driver_set_live(size_t offset, size_t size, bool live)
{
    for (size_t at = offset, end = offset + size; at < end;) {
        if (covers_page(at, end)) {
            driver.live_pages[at / PAGE] = live;
            at += PAGE;
            continue;
        }
        size_t *word = &driver.live_bits[at / BITS];
        *word = live ? *word | mask_from(at, end) : *word & ~mask_from(at, end);
        at += BITS - at % BITS;
    }
}

bool driver_is_any_live(size_t offset, size_t size)
{
    for (size_t at = offset, end = offset + size; at < end; at += BITS - at % BITS)
        if (driver.live_pages[at / PAGE] || driver.live_bits[at / BITS] & mask_from(at, end))
            return true;
    return false;
}

void driver_name_owner(Fault *fault, const Byte *address, size_t size)
{
    for (size_t number = 1; number <= driver.block_count; number++) {
        const Payload *block = driver_block(number);
        if (block->live && block->size && block->payload < address + size &&
            address < block->payload + block->size &&
            (!fault->block || (uintptr_t)block->payload < fault->block_address)) {
            fault->block = number;
            fault->block_address = (uintptr_t)block->payload;
        }
    }
}
