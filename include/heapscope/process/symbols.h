/* From addresses in a program's code to places in its source, by addr2line or, on macOS, atos. */
#ifndef HEAPSCOPE_PROCESS_SYMBOLS_H
#define HEAPSCOPE_PROCESS_SYMBOLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The strings last as long as the Symbols. */
typedef struct {
    const char *path;     /* as the compiler recorded it; NULL if unknown */
    const char *file;     /* its last part: "mm.c" */
    const char *function; /* NULL if unknown */
    unsigned line;        /* 0 if unknown */
} SourcePlace;

/* Whether such code is compiled into a program without the user having written it. Where it is
 * inlined, the place that is found is the user's call. */
bool source_is_systems(const char *path);

typedef struct Symbols Symbols;

/* `program` is an executable or a shared library, and must stay until symbols_free. */
Symbols *symbols_new(const char *program);
void symbols_free(Symbols *symbols);

/* Addresses are those in the file, so take off where it was loaded; of a return address, take off
 * 1 more. Answers are remembered, and each miss starts a process, so load many at once. Threads
 * may share a Symbols. */
void symbols_load(Symbols *symbols, const uint64_t *addresses, size_t count);
SourcePlace symbols_find(Symbols *symbols, uint64_t address);
bool symbols_knows(Symbols *symbols, uint64_t address);

#endif
