/* The one part of the driver that is compiled with the student's flags and config.h. */
#include <stdbool.h>
#include <stdint.h>

#if defined HEAPSCOPE_HAS_CONFIG && !defined MAX_HEAP
#include <config.h> /* not the stand-in, which is compiled from the same folder as this file */
#endif

#if defined MAX_HEAP
const uint64_t driver_max_heap = MAX_HEAP;
#elif defined MAX_DENSE_HEAP
const uint64_t driver_max_heap = MAX_DENSE_HEAP;
#else
const uint64_t driver_max_heap = 0;
#endif

#ifdef ALIGNMENT
const uint64_t driver_alignment = ALIGNMENT;
#else
const uint64_t driver_alignment = 0;
#endif

#ifdef HEAPSCOPE_NO_CHECKER
const bool driver_skips_checker = true;
#else
const bool driver_skips_checker = false;
#endif
