/* The heap, under all the names that the courses give it. */
#include "driver.h"

#include <errno.h>
#include <stdint.h>

#define REFUSED ((void *)-1) /* NOLINT(performance-no-int-to-ptr): as sbrk has it */

static void give_back(size_t new_size, uintptr_t code)
{
    if (driver_is_any_live(new_size, driver.heap_size - new_size)) {
        driver.last = (Access){.code = code};
        Fault fault = driver_fault_here(FAULT_SHRUNK);
        driver_name_owner(&fault, driver.heap + new_size, driver.heap_size - new_size);
        driver_fail(fault);
    }
    /* The kernel takes whole pages back, and they come again as zeros. */
    const size_t first_page = (new_size + PAGE - 1) / PAGE * PAGE;
    if (first_page < driver.heap_size) {
        const Access pages =
            store_by_program(driver.heap + first_page, driver.heap_size - first_page);
        memset(pages.at, 0, pages.size);
        driver_add_fill(pages, 0);
    }
}

static void *move_end(intptr_t step, bool may_shrink, uintptr_t code)
{
    driver_settle_store();
    const size_t old_size = driver.heap_size, new_size = old_size + (size_t)step;
    if (step < 0 ? !may_shrink || new_size > old_size : new_size > driver.heap_limit) {
        driver.entry.refused = step;
        driver.entry.refused_code = code;
        errno = ENOMEM;
        return REFUSED;
    }
    if (step < 0)
        give_back(new_size, code);
    driver.heap_size = new_size;
    if (driver.suspect.kind == FAULT_STRAY && driver.stray_end <= new_size) {
        driver.suspect.kind = FAULT_NONE;
        driver.suspect_length = driver.stray_end = 0;
    }
    return driver.heap + old_size;
}

/* The older courses pass an int, which leaves the upper half of the register to chance. */
static intptr_t memlib_step(intptr_t step)
{
    return driver.setup.init == INIT_INT ? (int32_t)step : step;
}

EXPORT(void *, driver_sbrk, (intptr_t step), return move_end(step, true, CALLER))
EXPORT(int, driver_brk, (void *end),
       return move_end((intptr_t)(heap_offset(end) - driver.heap_size), true, CALLER) == REFUSED
                  ? -1
                  : 0)

EXPORT(void, mem_init, (void), (void)0)
EXPORT(void, mem_deinit, (void), (void)0)
EXPORT(void, mem_reset_brk, (void), move_end(-(intptr_t)driver.heap_size, true, CALLER))

/* Penn State spells them with mm_. */
#define MEMLIB(prefix)                                                                             \
    EXPORT(void *, prefix##sbrk, (intptr_t step),                                                  \
           return move_end(memlib_step(step), false, CALLER))                                      \
    EXPORT(void *, prefix##heap_lo, (void), return driver.heap)                                    \
    EXPORT(void *, prefix##heap_hi, (void), return driver.heap + driver.heap_size - 1)             \
    EXPORT(size_t, prefix##heapsize, (void), return driver.heap_size)                              \
    EXPORT(size_t, prefix##pagesize, (void), return PAGE)                                          \
    EXPORT(void *, prefix##memcpy, (void *to, const void *from, size_t size),                      \
           return driver_copy(to, from, size, CALLER))                                             \
    EXPORT(void *, prefix##memset, (void *to, int byte, size_t size),                              \
           return driver_fill(to, byte, size, CALLER))

MEMLIB(mem_)
MEMLIB(mm_)

EXPORT(uint64_t, mem_read, (const void *from, size_t size), uint64_t value = 0;
       driver_copy(&value, from, size < sizeof value ? size : sizeof value, CALLER); return value)
EXPORT(void, mem_write, (void *to, uint64_t value, size_t size),
       driver_copy(to, &value, size < sizeof value ? size : sizeof value, CALLER))
