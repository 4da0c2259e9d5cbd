/* Stands in for the functions of the C library that write memory, print, take memory or end the
 * program. src/student/course.c lists the names that are led here. */
#include "driver.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_BORROWED = 256 << 20, BORROWING_OVERHEAD = 32 };

void *driver_copy(void *to, const void *from, size_t size, uintptr_t code)
{
    if (size == 0)
        return to;
    driver_settle_store();
    driver_load(from, size, code);
    if (!is_followed(from, size)) /* so that a crash is the load's */
        (void)*(const volatile Byte *)from;
    const bool followed = driver_admit_store(to, size, code);
    memmove(to, from, size);
    if (!followed)
        return to;
    const Access store = store_by_allocator(to, size, code);
    if (size > sizeof(uint64_t) && heap_offset(to) < driver.heap_limit &&
        range_holds(driver.heap, driver.heap_limit, from, size))
        driver_add_copy(store, from);
    else
        driver_add_bytes(store);
    driver_judge_store();
    return to;
}

void *driver_fill(void *to, int byte, size_t size, uintptr_t code)
{
    const bool followed = size > 0 && driver_admit_store(to, size, code);
    memset(to, byte, size);
    if (followed) {
        driver_add_fill(store_by_allocator(to, size, code), (Byte)byte);
        driver_judge_store();
    }
    return to;
}

/* Newer versions of clang call the second set. */
#define MEMORY_FUNCTIONS(prefix)                                                                   \
    EXPORT(void *, prefix##memcpy, (void *to, const void *from, size_t size),                      \
           return driver_copy(to, from, size, CALLER))                                             \
    EXPORT(void *, prefix##memmove, (void *to, const void *from, size_t size),                     \
           return driver_copy(to, from, size, CALLER))                                             \
    EXPORT(void *, prefix##memset, (void *to, int byte, size_t size),                              \
           return driver_fill(to, byte, size, CALLER))

MEMORY_FUNCTIONS(driver_)
MEMORY_FUNCTIONS(__tsan_) /* NOLINT(bugprone-reserved-identifier) */

EXPORT(void, driver_bzero, (void *to, size_t size), driver_fill(to, 0, size, CALLER))
EXPORT(void, driver_bcopy, (const void *from, void *to, size_t size),
       driver_copy(to, from, size, CALLER))
EXPORT(char *, driver_strcpy, (char *to, const char *from),
       return driver_copy(to, from, strlen(from) + 1, CALLER))

static _Noreturn void stop(FaultKind kind, uint64_t value, const char *text, uintptr_t code)
{
    driver.last = (Access){.code = code};
    Fault fault = driver_fault_here(kind);
    fault.value = value;
    memcpy(fault.text, text, strnlen(text, sizeof fault.text - 1));
    driver_fail(fault);
}

EXPORT(void, driver_exit, (int status), stop(FAULT_EXIT, (unsigned)status, "", CALLER))
EXPORT(void, driver__exit, (int status), stop(FAULT_EXIT, (unsigned)status, "", CALLER))
EXPORT(void, driver__Exit, (int status), stop(FAULT_EXIT, (unsigned)status, "", CALLER))
EXPORT(void, driver_abort, (void), stop(FAULT_ABORT, 0, "", CALLER))
EXPORT(void, driver___assert_fail, (const char *condition),
       stop(FAULT_ASSERT, 0, condition, CALLER))

/* Counts memory taken beside the heap, and stops an allocator that would take the machine's. */
static size_t borrow(uint64_t size, uintptr_t code)
{
    driver.borrowed += (size < MOST_BORROWED ? size : MOST_BORROWED) + BORROWING_OVERHEAD;
    if (driver.borrowed > MOST_BORROWED)
        stop(FAULT_HOG, MOST_BORROWED, "", code);
    return (size_t)size;
}

static void repay(uint64_t size)
{
    size += BORROWING_OVERHEAD;
    driver.borrowed -= size < driver.borrowed ? size : driver.borrowed;
}

static void *repay_block(void *block)
{
    if (block)
        repay(malloc_usable_size(block));
    return block;
}

EXPORT(void *, driver_malloc, (size_t size), return malloc(borrow(size, CALLER)))
EXPORT(void *, driver_calloc, (size_t count, size_t size), borrow((uint64_t)count *size, CALLER);
       return calloc(count, size))
EXPORT(void *, driver_realloc, (void *block, size_t size), repay_block(block);
       return realloc(block, borrow(size, CALLER)))
EXPORT(void, driver_free, (void *block), driver.last = (Access){.code = CALLER};
       free(repay_block(block)))
EXPORT(void *, driver_mmap, (void *at, size_t size, int access, int flags, int file, off_t offset),
       return mmap(at, borrow(size, CALLER), access, flags, file, offset))
EXPORT(int, driver_munmap, (void *at, size_t size), repay(size); return munmap(at, size))

static ssize_t capture(void *unused, const char *text, size_t length)
{
    (void)unused;
    driver_add_printed(text, length);
    return (ssize_t)length;
}

EXPORT(ssize_t, driver_write, (int file, const void *bytes, size_t size),
       return file == STDOUT_FILENO || file == STDERR_FILENO ? capture(NULL, bytes, size)
                                                             : write(file, bytes, size))

/* Only glibc lets its streams be replaced. Elsewhere what is printed is lost. */
void driver_capture_printing(void)
{
#ifdef __GLIBC__
    FILE *stream = fopencookie(NULL, "w", (cookie_io_functions_t){.write = capture});
    if (stream && setvbuf(stream, NULL, _IONBF, 0) == 0)
        stdout = stderr = stream;
#endif
}
