/* The shapes in which programs use memory, and three patterns that each test one ability. */
#include "generator.h"
#include "heapscope/base/arith.h"

enum { REALLOC_PERCENT = 4, SURVIVOR_PERCENT = 10 };

/* Blocks to pick victims from. `ids` has the live ones first, then freed ones to be used again. */
typedef struct {
    Generator *generator;
    uint32_t *ids;
    uint32_t live, known;
} Pool;

static Pool pool_of(Generator *generator)
{
    return (Pool){.generator = generator, .ids = generator->scratch};
}

/* Returns the size. */
static uint64_t pool_allocate(Pool *pool)
{
    if (pool->live == pool->known) {
        pool->ids[pool->known] = pool->known;
        pool->known++;
    }
    const uint64_t size = generator_size(pool->generator);
    generator_malloc(pool->generator, pool->ids[pool->live++], size);
    return size;
}

static uint32_t *pool_pick(Pool *pool)
{
    return &pool->ids[random_below(&pool->generator->random, pool->live)];
}

static void pool_free_any(Pool *pool)
{
    uint32_t *const place = pool_pick(pool);
    const uint32_t id = *place;
    *place = pool->ids[--pool->live];
    pool->ids[pool->live] = id;
    generator_free(pool->generator, id);
}

static void pool_resize_any(Pool *pool)
{
    const uint32_t id = *pool_pick(pool);
    generator_realloc(pool->generator, id, generator_size(pool->generator));
}

static bool by_chance(Generator *generator, uint64_t percent)
{
    return random_below(&generator->random, 100) < percent;
}

/* One request that leans towards `target` live blocks, and never passes twice that many. */
static void pool_drift(Pool *pool, uint64_t target)
{
    const uint64_t allocate_percent = pool->live == 0            ? 100
                                      : pool->live >= 2 * target ? 0
                                      : pool->live < target      ? 80
                                                                 : 20;
    if (by_chance(pool->generator, allocate_percent))
        pool_allocate(pool);
    else
        pool_free_any(pool);
}

void generate_random(Generator *generator)
{
    Pool pool = pool_of(generator);
    while (!generator_done(generator)) {
        if (pool.live > 0 && by_chance(generator, REALLOC_PERCENT))
            pool_resize_any(&pool);
        else
            pool_drift(&pool, generator->options.live);
    }
}

void generate_ramp(Generator *generator)
{
    const WorkloadOptions *const options = &generator->options;
    Pool pool = pool_of(generator);
    for (uint64_t step = 1; !generator_done(generator); step++)
        pool_drift(&pool, divide_up(options->live * step, options->count));
}

void generate_peaks(Generator *generator)
{
    const uint64_t peak = generator->options.live;
    Pool pool = pool_of(generator);
    while (!generator_done(generator)) {
        while (pool.live < peak)
            pool_allocate(&pool);
        while (pool.live > peak * SURVIVOR_PERCENT / 100)
            pool_free_any(&pool);
    }
}

void generate_plateau(Generator *generator)
{
    const uint64_t live = generator->options.live, passing = max_u64(live / 10, 1);
    for (uint64_t id = passing; id < live; id++)
        generator_malloc(generator, id, generator_size(generator));
    for (uint64_t turn = 0; !generator_done(generator); turn++) {
        if (turn >= passing)
            generator_free(generator, turn % passing);
        generator_malloc(generator, turn % passing, generator_size(generator));
    }
}

/* Each hole is fenced in by small blocks, and is just too small for what is asked for next. */
void generate_alternating(Generator *generator)
{
    const uint64_t pairs = divide_up(generator->options.live, 2);
    const uint64_t small = generator->options.min_size, larger = generator->options.max_size;
    const uint64_t large = larger - (larger - small) / 8;
    while (!generator_done(generator)) {
        for (uint64_t pair = 0; pair < pairs; pair++) {
            generator_malloc(generator, 2 * pair, small);
            generator_malloc(generator, 2 * pair + 1, large);
        }
        for (uint64_t pair = 0; pair < pairs; pair++)
            generator_free(generator, 2 * pair + 1);
        for (uint64_t pair = 0; pair < pairs; pair++)
            generator_malloc(generator, 2 * pair + 1, larger);
        for (uint64_t id = 0; id < 2 * pairs; id++)
            generator_free(generator, id);
    }
}

/* Block 0 grows in even steps from the smallest size to the largest, among short-lived ones. */
void generate_realloc(Generator *generator)
{
    const WorkloadOptions *const options = &generator->options;
    const uint64_t others = max_u64(options->live - 1, 1), steps = options->count / 3 + 1;
    const uint64_t range = options->max_size - options->min_size;
    generator_malloc(generator, 0, options->min_size);
    for (uint64_t step = 1; !generator_done(generator); step++) {
        const uint64_t done = min_u64(step, steps), other = 1 + (step - 1) % others;
        if (step > others)
            generator_free(generator, other);
        generator_malloc(generator, other, options->min_size);
        /* range * done / steps, in parts that cannot overflow */
        const uint64_t growth = range / steps * done + range % steps * done / steps;
        generator_realloc(generator, 0, options->min_size + growth);
    }
}

/* Blocks are freed in random order, and then one block asks for the room of them all. */
void generate_coalescing(Generator *generator)
{
    const uint64_t pieces = generator->options.live;
    Pool pool = pool_of(generator);
    while (!generator_done(generator)) {
        uint64_t total = 0;
        while (pool.live < pieces) {
            const uint64_t size = pool_allocate(&pool);
            if (!checked_add(total, size, &total))
                total = UINT64_MAX;
        }
        while (pool.live > 0)
            pool_free_any(&pool);
        generator_malloc(generator, pieces, total);
        generator_free(generator, pieces);
    }
}
