/* The program that is linked with a student's allocator. heapscope carries it as source, and
 * compiles it beside the student's files.
 *
 * Those are compiled with -fsanitize=thread, which calls a hook before each load and store, but are
 * linked with the hooks here and not with ThreadSanitizer. Their entry points are renamed to
 * student_*, and the library functions that matter here to driver_*. */
#ifndef HEAPSCOPE_DRIVER_DRIVER_H
#define HEAPSCOPE_DRIVER_DRIVER_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for fopencookie and REG_RIP */
#endif

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include "protocol.h"

/* An address inside the instruction that called this function. */
#define CALLER ((uintptr_t)__builtin_return_address(0) - 1)
#define RARELY(condition) __builtin_expect(!!(condition), 0)

/* NOLINTBEGIN(bugprone-macro-parentheses): types and statements cannot stand in parentheses */
/* A function that only the student's code calls. Weak, so that the student may have the name. */
#define EXPORT(Result, name, parameters, ...)                                                      \
    Result name parameters __attribute__((weak));                                                  \
    Result name parameters                                                                         \
    {                                                                                              \
        __VA_ARGS__;                                                                               \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

enum {
    GUARD = 1 << 16, /* readable bytes on either side of the heap */
    PAGE = 4096,
    OUTGOING_SIZE = 64 << 10,
    RECENT_LOADS = 16,
    GROUP_SIZE = 1 << 16,
    MOST_GROUPS = 1 << 12,
    MOST_CALLS = 1 << 12,
    MOST_PRINTED = 8 << 10,     /* in one request */
    QUIET_ACCESSES = 256 << 10, /* of one request, between looks for an endless loop */
};

typedef unsigned char Byte;

typedef struct {
    Byte *payload; /* NULL if the allocator gave none */
    size_t size;
    Byte fill;
    bool live;
} Payload;

typedef struct {
    Byte *at;
    size_t size; /* 0 for none */
    uintptr_t code;
    uintptr_t caller; /* of the function that makes a store, unless that is an entry point */
} Access;

typedef struct {
    Byte *bytes;
    size_t length;
} Buffer;

/* What goes into the entry of the request under way. */
typedef struct {
    Payload released, returned;
    bool was_given_null;    /* as the payload to realloc */
    uint32_t earlier_loads; /* Driver.load_count when it began */
    uint64_t words_read, words_written;
    intptr_t refused; /* by sbrk */
    uintptr_t refused_code;
    Buffer stores, printed;
    uintptr_t last_code, last_caller, last_offset;
    Access repeated; /* neighbouring stores of one byte value by one instruction, not yet added */
    Byte repeated_byte;
    bool repeated_once;
    size_t early_length; /* of `stores`, when it first grew long */
} Entry;

typedef struct {
    Setup setup;
    Byte *heap, *globals;
    size_t heap_size, heap_limit, globals_size, highest_payload_end;
    uint64_t request;
    Entry entry;

    Access last; /* the last load, store or call to the library */
    bool last_is_store;
    Access pending; /* a store whose hook has run. Its bytes are read at the next one. */
    const Byte *recent_loads[RECENT_LOADS];
    Byte recent_sizes[RECENT_LOADS];
    uint32_t load_count;
    uint32_t countdown; /* accesses until driver_watch_for_loop */
    uint64_t accesses;  /* in all, up to the end of the countdown */
    uintptr_t calls[MOST_CALLS];
    size_t depth;

    /* The first wrong store of this request. One beyond the heap's end is forgiven if the heap
     * then grows over it. */
    Fault suspect;
    size_t suspect_length; /* of entry.stores, with that store; 0 until it is added */
    size_t stray_end;

    Payload *block_groups[MOST_GROUPS]; /* the blocks by number, GROUP_SIZE to each */
    size_t block_count;
    size_t *live_bits;
    bool *live_pages;

    bool in_checker, failing;
    uint64_t last_checked;
    uint64_t borrowed, printed_in_all;
    Buffer outgoing;
    volatile bool send_soon;
} Driver;

/* Thread-local, so that it lies far from the student's globals and their overruns. */
extern _Thread_local Driver driver;

static inline size_t heap_offset(const void *address)
{
    return (uintptr_t)address - (uintptr_t)driver.heap;
}

static inline bool range_holds(const void *start, size_t length, const void *address, size_t size)
{
    const size_t offset = (uintptr_t)address - (uintptr_t)start;
    return offset <= length && size <= length - offset;
}

/* Whether the bytes are in the globals, or where the heap is or may be. */
static inline bool is_followed(const void *address, size_t size)
{
    return range_holds(driver.heap, driver.heap_limit, address, size) ||
           range_holds(driver.globals, driver.globals_size, address, size);
}

static inline Access store_by_allocator(void *at, size_t size, uintptr_t code)
{
    const uintptr_t caller = driver.depth > 1 ? driver.calls[(driver.depth - 1) % MOST_CALLS] : 0;
    return (Access){at, size, code, caller};
}

static inline Access store_by_program(void *at, size_t size)
{
    return (Access){.at = at, .size = size};
}

static inline uint64_t accesses_so_far(void)
{
    return driver.accesses - driver.countdown;
}

static inline void set_countdown(uint32_t accesses)
{
    driver.accesses = accesses_so_far() + accesses;
    driver.countdown = accesses;
}

/* The student's, each NULL if there is none. Whatever init and the checker return is taken as an
 * int, of which a bool sets only the lowest byte. */
int student_init(void *segment, size_t size) __attribute__((weak));
void *student_malloc(size_t size) __attribute__((weak));
void *student_calloc(size_t count, size_t size) __attribute__((weak));
void *student_realloc(void *payload, size_t size) __attribute__((weak));
void student_free(void *payload) __attribute__((weak));
int student_check(int line) __attribute__((weak));

/* main.c. Zeroed pages, which cost nothing until they are touched. */
void *driver_map(size_t size);
void driver_receive(void *bytes, size_t size);

/* requests.c */
void driver_init(void);
void driver_do(const Command *command);

/* hooks.c */
void driver_load(const void *address, size_t size, uintptr_t code);
/* Checks and counts a store. False if it is to memory that is not followed. */
bool driver_admit_store(void *address, size_t size, uintptr_t code);
void driver_settle_store(void);
/* After a store has been added to the entry. */
void driver_judge_store(void);

/* loops.c */
void driver_reset_loop_watch(void);
void driver_watch_for_loop(void);

/* live.c: the blocks, and which bytes of the heap are in live payloads. */
Payload *driver_block(size_t number);
void driver_set_live(size_t offset, size_t size, bool live);
bool driver_is_any_live(size_t offset, size_t size);
/* Sets the fault's block to the first live one that shares a byte with these. */
void driver_name_owner(Fault *fault, const Byte *address, size_t size);

/* entries.c */
void driver_add_bytes(Access store);
void driver_add_fill(Access store, Byte byte);
void driver_add_copy(Access store, const Byte *source);
void driver_end_repeat(void);
void driver_add_printed(const char *text, size_t length);
void driver_send(MessageKind kind, const void *head, size_t head_size, const void *tail,
                 size_t tail_size);
void driver_send_entry(bool failed);
void driver_flush(void);

/* faults.c */
void driver_catch_signals(void);
/* A fault at the last access, with the calls that led there. */
Fault driver_fault_here(FaultKind kind);
void driver_find_origin(Fault *fault);
/* Sends it, or the suspect if there is one, and exits. */
_Noreturn void driver_fail(Fault fault);

/* library.c */
void *driver_copy(void *to, const void *from, size_t size, uintptr_t code);
void *driver_fill(void *to, int byte, size_t size, uintptr_t code);
void driver_capture_printing(void);

/* course_limits.c: 0 where the student's config.h and flags say nothing. */
extern const uint64_t driver_max_heap, driver_alignment;
extern const bool driver_skips_checker;

#endif
