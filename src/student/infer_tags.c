/* Finds the flags and the footer, once the blocks are known. */
#include "probing.h"

enum { REACH = 64, FOOTER_REACH = 32, STRIDE = 18 };

/* How often each bit before a payload is set, by its distance back, when something is free and when
 * it is used. */
typedef struct {
    uint64_t set[2][REACH + 1][8], seen[2];
} BitCounts;

static void count_bits(BitCounts *counts, const StudentHeap *heap, Block block, bool is_used)
{
    const Address payload = block.address + heap->inputs.format->header;
    counts->seen[is_used]++;
    for (unsigned back = 1; back <= REACH; back++)
        for (uint64_t byte = student_read(heap, AREA_HEAP, payload - back, 1); byte;
             byte &= byte - 1)
            counts->set[is_used][back][lowest_bit(byte)]++;
}

static bool count_by_own_state(const StudentHeap *heap, void *context)
{
    BlockWalk walk = block_walk_from(&heap->block_table, 0);
    for (OwnedBlock owned; block_walk_next(&walk, &owned);)
        if (owned.block.state != BLOCK_LOST)
            count_bits(context, heap, owned.block, owned.owner != NO_OWNER);
    return true;
}

static bool count_by_left_state(const StudentHeap *heap, void *context)
{
    BlockWalk walk = block_walk_from(&heap->block_table, 0);
    BlockState left = BLOCK_LOST;
    for (OwnedBlock owned; block_walk_next(&walk, &owned); left = owned.block.state)
        if (left != BLOCK_LOST && owned.block.state != BLOCK_LOST)
            count_bits(context, heap, owned.block, left == BLOCK_USED);
    return true;
}

/* The bit that best tells the two apart, if it is right often enough for each. */
static FlagField best_flag(const BitCounts *counts, unsigned reach, double least_if_used,
                           double least_if_free, FlagField taken)
{
    FlagField best = {0};
    double best_score = 0;
    for (unsigned back = 1; back <= reach && counts->seen[false]; back++)
        for (unsigned bit = 0; bit < 8; bit++) {
            const double when_used = ratio_of(counts->set[true][back][bit], counts->seen[true]);
            const double when_free = ratio_of(counts->set[false][back][bit], counts->seen[false]);
            const FlagField flag = {-(int)back, 1U << bit, when_free > when_used};
            const double if_used = flag.set_means_free ? 1 - when_used : when_used;
            const double if_free = flag.set_means_free ? when_free : 1 - when_free;
            if (if_used >= least_if_used && if_free >= least_if_free &&
                if_used + if_free > best_score &&
                (flag.offset != taken.offset || flag.mask != taken.mask)) {
                best = flag;
                best_score = if_used + if_free;
            }
        }
    return best;
}

/* Blocks that are cached as used make the flag say less about free ones. */
void infer_used_flag(const Probes *probes, BlockFormat *format)
{
    BitCounts counts = {0};
    probes_visit(probes, format, STRIDE, count_by_own_state, &counts);
    format->used = best_flag(&counts, format->header, 0.95, 0.9, (FlagField){0});
    if (!format->used.mask)
        format->used = best_flag(&counts, (unsigned)min_u64(format->header + format->first, REACH),
                                 0.95, 0.9, (FlagField){0});
    if (format->used.mask)
        format_reach_back(format, format->used.offset);
    else
        format->used = best_flag(&counts, format->header, 0.99, 0.25, (FlagField){0});
}

void infer_left_flag(const Probes *probes, BlockFormat *format)
{
    BitCounts counts = {0};
    probes_visit(probes, format, STRIDE, count_by_left_state, &counts);
    format->left_used =
        best_flag(&counts, (unsigned)min_u64(format->header, REACH), 0.85, 0.6, format->used);
}

typedef struct {
    TallyBySize of[2][FOOTER_REACH + 1]; /* free and used blocks, by distance from the end */
} Footers;

static bool count_footers(const StudentHeap *heap, void *context)
{
    Footers *footers = context;
    const SizeField *field = &heap->inputs.format->size;
    BlockWalk walk = block_walk_from(&heap->block_table, 0);
    for (OwnedBlock owned; block_walk_next(&walk, &owned);) {
        const Block block = owned.block;
        for (unsigned back = field->width; block.state != BLOCK_LOST && back <= FOOTER_REACH;
             back += field->width)
            if (block.size >= heap->inputs.format->header + back)
                tally_add_by_size(&footers->of[block.state][back], block.size,
                                  student_size_at(heap, field, block_end(block) - back) ==
                                      block.size);
    }
    return true;
}

void infer_footer(const Probes *probes, BlockFormat *format)
{
    Footers footers = {0};
    probes_visit(probes, format, STRIDE, count_footers, &footers);
    for (unsigned back = 1; !format->footer && back <= FOOTER_REACH; back++) {
        const TallyBySize *of_free = &footers.of[BLOCK_FREE][back];
        const TallyBySize *of_used = &footers.of[BLOCK_USED][back];
        /* No other word repeats the size even half of the time. */
        if (2 * of_free->large.kept <= of_free->large.seen && !tally_is_usual(of_used->large))
            continue;
        format->footer = back;
        format->used_have_footers = tally_is_usual(of_used->large);
        format->footer_from = max_u64(tally_holds_from(of_free),
                                      format->used_have_footers ? tally_holds_from(of_used) : 0);
    }
}
