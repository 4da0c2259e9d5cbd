/* The memory that `heapscope record` shares with the library that it puts into a program.
 *
 * Calls travel through memory and not through a file or pipe, so that none is lost when the program
 * crashes, and none depends on a descriptor that the program may close. One side only writes
 * `written`, and the other only `taken`, so they need no lock between them. */
#ifndef HEAPSCOPE_TRACE_RING_H
#define HEAPSCOPE_TRACE_RING_H

#include <stdatomic.h>
#include <stdint.h>

#include "heapscope/trace/call.h"

/* The environment variable that names the file to map. */
#define RING_VARIABLE "HEAPSCOPE_RECORDING"

enum {
    RING_SLOTS = 1 << 16, /* a power of two, so the counts may wrap around */
    NOTE_MOST_ATTACHED = 4096,
    MOST_FRAMES = 24,
    MOST_MODULES = 1024,
};

/* A place in the code: a module's number, above the address in that module's file. A module is an
 * executable or a shared library. Only those with debug information get a number of their own. */
typedef uint64_t Frame;

enum {
    MODULE_SYSTEM,      /* a library of the system's, or the recorder */
    MODULE_NO_LINES,    /* the program's own code, without debug information */
    MODULE_LIBC,        /* the C library or the dynamic linker */
    MODULE_LIBC_GIVER,  /* a function of it, such as strdup, whose caller must free the block */
    MODULE_LIBC_BUFFER, /* the one that makes a stream's buffer, even on behalf of getline */
    FIRST_MODULE_WITH_LINES,
    FRAME_ADDRESS_BITS = 48,
};

static inline Frame frame_make(uint64_t module, uint64_t address)
{
    return module << FRAME_ADDRESS_BITS | address;
}

static inline uint64_t frame_module(Frame frame)
{
    return frame >> FRAME_ADDRESS_BITS;
}

static inline uint64_t frame_address(Frame frame)
{
    return frame & ((UINT64_C(1) << FRAME_ADDRESS_BITS) - 1);
}

typedef enum {
    NOTE_MODULE = 64, /* its number is `subject`, and its path is attached */
    NOTE_FRAMES,      /* attached, innermost first: who makes the next call, store or load */
    NOTE_STORE, /* outside the block at `subject`, or after its free; the bytes are attached */
    NOTE_LOAD,  /* likewise, of `size` bytes */
} NoteKind;

/* Whatever is not a call. What is attached fills the slots after it. */
typedef struct {
    uint64_t kind; /* a NoteKind */
    uint64_t subject;
    int64_t offset;
    uint64_t size;
    uint64_t attached; /* bytes */
} Note;

typedef union {
    Call call;
    Note note;
    char bytes[sizeof(Call)];
} Slot;

/* Where the program's malloc is. */
typedef enum {
    ALLOCATOR_USUAL,           /* in a shared library, behind the recorder */
    ALLOCATOR_ASAN,            /* linked in; it reports calloc and realloc as malloc and free */
    ALLOCATOR_OTHER_SANITIZER, /* linked in, and it leaves some calls out of its reports */
} AllocatorKind;

typedef enum {
    ENDING_NONE,
    ENDING_SIGNAL,
    ENDING_BAD_ADDRESS, /* a fault at `address` */
    ENDING_STACK_FULL,
    ENDING_FAR_STORE, /* `offset` bytes from the block at `address`, beyond its red zone */
} EndingKind;

/* Where a checked program was when it was cut off. It has a place of its own, since a signal may
 * come while the slots are being written. */
typedef struct {
    uint64_t kind; /* an EndingKind */
    uint64_t address;
    int64_t offset;
    uint64_t frame_count;
    Frame frames[MOST_FRAMES];
} Ending;

typedef struct {
    Slot slots[RING_SLOTS];
    Ending ending;
    _Atomic uint32_t written, taken; /* counts of slots */
    int32_t reader;                  /* the process id of heapscope */
    int32_t writer;                  /* that of the program; its children keep out */
    int32_t exec_errno;              /* why the program could not be started, or 0 */
    int32_t allocator;               /* an AllocatorKind */
} Ring;

#endif
