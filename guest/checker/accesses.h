/* Notices stores and loads that miss their block or come after its free. */
#ifndef HEAPSCOPE_GUEST_CHECKER_ACCESSES_H
#define HEAPSCOPE_GUEST_CHECKER_ACCESSES_H

#include "arena.h"

/* For a store that is about to be made. Ends the program if it would leave the red zone. */
void begin_store(const void *address, size_t size, uintptr_t caller);

/* The same for memcpy and the like, which gcc may call to make a store that it has announced. */
void begin_library_store(const void *address, size_t size, uintptr_t caller);

/* Reports the store that this thread began last, if it was a bad one. Its bytes are there by now.
 */
void finish_store(void);

/* For a load by the program's own code, and one by a function of the C library. */
void begin_load(const void *address, size_t size, uintptr_t caller);
void check_load(const void *address, size_t size, uintptr_t caller);

/* Reports an overflow that was not seen as it happened, being the work of a library. */
void check_red_zone(ArenaBlock *block);

#endif
