/* Given the links, finds how lists end, which link is the next one, and where the heads are. */
#include "heapscope/base/map.h"
#include "heapscope/base/must.h"
#include "probing.h"

enum { STRIDE = 6, MOST_ROOTS = 1024, MOST_FORMS = 4 };

#define FOR_EACH_FREE(block, heap)                                                                 \
    for (Block block = block_table_next_free(&(heap)->block_table, 0, 1); (block).size;            \
         (block) = block_table_next_free(&(heap)->block_table, block_end(block), 1))

static bool is_free_block(const StudentHeap *heap, Address address)
{
    const Block block = block_table_find(&heap->block_table, address).block;
    return block.size && block.address == address && block.state == BLOCK_FREE;
}

typedef struct {
    uint64_t links, nulls, minus_ones, sentinels;
    TallyBySize sound[2];     /* next and prev: it ends the list, or leads to a free block */
    TallyBySize undone[2];    /* the other link leads back */
    uint64_t taken_at_end[2]; /* malloc took a block at which only this link ended the list */
} Habits;

static void count_link(Habits *habits, const StudentHeap *heap, Block block, bool is_prev)
{
    const BlockFormat *format = heap->inputs.format;
    const LinkField *field = is_prev ? &format->prev : &format->next;
    const LinkField *back = is_prev ? &format->next : &format->prev;
    const uint64_t word = student_read(
        heap, AREA_HEAP, field_address(format, block.address, field->offset), field->width);
    const Address to = student_follow(heap, field, block.address);
    const bool is_minus_one = word == low_bits(UINT64_MAX, 8 * field->width);
    const bool leads_on = is_free_block(heap, to);
    if (block.size > SMALL_BLOCK) {
        habits->links++;
        habits->nulls += to == NO_BLOCK && word == 0;
        habits->sentinels += to == NO_BLOCK && word != 0;
        habits->minus_ones += is_minus_one;
    }
    tally_add_by_size(&habits->sound[is_prev], block.size,
                      leads_on || to == NO_BLOCK || is_minus_one);
    if (leads_on && back->width)
        tally_add_by_size(&habits->undone[is_prev], block.size,
                          student_follow(heap, back, to) == block.address);
}

static bool count_habits(const StudentHeap *heap, void *context)
{
    Habits *habits = context;
    const BlockFormat *format = heap->inputs.format;
    FOR_EACH_FREE(block, heap)
    {
        count_link(habits, heap, block, false);
        if (format->prev.width)
            count_link(habits, heap, block, true);
    }
    const Journal *journal = run_journal(heap->inputs.run);
    if (!format->prev.width || heap->totals.requests + 1 >= journal->starts.count)
        return true;
    const Address returned = journal_entry(journal, heap->totals.requests + 1).returned;
    const Block taken = block_table_find(&heap->block_table, returned).block;
    if (taken.size && taken.state == BLOCK_FREE) {
        const bool next_ends = student_follow(heap, &format->next, taken.address) == NO_BLOCK;
        const bool prev_ends = student_follow(heap, &format->prev, taken.address) == NO_BLOCK;
        habits->taken_at_end[prev_ends] += next_ends != prev_ends;
    }
    return true;
}

/* A word outside the blocks, read in one way. */
typedef struct {
    Root root;
    uint64_t wrong;         /* the times that it led to anything but the start of a list */
    bool is_surely_wrong;   /* it did so where no bug can be the reason */
    ARRAY(uint64_t) starts; /* those that it did lead to, each numbered anew at each moment */
} HeadCandidate;

typedef struct {
    LinkField form;
    ARRAY(HeadCandidate) candidates;
} Reading;

typedef struct {
    Reading readings[MOST_FORMS];
    size_t reading_count;
    uint64_t start_count;
} HeadSearch;

static HeadCandidate *candidate_for(Reading *reading, Root root)
{
    for (size_t i = 0; i < reading->candidates.count; i++) {
        HeadCandidate *candidate = &reading->candidates.items[i];
        if (candidate->root.area == root.area && candidate->root.offset == root.offset)
            return candidate;
    }
    if (reading->candidates.count == MOST_ROOTS)
        return NULL;
    ARRAY_PUSH(reading->candidates, (HeadCandidate){.root = root});
    return &reading->candidates.items[reading->candidates.count - 1];
}

/* A ring may start at any of its blocks, so they all get the same number. */
static void number_starts(HeadSearch *search, const StudentHeap *heap, Map *numbers, Map *followers)
{
    const BlockFormat *format = heap->inputs.format;
    FOR_EACH_FREE(block, heap)
    {
        const Address next = student_follow(heap, &format->next, block.address);
        if (!format->circular && next != NO_BLOCK && format_lists(format, block))
            map_put(followers, next, 0);
    }
    FOR_EACH_FREE(block, heap)
    {
        if (!format_lists(format, block) || map_get(followers, block.address, NULL) ||
            map_get(numbers, block.address, NULL))
            continue;
        Address at = block.address;
        do {
            map_put(numbers, at, search->start_count);
            at = student_follow(heap, &format->next, at);
        } while (format->circular && is_free_block(heap, at) && !map_get(numbers, at, NULL));
        search->start_count++;
    }
}

static bool read_roots(const StudentHeap *heap, void *context)
{
    HeadSearch *search = context;
    Pool pools[2] = {0};
    Map numbers, followers;
    map_init(&numbers, &pools[0]);
    map_init(&followers, &pools[1]);
    number_starts(search, heap, &numbers, &followers);
    const bool is_sound = heap->totals.requests <= PROBE_MALLOCS || !run_error(heap->inputs.run);
    for (Reading *reading = search->readings; reading < search->readings + search->reading_count;
         reading++)
        for (Root root = {AREA_HEAP, NO_OFFSET};
             student_next_root(heap, reading->form.width, &root);) {
            const uint64_t word = student_read(heap, root.area, root.offset, reading->form.width);
            const Address block = link_follow(heap, &reading->form, word, root.offset);
            HeadCandidate *candidate = block == NO_BLOCK ? NULL : candidate_for(reading, root);
            uint64_t number = 0;
            if (candidate && map_get(&numbers, block, &number)) {
                ARRAY_PUSH(candidate->starts, number);
            } else if (candidate) {
                candidate->wrong++;
                candidate->is_surely_wrong |= is_sound;
            }
        }
    pool_free(&pools[0]);
    pool_free(&pools[1]);
    return true;
}

static int most_faithful_first(const void *left, const void *right)
{
    const HeadCandidate *a = left, *b = right;
    const uint64_t a_wrong = a->wrong * b->starts.count, b_wrong = b->wrong * a->starts.count;
    if (!a->starts.count != !b->starts.count || a_wrong == b_wrong) {
        if (a->starts.count != b->starts.count)
            return a->starts.count > b->starts.count ? -1 : 1;
        return (a->root.offset > b->root.offset) - (a->root.offset < b->root.offset);
    }
    return a_wrong < b_wrong ? -1 : 1;
}

/* A head is a word that leads to lists which no better word does. Returns how many starts the
 * heads account for. */
static uint64_t choose_heads(Reading *reading, uint64_t start_count, BlockFormat *format)
{
    bool *is_covered = must_alloc((size_t)start_count, sizeof *is_covered);
    if (reading->candidates.count)
        qsort(reading->candidates.items, reading->candidates.count, sizeof(HeadCandidate),
              most_faithful_first);
    format->head = reading->form;
    format->heads.count = format->not_heads.count = 0;
    uint64_t covered = 0;
    for (size_t c = 0; c < reading->candidates.count; c++) {
        HeadCandidate *candidate = &reading->candidates.items[c];
        uint64_t fresh = 0;
        for (size_t i = 0; i < candidate->starts.count; i++)
            fresh += !is_covered[candidate->starts.items[i]];
        if (2 * fresh > candidate->starts.count && candidate->starts.count > candidate->wrong) {
            roots_add(&format->heads, candidate->root);
            for (size_t i = 0; i < candidate->starts.count; i++)
                is_covered[candidate->starts.items[i]] = true;
            covered += fresh;
        } else if (candidate->is_surely_wrong && 4 * candidate->wrong > candidate->starts.count) {
            roots_add(&format->not_heads, candidate->root);
        }
        ARRAY_FREE(candidate->starts);
    }
    ARRAY_FREE(reading->candidates);
    free(is_covered);
    return covered;
}

/* Heads are written as links are, or as plain pointers. Returns the share of lists that have one.
 */
static double infer_heads(const Probes *probes, BlockFormat *format)
{
    const int64_t targets[] = {0, -(int64_t)format->header, format->next.offset};
    HeadSearch search = {.readings = {{.form = format->next}}, .reading_count = 1};
    for (size_t i = 0; i < COUNT_OF(targets); i++)
        if ((format->next.encoding != LINK_POINTER || format->next.target != targets[i]) &&
            (i < 2 || (targets[i] != targets[0] && targets[i] != targets[1])))
            search.readings[search.reading_count++].form =
                (LinkField){0, probes->allocator->bits / 8, LINK_POINTER, 1, targets[i]};
    BlockFormat without_lists = *format;
    without_lists.heads.count = 0;
    without_lists.head.width = 0;
    probes_visit(probes, &without_lists, STRIDE, read_roots, &search);
    uint64_t most = 0;
    format->head = format->next; /* if none is found, which links that were given allow */
    for (size_t i = 0; i < search.reading_count; i++) {
        const uint64_t covered =
            choose_heads(&search.readings[i], search.start_count, &without_lists);
        if (covered > most) {
            most = covered;
            *format = without_lists;
        }
    }
    return ratio_of(most, search.start_count);
}

static double try_direction(const Probes *probes, const Habits *habits, bool reversed,
                            BlockFormat *format)
{
    if (reversed) {
        const LinkField next = format->prev;
        format->prev = format->next;
        format->next = next;
    }
    format->listed_from = tally_holds_from(&habits->sound[reversed]);
    format->prev_from = tally_holds_from(&habits->undone[reversed]);
    if (!tally_is_usual(habits->undone[reversed].large))
        format->prev.width = 0;
    format_reach_back(format,
                      min_int(format->next.offset, format->prev.width ? format->prev.offset : 0));
    const int next_end = (int)format->header + format->next.offset + (int)format->next.width;
    const int prev_end = (int)format->header + format->prev.offset + (int)format->prev.width;
    format->listed_from = max_u64(format->listed_from, (uint64_t)max_int(next_end, 0));
    format->prev_from = max_u64(format->prev_from, (uint64_t)max_int(prev_end, 0));
    return infer_heads(probes, format);
}

void infer_lists(const Probes *probes, BlockFormat *format, bool is_given)
{
    Habits habits = {0};
    format->sentinels = true;
    probes_visit(probes, format, 2, count_habits, &habits);
    /* A few of anything may be the work of a bug. */
    const uint64_t few = habits.links / 100;
    format->sentinels = habits.sentinels > few;
    format->end_word = habits.minus_ones > few ? low_bits(UINT64_MAX, 8 * format->next.width) : 0;
    format->circular = habits.nulls + habits.sentinels + habits.minus_ones <= few;

    BlockFormat reversed = *format;
    const bool may_reverse = format->prev.width && !is_given;
    double share = try_direction(probes, &habits, false, format);
    const double share_reversed = may_reverse ? try_direction(probes, &habits, true, &reversed) : 0;
    /* With a word for each end of a list, the front is where searches find their blocks. */
    const bool is_tie = share_reversed > 0.97 * share && share > 0.97 * share_reversed;
    const uint64_t *taken = habits.taken_at_end;
    const bool reverse_in_tie = taken[false] != taken[true]
                                    ? taken[false] > taken[true]
                                    : reversed.next.offset < format->next.offset;
    if (is_tie ? reverse_in_tie : share_reversed > share) {
        *format = reversed;
        share = share_reversed;
    }
    /* The branches of a tree, for one, lead to free blocks too, but make no list. */
    if (share < 0.6 && !is_given)
        format->next.width = format->prev.width = format->heads.count = 0;
}
