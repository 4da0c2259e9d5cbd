/* The few compiler hints that heapscope uses. None changes what the code means. */
#ifndef HEAPSCOPE_BASE_COMPILER_H
#define HEAPSCOPE_BASE_COMPILER_H

#ifdef __GNUC__
#define PRINTF_LIKE(format_at, values_at) __attribute__((format(printf, format_at, values_at)))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#define PREFETCH(pointer) __builtin_prefetch(pointer)
#else
#define PRINTF_LIKE(format_at, values_at)
#define RARELY(condition) (condition)
#define PREFETCH(pointer) ((void)(pointer))
#endif

#endif
