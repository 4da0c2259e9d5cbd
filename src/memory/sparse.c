#include "heapscope/memory/sparse.h"

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"

enum { PAGES_IN_REGION = SPARSE_REGION / SPARSE_PAGE, LINES_IN_PAGE = SPARSE_PAGE / SPARSE_LINE };

void sparse_init(Sparse *sparse, Store *store)
{
    sparse->regions = store_add_pool(store);
    sparse->tables = store_add_pool(store);
    sparse->lines = store_add_pool(store);
    pool_extend(sparse->tables, PAGES_IN_REGION * sizeof(uint32_t));
    pool_extend(sparse->lines, SPARSE_LINE);
    sparse_extend(sparse, 0);
}

void sparse_extend(Sparse *sparse, Address end)
{
    const size_t size = (size_t)(end / SPARSE_REGION + 1) * sizeof(uint32_t);
    if (size > sparse->regions->size)
        pool_extend(sparse->regions, size - sparse->regions->size);
}

static uint32_t entry_at(const Pool *table, Address place)
{
    return *(const uint32_t *)pool_read(table, (size_t)place * sizeof(uint32_t));
}

/* Follows a table entry. If it is still 0, first points it at `count` new units of `pool`. */
static uint32_t follow_or_make(Pool *table, Address place, Pool *pool, size_t count, size_t unit)
{
    if (entry_at(table, place) == 0) {
        const size_t made = pool_extend(pool, count * unit) / unit;
        if (made + count > UINT32_MAX)
            must_fail();
        *(uint32_t *)pool_edit(table, (size_t)place * sizeof(uint32_t), sizeof(uint32_t)) =
            (uint32_t)made;
    }
    return entry_at(table, place);
}

void sparse_make_line(Sparse *sparse, Address address)
{
    Pool *tables = sparse->tables;
    const uint32_t pages = follow_or_make(sparse->regions, address / SPARSE_REGION, tables,
                                          PAGES_IN_REGION, sizeof(uint32_t));
    const uint32_t lines = follow_or_make(tables, pages + address % SPARSE_REGION / SPARSE_PAGE,
                                          tables, LINES_IN_PAGE, sizeof(uint32_t));
    follow_or_make(tables, lines + address % SPARSE_PAGE / SPARSE_LINE, sparse->lines, 1,
                   SPARSE_LINE);
}

/* The size of the largest unwritten region, page or line around `address`, or 0. */
static uint64_t hole_around(const Sparse *sparse, Address address)
{
    const uint32_t pages = entry_at(sparse->regions, address / SPARSE_REGION);
    if (pages == 0)
        return SPARSE_REGION;
    if (entry_at(sparse->tables, pages + address % SPARSE_REGION / SPARSE_PAGE) == 0)
        return SPARSE_PAGE;
    return sparse_offset(sparse, address) < SPARSE_LINE ? SPARSE_LINE : 0;
}

Address sparse_next_written(const Sparse *sparse, Address address, Address end)
{
    for (uint64_t hole; address < end && (hole = hole_around(sparse, address)) != 0;)
        address = align_down(address, hole) + hole;
    return min_u64(address, end);
}
