/* Finds the words of a free block that lead to other free blocks. */
#include "probing.h"

enum {
    STRIDE = 30,
    MOST_COMPARED = 24,
    LINKS_WITHIN = 32,      /* of a payload's start */
    NEAREST_TARGET = -4096, /* an offset may count from the first block, after many heads */
    FARTHEST_TARGET = 64,
    TARGETS = (FARTHEST_TARGET - NEAREST_TARGET) / 4 + 1,
};

typedef struct {
    LinkField field;
    uint32_t votes[TARGETS];
    uint64_t to_free, to_other; /* of the words that lead among the blocks */
} Candidate;

typedef ARRAY(Candidate) Candidates;

static void list_candidates(Candidates *candidates, const BlockFormat *format, unsigned bits)
{
    static const LinkField FORMS[] = {
        {.encoding = LINK_POINTER, .unit = 1},  {.encoding = LINK_OFFSET, .unit = 1},
        {.encoding = LINK_OFFSET, .unit = 4},   {.encoding = LINK_OFFSET, .unit = 8},
        {.encoding = LINK_OFFSET, .unit = 16},  {.encoding = LINK_DISTANCE, .unit = 1},
        {.encoding = LINK_DISTANCE, .unit = 4}, {.encoding = LINK_DISTANCE, .unit = 8},
    };
    const int lowest =
        -(int)align_down(min_u64(format->header + format->first, 32 + format->header), 4);
    for (int offset = lowest; offset < LINKS_WITHIN; offset += 4)
        for (unsigned width = bits / 8; width >= 4; width /= 2)
            for (size_t i = 0; i < COUNT_OF(FORMS); i++) {
                Candidate candidate = {.field = FORMS[i]};
                candidate.field.offset = offset;
                candidate.field.width = width;
                if (candidate.field.encoding != LINK_POINTER || width == bits / 8)
                    ARRAY_PUSH(*candidates, candidate);
            }
}

static bool holds(const BlockFormat *format, Block block, const LinkField *field)
{
    return (int64_t)(block.size - format->header) >= field->offset + (int)field->width;
}

static uint64_t link_word(const StudentHeap *heap, const LinkField *field, Address payload)
{
    return student_read(heap, AREA_HEAP, offset_by(payload, field->offset), field->width);
}

/* Every pair of free blocks votes for the constant that would make the one lead to the other. */
static bool vote_for_targets(const StudentHeap *heap, void *context)
{
    const Candidates *candidates = context;
    const BlockFormat *format = heap->inputs.format;
    Block blocks[MOST_COMPARED];
    size_t count = 0;
    for (Block block = block_table_next_free(&heap->block_table, 0, 1);
         block.size && count < MOST_COMPARED;
         block = block_table_next_free(&heap->block_table, block_end(block), 1))
        blocks[count++] = block;
    for (size_t c = 0; c < candidates->count; c++) {
        Candidate *candidate = &candidates->items[c];
        for (size_t from = 0; from < count; from++) {
            const Address payload = blocks[from].address + format->header;
            const uint64_t word = link_word(heap, &candidate->field, payload);
            const Address lead =
                link_decode(heap->inputs.allocator, &candidate->field, word, payload);
            if (word == 0 || lead - (Address)NEAREST_TARGET > heap->size - (Address)NEAREST_TARGET)
                continue;
            for (size_t to = 0; to < count; to++) {
                const uint64_t slot =
                    offset_by(lead - blocks[to].address - format->header, -NEAREST_TARGET);
                if (to != from && slot % 4 == 0 && slot / 4 < TARGETS)
                    candidate->votes[slot / 4]++;
            }
        }
    }
    return true;
}

static void keep_those_with_votes(Candidates *candidates)
{
    size_t kept = 0;
    for (size_t c = 0; c < candidates->count; c++) {
        Candidate *candidate = &candidates->items[c];
        size_t best = 0;
        for (size_t slot = 0; slot < TARGETS; slot++)
            best = candidate->votes[slot] >= candidate->votes[best] ? slot : best;
        candidate->field.target = 4 * (int64_t)best + NEAREST_TARGET;
        if (candidate->votes[best] >= 3)
            candidates->items[kept++] = *candidate;
    }
    candidates->count = kept;
}

/* Which is how some lists of offsets end. */
static bool is_minus_one(const StudentHeap *heap, const LinkField *field, Block block)
{
    return link_word(heap, field, block.address + heap->inputs.format->header) ==
           low_bits(UINT64_MAX, 8 * field->width);
}

static bool count_leads(const StudentHeap *heap, void *context)
{
    const Candidates *candidates = context;
    const BlockTable *table = &heap->block_table;
    BlockWalk walk = block_walk_from(table, 0);
    for (OwnedBlock owned; block_walk_next(&walk, &owned);)
        for (size_t c = 0; owned.block.state == BLOCK_FREE && c < candidates->count; c++) {
            Candidate *candidate = &candidates->items[c];
            if (!holds(heap->inputs.format, owned.block, &candidate->field))
                continue;
            const Address to = student_follow(heap, &candidate->field, owned.block.address);
            const Block there = block_table_find(table, to).block;
            if (there.size && there.address == to && there.state == BLOCK_FREE)
                candidate->to_free += to != owned.block.address;
            else if (to != NO_BLOCK && owned.block.size > SMALL_BLOCK &&
                     !is_minus_one(heap, &candidate->field, owned.block))
                candidate->to_other++;
        }
    return true;
}

static bool overlap(const LinkField *a, const LinkField *b)
{
    return a->offset < b->offset + (int)b->width && b->offset < a->offset + (int)a->width;
}

/* A stale link in an unused word leads to a free block now and then, but far less often. */
static const Candidate *best_link(const Candidates *candidates, const LinkField *taken)
{
    const Candidate *best = NULL;
    for (size_t c = 0; c < candidates->count; c++) {
        const Candidate *candidate = &candidates->items[c];
        if (candidate->to_free > candidate->to_other && !overlap(&candidate->field, taken) &&
            (!best || candidate->to_free - candidate->to_other > best->to_free - best->to_other))
            best = candidate;
    }
    return best;
}

void infer_links(const Probes *probes, BlockFormat *format)
{
    Candidates candidates = {0};
    format->sentinels = true; /* until infer_lists knows better */
    list_candidates(&candidates, format, probes->allocator->bits);
    probes_visit(probes, format, STRIDE, vote_for_targets, &candidates);
    keep_those_with_votes(&candidates);
    probes_visit(probes, format, STRIDE, count_leads, &candidates);
    const Candidate *one = best_link(&candidates, &(LinkField){0});
    const Candidate *other = one ? best_link(&candidates, &one->field) : NULL;
    if (one)
        format->next = one->field;
    if (other && 4 * other->to_free >= one->to_free)
        format->prev = other->field;
    ARRAY_FREE(candidates);
}
