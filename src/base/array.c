#include "heapscope/base/array.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

#include "heapscope/base/must.h"

enum { FIRST_CAPACITY = 16 };

void array_prefer_huge_pages(void *items, size_t size)
{
#ifdef MADV_HUGEPAGE
    enum { WORTH_IT = 2 << 20 };
    if (size >= WORTH_IT) {
        const size_t into_page = (uintptr_t)items % (size_t)sysconf(_SC_PAGESIZE);
        (void)madvise((char *)items - into_page, into_page + size, MADV_HUGEPAGE);
    }
#else
    (void)items, (void)size;
#endif
}

void *array_try_grow(void *items, size_t *capacity, size_t wanted, size_t item_size)
{
    if (wanted <= *capacity || wanted > SIZE_MAX / item_size / 2)
        return items;
    size_t roomy = *capacity + *capacity / 2 + FIRST_CAPACITY;
    if (roomy < wanted)
        roomy = wanted;
    void *grown = realloc(items, roomy * item_size);
    if (!grown)
        return items;
    *capacity = roomy;
    return grown;
}

void *array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size)
{
    items = array_try_grow(items, capacity, wanted, item_size);
    if (wanted > *capacity)
        must_fail();
    return items;
}
