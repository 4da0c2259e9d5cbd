/* The few compiler hints that heapscope uses. None changes what the code means. */
#ifndef HEAPSCOPE_BASE_COMPILER_H
#define HEAPSCOPE_BASE_COMPILER_H

#ifdef __GNUC__
#define PRINTF_LIKE(format_at, values_at) __attribute__((format(printf, format_at, values_at)))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
/* The allocator is many small functions, to be read. These let it run as a few large ones. */
#define INLINE_CALLEES __attribute__((flatten))
#define OUT_OF_LINE __attribute__((noinline))
/* Without the empty asm, gcc takes a function that only prefetches for one that does nothing. */
#define PREFETCH(pointer)                                                                          \
    do {                                                                                           \
        __builtin_prefetch(pointer);                                                               \
        __asm__ volatile("");                                                                      \
    } while (0)
#else
#define PRINTF_LIKE(format_at, values_at)
#define RARELY(condition) (condition)
#define INLINE_CALLEES
#define OUT_OF_LINE
#define PREFETCH(pointer) ((void)(pointer))
#endif

#endif
