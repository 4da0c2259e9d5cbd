/* All that a student's allocator did, request by request. Applying the stores of entries 0 to N to
 * a zeroed heap and to the starting image of the globals gives both exactly as the allocator had
 * them after request N. Places in the heap are offsets from its start; stored bytes are as they
 * were, so pointers among them count from Allocator.heap_start. */
#ifndef HEAPSCOPE_STUDENT_JOURNAL_H
#define HEAPSCOPE_STUDENT_JOURNAL_H

#include "heapscope/base/array.h"
#include "heapscope/base/text.h"
#include "heapscope/memory/memory.h"

#define NO_OFFSET UINT64_MAX

typedef enum { AREA_HEAP, AREA_GLOBALS } Area;

typedef enum {
    STORE_BYTES, /* of `bytes` */
    STORE_FILL,  /* every byte is `fill`: memset, or a loop that does the same */
    STORE_COPY,  /* from `source` in the heap, as memmove does */
} StoreForm;

typedef struct {
    Area area;
    StoreForm form;
    uint64_t offset, size;
    /* For allocator_place. 0 if the store is the program's: a `write`, or the filling of a new
     * payload, by which lost data and reads of stale bytes come to light. */
    uint64_t code;
    uint64_t caller; /* where its function was called; 0 in an entry point */
    const unsigned char *bytes;
    unsigned char fill;
    uint64_t source;
} HeapStore;

/* One request. Entry 0 is init. */
typedef struct {
    uint64_t released, released_size; /* the live payload that it ended, or NO_OFFSET and 0 */
    uint64_t returned, returned_size; /* the live payload that it began, or NO_OFFSET and 0 */
    /* Afterwards. It may shrink. In a fixed segment, the highest end of any payload so far. */
    uint64_t heap_size;
    uint64_t words_read, words_written; /* by the allocator, in the heap; a word is a pointer */
    bool has_printed;
    bool failed; /* an error cut it short, and it is the last */

    const unsigned char *next, *end; /* the stores not yet taken */
    uint64_t last_code, last_caller, last_offset, heap_limit, globals_size;
} JournalEntry;

typedef struct {
    ARRAY(unsigned char) bytes;
    ARRAY(uint64_t) starts; /* by entry */
    uint64_t heap_limit, globals_size;
} Journal;

/* `request` is below starts.count. The entry is good until the journal changes. Constant time. */
JournalEntry journal_entry(const Journal *journal, uint64_t request);

/* Takes the entry's next store, in the order in which they happened. */
bool journal_next_store(JournalEntry *entry, HeapStore *store);

/* Adds what the allocator printed during a request: any bytes but NUL. */
void journal_add_printed(Text *text, const Journal *journal, uint64_t request);

/* The last store, in entries up to `request`, that touched any of these bytes. `request` becomes
 * its entry. Costs the stores since then. */
bool journal_last_store(const Journal *journal, Area area, uint64_t offset, uint64_t size,
                        uint64_t *request, HeapStore *store);

/* Does the store to the memory of its area, which is extended if need be. */
void heap_store_apply(const HeapStore *store, Memory *memory);

#endif
