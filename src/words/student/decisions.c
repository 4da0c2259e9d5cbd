/* `explain` for a student's allocator: its stores, one at a time. */
#include "../narrators.h"
#include "heapscope/scene/student.h"
#include "source_line.h"

enum { MOST_DECISIONS = 200 };

/* Stores that one line made to one run of bytes, as a loop that copies does. */
typedef struct {
    HeapStore first;
    uint64_t count, size;
    uint64_t done; /* the request's stores up to the last of these */
} StoreRun;

typedef ARRAY(StoreRun) StoreRuns;

static void find_runs(StoreRuns *runs, JournalEntry entry)
{
    uint64_t done = 0;
    for (HeapStore store; journal_next_store(&entry, &store);) {
        if (!store.code)
            continue;
        StoreRun *last = runs->count ? &runs->items[runs->count - 1] : NULL;
        if (!last || last->first.code != store.code || last->first.area != store.area ||
            last->first.offset + last->size != store.offset) {
            ARRAY_PUSH(*runs, (StoreRun){.first = store});
            last = &runs->items[runs->count - 1];
        }
        last->count++;
        last->size += store.size;
        last->done = ++done;
    }
}

/* Words are named by the heap that the request leaves. A tag that was only needed on the way there
 * must not read as a store into the new payload. */
static bool is_passing(const StudentHeap *heap, const HeapStore *store, Word word)
{
    const Block block = word.owned.block,
                earlier = student_earlier_block(heap, store->offset).block;
    uint64_t value;
    const unsigned width = (unsigned)min_u64(store->size, sizeof value + 1);
    const bool is_new = earlier.address != block.address || earlier.size != block.size ||
                        earlier.state != block.state;
    return word.area == AREA_HEAP && word.kind != WORD_UNKNOWN && block.size && is_new &&
           store_value(store, store->offset, width, &value) &&
           (word.kind > WORD_SPARE || value != student_read(heap, AREA_HEAP, store->offset, width));
}

static Decision decision_for(const StudentHeap *heap, const StoreRun *run)
{
    const SourcePlace place = allocator_place(heap->inputs.allocator, run->first.code);
    const bool is_in_heap = run->first.area == AREA_HEAP;
    Decision decision = {.event = run->done, .focus = is_in_heap ? run->first.offset : NO_BLOCK};
    Text plain = {0};
    place_add_with_caller(&plain, heap->inputs.allocator, &run->first);
    text_add(&decision.words, IN_BOLD);
    text_add_safely(&decision.words, text_string(&plain));
    text_add(&decision.words, IN_PLAIN " ");

    text_clear(&plain);
    const Word word = student_word_stored(heap, &run->first);
    store_add_deed(&plain, heap, &run->first, word,
                   run->count == 1 && is_passing(heap, &run->first, word));
    if (run->count > 1)
        text_addf(&plain, ", and went on for %s in all", number_bytes(run->size).text);
    text_add_safely(&decision.words, text_string(&plain));
    text_add(&decision.words, ".\n");
    narrate_source_line(&decision.words, heap->inputs.allocator, place);
    text_free(&plain);
    return decision;
}

uint64_t narrate_student_decisions(Decisions *decisions, const Scene *scene)
{
    const StudentHeap *heap = student_heap_of(scene);
    StoreRuns runs = {0};
    find_runs(&runs, student_last_entry(heap));
    const uint64_t left_out = minus_or_zero(runs.count, MOST_DECISIONS);
    for (size_t i = 0; i < runs.count; i++)
        if (i < MOST_DECISIONS / 2 || i >= MOST_DECISIONS / 2 + left_out)
            ARRAY_PUSH(*decisions, decision_for(heap, &runs.items[i]));
    ARRAY_FREE(runs);
    return left_out;
}
