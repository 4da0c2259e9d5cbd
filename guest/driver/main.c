/* Maps the heap, says hello, and does as it is told. */
#include "driver.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#if UINTPTR_MAX > UINT32_MAX
#define HEAP_START 0x800000000 /* CMU's, which some allocators count on */
#define LARGEST_HEAP (UINT64_C(1) << 32)
#else
#define HEAP_START 0x50000000
#define LARGEST_HEAP (UINT64_C(1) << 30)
#endif

enum { INCOMING_SIZE = 64 << 10 };

_Thread_local Driver driver;

/* From the linker: the start of the globals, the end of those with a value, and the end of all. */
extern Byte data_start[] __asm__("__data_start"), data_end[] __asm__("_edata"),
    globals_end[] __asm__("_end");

static void *map_at(void *address, size_t size)
{
    return mmap(address, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
                -1, 0);
}

void *driver_map(size_t size)
{
    void *pages = map_at(NULL, size);
    if (pages == MAP_FAILED)
        _exit(1);
    return pages;
}

void driver_receive(void *bytes, size_t size)
{
    static _Thread_local Byte incoming[INCOMING_SIZE];
    static _Thread_local size_t taken, filled;
    for (Byte *next = bytes; size > 0;) {
        if (taken == filled) {
            driver_flush();
            const ssize_t count = read(DRIVER_CHANNEL, incoming, sizeof incoming);
            if (count == 0 || (count < 0 && errno != EINTR))
                _exit(0);
            taken = 0;
            filled = count > 0 ? (size_t)count : 0;
        }
        const size_t piece = size < filled - taken ? size : filled - taken;
        memcpy(next, incoming + taken, piece);
        taken += piece;
        next += piece;
        size -= piece;
    }
}

static void map_heap(void)
{
    const uint64_t limit = driver_max_heap ? driver_max_heap : driver.setup.heap_limit;
    driver.heap_limit = (size_t)(limit < LARGEST_HEAP ? limit : LARGEST_HEAP);
    Byte *const wanted = (Byte *)HEAP_START - GUARD; /* NOLINT(performance-no-int-to-ptr) */
    if (map_at(wanted, driver.heap_limit + 2 * (size_t)GUARD) == wanted)
        driver.heap = wanted + GUARD;
    driver.live_bits = driver_map(driver.heap_limit / 8 + PAGE);
    driver.live_pages = driver_map(driver.heap_limit / PAGE + 1);
    if (driver.setup.init == INIT_SEGMENT)
        driver.heap_size = driver.heap_limit;
}

static void say_hello(void)
{
    const Hello hello = {
        .heap_start = (uintptr_t)driver.heap,
        .heap_limit = driver.heap_limit,
        .alignment = driver.setup.alignment,
        .pointer_size = sizeof(void *),
        .globals_start = (uintptr_t)driver.globals,
        .globals_size = driver.globals_size,
        .has_malloc = student_malloc != NULL,
        .has_free = student_free != NULL,
        .has_realloc = student_realloc != NULL,
        .has_calloc = student_calloc != NULL,
    };
    driver_send(MESSAGE_HELLO, &hello, sizeof hello, data_start,
                (uintptr_t)data_end - (uintptr_t)data_start);
    driver_flush();
    if (!driver.heap || !student_malloc || !student_free)
        _exit(0);
}

int main(void)
{
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    /* Room for a batch of entries, so that it can be run while heapscope is busy. */
    setsockopt(DRIVER_CHANNEL, SOL_SOCKET, SO_SNDBUF, &(int){1 << 20}, sizeof(int));
    driver_receive(&driver.setup, sizeof driver.setup);
    if (driver_alignment)
        driver.setup.alignment = driver_alignment;
    map_heap();
    driver.globals = data_start;
    driver.globals_size = (uintptr_t)globals_end - (uintptr_t)data_start;
    driver.entry.stores.bytes = driver_map(MOST_STORE_BYTES + PAGE);
    driver.entry.printed.bytes = driver_map(MOST_PRINTED + PAGE);
    driver.outgoing.bytes = driver_map(OUTGOING_SIZE);
    say_hello();
    driver_catch_signals();
    driver_capture_printing();
    driver_init();
    for (;;) {
        Command command;
        driver_receive(&command, sizeof command);
        driver_do(&command);
    }
}
