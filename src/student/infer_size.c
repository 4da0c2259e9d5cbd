/* Finds the field that tells how far it is to the next payload, and where the blocks begin and end.
 * No blocks are known yet, so all of this goes from payload to payload. */
#include "probing.h"

#include "heapscope/base/must.h"

enum {
    MOST_SAMPLES = 600,
    MOST_GUESSES = 96,
    REACH = 64, /* before a payload */
    STRIDE = 24,
    LONGEST_WALK = 4096,
    FIRST_BLOCK_WITHIN = 8192,
};

static const BlockFormat PAYLOADS_ONLY = {.origin = FORMAT_PAYLOADS};

/* Two live payloads with none between them. Many such are neighbours. */
typedef struct {
    unsigned char before[REACH + sizeof(uint64_t)];
    uint64_t distance;
} Pair;

typedef struct {
    SizeField field;
    uint64_t predicted, reached;
} Guess;

typedef struct {
    ARRAY(Pair) samples;
    ARRAY(Guess) guesses;
    bool is_stored[REACH + 1][sizeof(uint64_t) + 1]; /* at once, by distance back and width */
    uint64_t payloads;
} Search;

static bool next_payload(BlockWalk *walk, Block *payload)
{
    OwnedBlock owned;
    while (block_walk_next(walk, &owned))
        if (owned.owner != NO_OWNER) {
            *payload = owned.block;
            return true;
        }
    return false;
}

static void note_stores(Search *search, JournalEntry entry)
{
    for (HeapStore store; entry.returned != NO_OFFSET && journal_next_store(&entry, &store);)
        for (unsigned width = 1; store.area == AREA_HEAP && width <= sizeof(uint64_t); width *= 2)
            for (unsigned back = width; back <= REACH && back <= entry.returned; back += width)
                search->is_stored[back][width] |=
                    store.code && store.offset <= entry.returned - back &&
                    entry.returned - back + width <= store.offset + store.size;
}

/* Early in a run, when few blocks have been freed and a bug has had little chance. */
static bool take_samples(const StudentHeap *heap, void *context)
{
    Search *search = context;
    const uint64_t position = heap->totals.requests;
    note_stores(search, journal_entry(run_journal(heap->inputs.run), position));
    const bool is_last = position + 2 == run_journal(heap->inputs.run)->starts.count;
    if (position != PROBE_MALLOCS && !is_last)
        return true;
    BlockWalk walk = block_walk_from(&heap->block_table, 0);
    Block low = {0};
    for (Block high; next_payload(&walk, &high); low = high) {
        if (low.size == 0 || search->samples.count == MOST_SAMPLES)
            continue;
        Pair sample = {.distance = high.address - low.address};
        for (unsigned back = 1; back <= REACH; back++)
            sample.before[REACH - back] =
                (unsigned char)student_read(heap, AREA_HEAP, low.address - back, 1);
        ARRAY_PUSH(search->samples, sample);
    }
    return false;
}

/* Tries every constant to add at once. A field that is always the same predicts nothing. */
static void try_field(Search *search, SizeField field)
{
    uint64_t hits[LARGEST_HEADER + 1] = {0}, first_distance[LARGEST_HEADER + 1] = {0};
    uint64_t unlike_first[LARGEST_HEADER + 1] = {0};
    for (size_t i = 0; i < search->samples.count; i++) {
        const Pair *sample = &search->samples.items[i];
        const uint64_t word = word_at(sample->before + REACH + field.offset, sizeof word);
        const uint64_t size = size_decode(&field, word), add = sample->distance - size;
        if (size == 0 || size > sample->distance || add > LARGEST_HEADER)
            continue;
        if (hits[add]++ == 0)
            first_distance[add] = sample->distance;
        unlike_first[add] += sample->distance != first_distance[add];
    }
    for (unsigned add = 0; add <= LARGEST_HEADER; add++)
        if (unlike_first[add] > 0 && 3 * hits[add] >= search->samples.count) {
            field.add = add;
            ARRAY_PUSH(search->guesses, (Guess){.field = field, .predicted = hits[add]});
        }
}

/* In order of preference among those that do equally well. The more low bits are left out, the
 * fewer flags can be taken for part of the size. */
static void try_fields(Search *search)
{
    static const unsigned ROUNDS[] = {1, 8, 16}, UNITS[] = {16, 8, 4, 2, 1, 0};
    for (size_t form = 0; form < 2 * COUNT_OF(ROUNDS); form++)
        for (unsigned width = 8; width >= 1; width /= 2)
            for (unsigned back = width; back <= REACH; back += width)
                for (unsigned shift = 5; search->is_stored[back][width] && shift-- > 0;)
                    for (size_t unit = 0; unit < COUNT_OF(UNITS); unit++) {
                        const unsigned top = form % 2 == 0 ? 0 : width == 8 ? 16 : 3;
                        if (form < 2 || (UNITS[unit] == 1 && shift <= 1))
                            try_field(search, (SizeField){-(int)back, width, shift, top,
                                                          UNITS[unit], ROUNDS[form / 2], 0});
                    }
}

/* Walks from one payload towards another, and returns where it stops. */
static Address walk_to(const StudentHeap *heap, const SizeField *field, Address from, Address to)
{
    for (unsigned steps = 0; from < to && steps < LONGEST_WALK; steps++) {
        const uint64_t size = student_size_at(heap, field, offset_by(from, field->offset));
        if (size < (unsigned)-field->offset || size > heap->size - from + LARGEST_HEADER ||
            student_read(heap, AREA_HEAP, offset_by(from, field->offset), field->width) == 0)
            break;
        from += size;
    }
    return from;
}

/* Now with free blocks in between, and with flags in all their states. */
static bool try_walks(const StudentHeap *heap, void *context)
{
    Search *search = context;
    BlockWalk walk = block_walk_from(&heap->block_table, 0);
    Block low = {0};
    for (Block high; next_payload(&walk, &high); low = high) {
        search->payloads += low.size > 0;
        for (size_t i = 0; low.size && i < search->guesses.count; i++) {
            Guess *guess = &search->guesses.items[i];
            guess->reached +=
                walk_to(heap, &guess->field, low.address, high.address) == high.address;
        }
    }
    return true;
}

static void keep_best_guesses(Search *search)
{
    uint64_t best = 0;
    for (size_t i = 0; i < search->guesses.count; i++)
        best = max_u64(best, search->guesses.items[i].predicted);
    size_t kept = 0;
    for (size_t i = 0; i < search->guesses.count && kept < MOST_GUESSES; i++)
        if (10 * search->guesses.items[i].predicted >= 9 * best)
            search->guesses.items[kept++] = search->guesses.items[i];
    search->guesses.count = kept;
}

bool infer_size(const Probes *probes, BlockFormat *format)
{
    Search search = {0};
    probes_visit(probes, &PAYLOADS_ONLY, 1, take_samples, &search);
    try_fields(&search);
    keep_best_guesses(&search);
    probes_visit(probes, &PAYLOADS_ONLY, STRIDE, try_walks, &search);
    Guess best = {0};
    for (size_t i = 0; i < search.guesses.count; i++)
        if (search.guesses.items[i].reached > best.reached)
            best = search.guesses.items[i];
    format->size = best.field;
    ARRAY_FREE(search.samples);
    ARRAY_FREE(search.guesses);
    return tally_is_usual((Tally){best.reached, search.payloads});
}

typedef struct {
    uint64_t reached, first_size;
    bool varies;
} Start;

typedef struct {
    const SizeField *field;
    uint64_t moments;
    Address lowest;
    uint64_t gaps[2 * LARGEST_HEADER + 1]; /* from where a walk stops to the heap's end, shifted */
    Start starts[FIRST_BLOCK_WITHIN / 4];  /* payloads below any that was handed out */
} Extent;

static bool measure_extent(const StudentHeap *heap, void *context)
{
    Extent *extent = context;
    const SizeField *field = extent->field;
    BlockWalk walk = block_walk_from(&heap->block_table, 0);
    Block first = {0}, last = {0};
    while (next_payload(&walk, &last))
        first = first.size ? first : last;
    if (first.size == 0)
        return true;
    extent->moments++;
    extent->lowest = min_u64(extent->lowest, first.address);
    const uint64_t gap =
        heap->size + LARGEST_HEADER - walk_to(heap, field, last.address, heap->size);
    if (gap < COUNT_OF(extent->gaps))
        extent->gaps[gap]++;
    for (Address at = 4; at < min_u64(extent->lowest, FIRST_BLOCK_WITHIN); at += 4) {
        if (walk_to(heap, field, at, first.address) != first.address)
            continue;
        Start *start = &extent->starts[at / 4];
        const uint64_t size = student_size_at(heap, field, offset_by(at, field->offset));
        start->varies |= start->reached > 0 && size != start->first_size;
        start->first_size = size;
        start->reached++;
    }
    return true;
}

/* An allocator that places at the high end may never hand out its first block. A prologue also
 * leads to the lowest payload, but its size never changes. */
static Address first_payload(const Probes *probes, const Extent *extent)
{
    Address lowest = extent->lowest;
    for (size_t i = 0; i < PROBE_COUNT; i++)
        for (uint64_t request = 1; request <= probes->each[i].length; request++)
            lowest =
                min_u64(lowest, journal_entry(run_journal(probes->each[i].run), request).returned);
    for (Address at = 4; at < min_u64(lowest, FIRST_BLOCK_WITHIN); at += 4) {
        const Start *start = &extent->starts[at / 4];
        if (start->varies && tally_is_usual((Tally){start->reached, extent->moments}))
            return at;
    }
    return lowest;
}

bool infer_extent(const Probes *probes, BlockFormat *format)
{
    Extent *extent = must_alloc(1, sizeof *extent);
    extent->field = &format->size;
    extent->lowest = UINT64_MAX;
    probes_visit(probes, &PAYLOADS_ONLY, STRIDE, measure_extent, extent);
    size_t usual = 0;
    for (size_t gap = 0; gap < COUNT_OF(extent->gaps); gap++)
        usual = extent->gaps[gap] > extent->gaps[usual] ? gap : usual;
    format->open_end = 2 * extent->gaps[usual] < extent->moments;

    /* With no epilogue, a walk stops a whole header past the end. */
    const int gap = format->open_end ? 0 : (int)usual - LARGEST_HEADER;
    const Address first = first_payload(probes, extent);
    format->header = (unsigned)max_int(max_int((int)format->header, -format->size.offset), -gap);
    format->first = first - format->header;
    format->epilogue = format->open_end ? 0 : (unsigned)((int)format->header + gap);
    const bool fits = extent->moments && format->header <= first;
    free(extent);
    return fits;
}

void format_reach_back(BlockFormat *format, int offset)
{
    const int more = -offset - (int)format->header;
    if (more <= 0 || (unsigned)more > format->first)
        return;
    format->header += (unsigned)more;
    format->first -= (unsigned)more;
    format->epilogue += format->open_end ? 0 : (unsigned)more;
}
