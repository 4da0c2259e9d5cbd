/* What each word of a student's heap is for, what it says, and who wrote it. Names come from the
 * user's trace and source, so the text is plain, and not yet safe for a terminal. */
#ifndef HEAPSCOPE_STUDENT_MEANINGS_H
#define HEAPSCOPE_STUDENT_MEANINGS_H

#include "heapscope/student/fields.h"

typedef enum {
    WORD_HEAD,
    WORD_GLOBAL,
    WORD_PROLOGUE, /* whatever lies before the first block */
    WORD_EPILOGUE,
    WORD_HEADER,
    WORD_STATE, /* the used flag, where that is not in the size word */
    WORD_NEXT,
    WORD_PREV,
    WORD_FOOTER,
    WORD_SPARE, /* the rest of a header */
    WORD_PAYLOAD,
    WORD_PADDING,
    WORD_UNUSED,
    WORD_UNKNOWN,
} WordKind;

typedef struct {
    WordKind kind;
    Area area;
    Address address, end;
    OwnedBlock owned; /* the block that it belongs to, if any */

} Word;

/* The second is for callers who know the block that `address` lies in, or that there is none. */
Word student_word_at(const StudentHeap *heap, Root at);
Word student_word_in(const StudentHeap *heap, OwnedBlock owned, Address address);

/* The size word of a block that starts here, or would. */
Word student_header_of(const StudentHeap *heap, Address block);

/* What a store of the last request went to. It may be a field that the request then did away with.
 */
Word student_word_stored(const StudentHeap *heap, const HeapStore *store);

/* "wrote 0x31 (48 | used) to 0x0048, the header of q". With `is_future`, the word is that only
 * by the end of the request. */
void store_add_deed(Text *text, const StudentHeap *heap, const HeapStore *store, Word word,
                    bool is_future);

/* "q", "the free block at 0x0048". */
void student_add_block_name(Text *text, const StudentHeap *heap, Address block);

/* "the header of q", "free_lists[3]". */
void word_add_name(Text *text, const StudentHeap *heap, Word word);

/* "48 | used", "→ 0x0048", "NULL", or else `value` in hex. */
Label word_meaning(const StudentHeap *heap, Word word, uint64_t value);

/* Whether the flag lies in the size word, and if so, what it says in `word`. */
bool flag_in_size_word(const BlockFormat *format, const FlagField *flag, uint64_t word,
                       bool *says_used);

static inline bool store_touches(const HeapStore *store, Root at, uint64_t size)
{
    return store->area == at.area && store->offset < at.offset + size &&
           at.offset < store->offset + store->size;
}

/* The allocator's own last store to these bytes within one request. */
bool store_in_request(const StudentHeap *heap, uint64_t request, Root at, uint64_t size,
                      HeapStore *found);

/* The `width` bytes at `at`, if the store gave them all a value of its own. */
bool store_value(const HeapStore *store, Address at, unsigned width, uint64_t *value);

#endif
