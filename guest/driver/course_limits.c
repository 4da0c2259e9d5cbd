/* The one part of the driver that is compiled with the student's flags and config.h. */
#include <stdbool.h>
#include <stdint.h>

/* A flag is taken before config.h can redefine it. */
#ifdef MAX_HEAP
#define HAS_MAX_HEAP_FLAG
const uint64_t driver_max_heap = MAX_HEAP;
#undef MAX_HEAP
#endif

#ifdef ALIGNMENT
#define HAS_ALIGNMENT_FLAG
const uint64_t driver_alignment = ALIGNMENT;
#undef ALIGNMENT
#endif

#ifdef HEAPSCOPE_HAS_CONFIG
#include <config.h> /* not the stand-in, which is compiled from the same folder as this file */
#endif

#ifndef HAS_MAX_HEAP_FLAG
#if defined MAX_HEAP
const uint64_t driver_max_heap = MAX_HEAP;
#elif defined MAX_DENSE_HEAP
const uint64_t driver_max_heap = MAX_DENSE_HEAP;
#else
const uint64_t driver_max_heap = 0;
#endif
#endif

#ifndef HAS_ALIGNMENT_FLAG
#ifdef ALIGNMENT
const uint64_t driver_alignment = ALIGNMENT;
#else
const uint64_t driver_alignment = 0;
#endif
#endif

#ifdef HEAPSCOPE_NO_CHECKER
const bool driver_skips_checker = true;
#else
const bool driver_skips_checker = false;
#endif
