/* Growable arrays of any type. A zeroed one is empty. The macros evaluate `array` more than once.
 */
#ifndef HEAPSCOPE_BASE_ARRAY_H
#define HEAPSCOPE_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(fixed_array) (sizeof(fixed_array) / sizeof((fixed_array)[0]))

/* NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses */
#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

/* Makes room for `wanted` items in all. False, with the array unchanged, if memory ran out. */
#define ARRAY_TRY_RESERVE(array, wanted)                                                           \
    ((wanted) <= (array).capacity ||                                                               \
     ((array).items =                                                                              \
          array_try_grow((array).items, &(array).capacity, (wanted), sizeof *(array).items),       \
      (wanted) <= (array).capacity))

#define ARRAY_RESERVE(array, wanted)                                                               \
    ((array).items = array_grow((array).items, &(array).capacity, (wanted), sizeof *(array).items))

#define ARRAY_PUSH(array, ...)                                                                     \
    (ARRAY_RESERVE(array, (array).count + 1), (array).items[(array).count++] = (__VA_ARGS__))

#define ARRAY_FREE(array)                                                                          \
    (free((array).items), (array).items = NULL, (array).count = (array).capacity = 0)

/* A hint that a large array will be used all over. Touching it one small page at a time can take
 * longer than the work done in it, above all in a virtual machine. */
void array_prefer_huge_pages(void *items, size_t size);

void *array_try_grow(void *items, size_t *capacity, size_t wanted, size_t item_size);
void *array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size);

#endif
