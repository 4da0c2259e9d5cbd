/* What heapscope and the driver say to each other over one socket. The driver may be a 32-bit
 * program, so the structs are laid out alike for both widths.
 *
 * heapscope sends a Setup and then Commands. The driver sends messages, each after a 32-bit word of
 * its length and kind: a Hello, then an entry for init and one for each command. A Fault goes
 * before the entry that it cuts short, which is the last. */
#ifndef HEAPSCOPE_DRIVER_PROTOCOL_H
#define HEAPSCOPE_DRIVER_PROTOCOL_H

#include <stdint.h>

enum {
    DRIVER_CHANNEL = 3,
    MESSAGE_KIND_BITS = 2,
    NUDGES_PER_SECOND = 4,
    MOST_STORE_BYTES = 32 << 20
};

typedef enum { MESSAGE_HELLO, MESSAGE_ENTRY, MESSAGE_FAULT } MessageKind;

typedef enum { INIT_INT, INIT_BOOL, INIT_SEGMENT } InitStyle;
typedef enum { CHECKER_NONE, CHECKER_BOOL, CHECKER_NOT_NEGATIVE } CheckerStyle;

typedef struct {
    uint64_t heap_limit, alignment; /* unless the student's config.h or flags say otherwise */
    uint64_t init, checker;         /* an InitStyle and a CheckerStyle */
    uint64_t patience;              /* the SIGURGs that one request may outlast */
} Setup;

/* The first bytes of the globals follow it; the rest are zero. */
typedef struct {
    uint64_t heap_start; /* 0 if the heap could not be mapped */
    uint64_t heap_limit, alignment, pointer_size;
    uint64_t globals_start, globals_size;
    uint64_t has_malloc, has_free, has_realloc, has_calloc;
} Hello;

typedef enum {
    DO_NOTHING,
    DO_MALLOC,
    DO_CALLOC,  /* `extra` is the number of elements */
    DO_REALLOC, /* of `passed`, which is live or none */
    DO_FREE,    /* of `passed`, plus `extra`; live or not */
    DO_FILL,    /* `size` times `fill` at `passed` plus `extra` */
    DO_WRITE,   /* the same, of the `size` bytes that follow the command */
    DO_STORE,   /* the same, of the Target that follows the command */
} Operation;

/* Blocks are numbered from 1 in the order in which they are asked for. 0 is none. */
typedef struct {
    uint64_t size, extra;
    uint32_t passed;
    uint8_t operation, fill;
    uint8_t careful; /* call the student's checker afterwards, and send the entry at once */
    uint8_t unused;
} Command;

/* Where a pointer points. */
typedef struct {
    uint64_t block, offset;
} Target;

/* An entry is numbers of seven bits a byte, low bits first: failed, 1 + released, its size,
 * 1 + returned, its size, the heap's size, words read, words written, and the length of what was
 * printed. That text follows, and then the stores. Each is a tag, its size if the tag has no room
 * for it, its code, its caller and its offset as steps from those of the store before, and its
 * content: the bytes, the one byte that fills it, or the offset that it copies. A step of n is 2n,
 * and one of -n is 2n - 1. Offsets among the globals are no steps, and do not count as the offset
 * before. */
enum {
    TAG_BYTES = 0,
    TAG_FILL = 1,
    TAG_COPY = 2,
    TAG_FORM = 3,
    TAG_GLOBALS = 4,
    TAG_SIZE_SHIFT = 3,
    TAG_LARGEST_SIZE = 31,
};

typedef enum {
    FAULT_NONE,
    FAULT_SIGNAL,    /* `value` is its number; `size` is 0 unless `address` is known */
    FAULT_RECURSION, /* `value` is the depth */
    FAULT_ASSERT,    /* `text` is the condition */
    FAULT_ABORT,
    FAULT_EXIT,  /* `value` is the status */
    FAULT_CYCLE, /* the same loads for ever: see `cycle` */
    FAULT_TIMEOUT,
    FAULT_FLOOD,      /* more stores than MOST_STORE_BYTES can hold */
    FAULT_MISALIGNED, /* `address` and `size` are the payload's, here and in the next two */
    FAULT_OUTSIDE,    /* `value` is whether it has taken memory from the C library */
    FAULT_OVERLAP,    /* with `block` */
    FAULT_CLOBBER,    /* a store of `size` at `address`, into `block` */
    FAULT_STRAY,
    FAULT_SHRUNK, /* the heap's end moved below the end of `block` */
    FAULT_LOST,   /* byte `size` of the payload at `address` is `value`, not `expected` */
    FAULT_DIRTY,  /* the same, for calloc */
    FAULT_INIT,
    FAULT_NULL,      /* `value` is what sbrk last refused in this request, or 0 */
    FAULT_TOO_LARGE, /* a request for more than the heap's limit */
    FAULT_HOG,       /* `value` bytes from the C library */
    FAULT_CHECKER,
    FAULT_WILD_WRITE, /* by the trace */
    FAULT_VANISHED,   /* never sent: the driver ended, and `value` is its wait status */
    FAULT_KINDS,
} FaultKind;

enum { FAULT_CALLS = 8, FAULT_CYCLE_WORDS = 6 };

/* Addresses are the driver's own. */
typedef struct {
    uint64_t kind;
    uint64_t address, size, value, expected, is_store;
    uint64_t block, block_address;
    uint64_t instruction;                       /* at which a signal came, if known */
    uint64_t code;                              /* of the last access or call that the driver saw */
    uint64_t calls[FAULT_CALLS];                /* the callers, innermost first; then 0 */
    uint64_t last_call;                         /* the last that the entry point made, or 0 */
    uint64_t origin, origin_size, origin_value; /* the word that `address` came from, or 0 */
    uint64_t is_from_null_argument; /* or else it came from the NULL that realloc was given */
    uint64_t cycle_length, cycle_has_links;
    uint64_t cycle[FAULT_CYCLE_WORDS]; /* the first of the words that it keeps reading */
    uint64_t in_checker, last_checked; /* the last request after which the checker passed */
    char text[200];
} Fault;

#endif
