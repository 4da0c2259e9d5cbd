/* The three workloads by which Duke's ECE 650 measures an allocator. Their figures depend on every
 * number that glibc's rand() gives, so that generator is here too. */
#include "generator.h"
#include "heapscope/base/arith.h"

enum { UNIT = 32, BATCH = 50, LONG_LAG = 31, SHORT_LAG = 3, WARM_UP = 310 };

/* An additive generator: each value is the sum of those 3 and 31 places before it. */
typedef struct {
    uint32_t recent[LONG_LAG];
    unsigned oldest;
} Rand;

static uint32_t rand_next(Rand *rand)
{
    const unsigned at = rand->oldest;
    rand->oldest = (at + 1) % LONG_LAG;
    rand->recent[at] += rand->recent[(at + LONG_LAG - SHORT_LAG) % LONG_LAG];
    return rand->recent[at] >> 1;
}

/* The first values come from the Park-Miller generator, for which a seed of 0 stands for 1. */
static Rand rand_seeded(uint64_t seed)
{
    Rand rand = {.recent = {(uint32_t)max_u64(seed % INT32_MAX, 1)}, .oldest = SHORT_LAG};
    for (int i = 1; i < LONG_LAG; i++)
        rand.recent[i] = (uint32_t)(UINT64_C(16807) * rand.recent[i - 1] % INT32_MAX);
    for (int i = 0; i < WARM_UP; i++)
        rand_next(&rand);
    return rand;
}

static void shuffle(uint32_t *order, uint32_t count, Rand *rand)
{
    for (uint32_t i = 0; i < count; i++)
        order[i] = i;
    for (uint32_t i = count; i-- > 1;) {
        const uint32_t other = rand_next(rand) % i, moved = order[i];
        order[i] = order[other];
        order[other] = moved;
    }
}

/* Two sets of blocks take turns: one is freed in shuffled order while the other is allocated. */
void generate_ece650_range(Generator *generator)
{
    const WorkloadOptions *const options = &generator->options;
    const uint64_t blocks = options->live;
    const uint64_t choices = (options->max_size - options->min_size) / UNIT + 1;
    uint32_t *const units = generator->scratch, *const order = units + 2 * blocks;
    Rand rand = rand_seeded(options->seed);
    for (uint64_t i = 0; i < blocks; i++) {
        units[i] = (uint32_t)(rand_next(&rand) % choices);
        units[blocks + i] = (uint32_t)(rand_next(&rand) % choices);
    }
    shuffle(order, (uint32_t)blocks, &rand);

    for (uint64_t id = 0; id < blocks; id++)
        generator_malloc(generator, id, options->min_size + (uint64_t)UNIT * units[id]);
    for (uint64_t round = 0; !generator_done(generator); round++) {
        const uint64_t old_set = round % 2 * blocks, new_set = blocks - old_set;
        for (uint64_t first = 0; first < blocks; first += BATCH) {
            const uint64_t end = min_u64(first + BATCH, blocks);
            for (uint64_t i = first; i < end; i++)
                generator_free(generator, old_set + order[i]);
            for (uint64_t id = new_set + first; id < new_set + end; id++)
                generator_malloc(generator, id, options->min_size + (uint64_t)UNIT * units[id]);
        }
    }
}

/* Spacers keep the holes apart, and a window of live blocks, a tenth of them, slides over them. */
void generate_ece650_equal(Generator *generator)
{
    const uint64_t blocks = divide_up(generator->options.live, 2), window = divide_up(blocks, 10);
    for (uint64_t id = 0; id < blocks; id++) {
        generator_malloc(generator, id, generator_size(generator));
        generator_malloc(generator, blocks + id, generator_size(generator));
    }
    for (uint64_t id = 0; id < blocks; id++)
        generator_free(generator, id);
    while (!generator_done(generator)) {
        for (uint64_t id = 0; id < blocks + window; id++) {
            if (id < blocks)
                generator_malloc(generator, id, generator_size(generator));
            if (id >= window)
                generator_free(generator, id - window);
        }
    }
}
