/* The steps by which a StudentHeap follows one request. */
#ifndef HEAPSCOPE_STUDENT_TRACKING_H
#define HEAPSCOPE_STUDENT_TRACKING_H

#include "heapscope/student/meanings.h"
#include "heapscope/student/rules.h"

typedef struct {
    OwnedBlock owned;
    bool left_was_used; /* as its own header had it */
} TouchedBlock;

typedef struct {
    StudentHeap *heap;
    JournalEntry entry;
    ARRAY(TouchedBlock) touched; /* by address, as they were before the request */
    ARRAY(OwnedBlock) old, new;  /* of the stretch that is being walked */
    Breaches breaches;
} Step;

/* retrace.c. The first goes before the request's stores, and the second after them. */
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
