/* The steps by which a StudentHeap follows one request. */
#ifndef HEAPSCOPE_STUDENT_TRACKING_H
#define HEAPSCOPE_STUDENT_TRACKING_H

#include "heapscope/student/meanings.h"
#include "heapscope/student/rules.h"

enum { USUAL_STORES = 32, USUAL_BLOCKS = 16 };

/* An ARRAY that starts in room of its own, since a step is too short to spend on malloc. */
/* NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses */
#define STEP_ARRAY(Type, usual)                                                                    \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
        Type own[usual];                                                                           \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#define STEP_ARRAY_INIT(array)                                                                     \
    ((array).items = (array).own, (array).count = 0, (array).capacity = COUNT_OF((array).own))
#define STEP_ARRAY_FREE(array) ((array).items == (array).own ? (void)0 : free((array).items))

/* Adds an item, and is that item. */
#define STEP_ARRAY_ADD(array)                                                                      \
    *(RARELY((array).count == (array).capacity)                                                    \
          ? (array).items = step_array_double((array).items, (array).own, &(array).capacity,       \
                                              sizeof *(array).items)                               \
          : (array).items,                                                                         \
      &(array).items[(array).count++])

void *step_array_double(void *items, const void *own, size_t *capacity, size_t item_size);

typedef struct {
    OwnedBlock owned;
    bool left_was_used; /* as its own header had it */
    bool only_relinked; /* nothing but its links was stored to */
} TouchedBlock;

typedef struct {
    StudentHeap *heap;
    JournalEntry entry;
    STEP_ARRAY(HeapStore, USUAL_STORES) stores;
    STEP_ARRAY(TouchedBlock, USUAL_BLOCKS) touched; /* by address, as they were before */
    STEP_ARRAY(OwnedBlock, USUAL_BLOCKS) old, new;  /* of the stretch that is being walked */
    Breaches breaches;
} Step;

/* Where the block of a payload starts, or NO_BLOCK for NO_OFFSET. */
static inline Address block_of_payload(const Step *step, Address payload)
{
    return payload == NO_OFFSET ? NO_BLOCK
                                : minus_or_zero(payload, step->heap->inputs.format->header);
}

static inline uint32_t this_request(const Step *step)
{
    return (uint32_t)(step->heap->totals.requests - 1);
}

/* Where the blocks should end, in a heap of this size. */
static inline Address blocks_end(const StudentHeap *heap)
{
    const BlockFormat *format = heap->inputs.format;
    return max_u64(minus_or_zero(heap->size, format->epilogue), format->first);
}

static inline OwnedBlock unknown_bytes(Address from, Address to)
{
    return (OwnedBlock){{from, to - from, BLOCK_LOST}, NO_OWNER};
}

/* table_edits.c. The first is block_table_find, but quicker near the last search or change. */
OwnedBlock block_at(StudentHeap *heap, Address address);
void count_block(StudentHeap *heap, Block block, int sign);
void tell_table(StudentHeap *heap, EventKind kind, OwnedBlock owned, Block other);
/* Makes the blocks end where the heap now does. */
void resize_table(Step *step);
/* Where the headers cannot be followed, the payloads are still known. */
void update_payloads(Step *step);

/* touched.c and retrace.c. The first goes before the request's stores, and the second after them.
 */
void find_touched_blocks(Step *step);
void update_blocks(Step *step);

/* tag_rules.c. The second checks what the header after `left` says of it. */
void check_tags(const StudentHeap *heap, OwnedBlock owned, Breaches *breaches);
void check_left_bit(const StudentHeap *heap, Block left, Breaches *breaches);

/* list_rules.c. What a block adds to StudentHeap.list_balance, and the heads under a store. */
uint64_t block_balance(const StudentHeap *heap, Block block);
uint64_t heads_balance(const StudentHeap *heap, const HeapStore *store);

/* Checks all lists. `heads` gains the words that turn out to be heads, and loses those that do not.
 */
void check_lists(const StudentHeap *heap, Roots *heads, Breaches *breaches);

#endif
