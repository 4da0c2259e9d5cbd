/* Leaves word of where the program was when it crashed or was stopped. */
#ifndef HEAPSCOPE_GUEST_CHECKER_ENDING_H
#define HEAPSCOPE_GUEST_CHECKER_ENDING_H

#include <stdint.h>

/* For a store at `offset` from a block, which would reach other blocks' memory. */
_Noreturn void end_for_far_store(const void *payload, int64_t offset);

#endif
