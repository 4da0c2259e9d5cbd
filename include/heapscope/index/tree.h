/* An ordered set of weighted entries: a B+ tree whose branches know, for each subtree, how many
 * entries it has, their total weight and the largest one.
 *
 * With free blocks as entries, in list order and weighted by size, the largest weights lead
 * straight to the first block that fits, and the counts tell how many probes a walk would have
 * taken to get there. Everything here takes O(log n). */
#ifndef HEAPSCOPE_INDEX_TREE_H
#define HEAPSCOPE_INDEX_TREE_H

#include "heapscope/base/pool.h"

enum { TREE_MAX_LEVELS = 12 };

typedef struct {
    uint64_t key, value, weight;
} Entry;

typedef struct {
    uint64_t count, total, largest;
} Summary;

typedef uint32_t NodeId;

/* The nodes of any number of trees. */
typedef struct {
    Pool *nodes;
    NodeId spare[2]; /* unused leaves and branches, each linked to the next; 0 for none */
} TreeNodes;

typedef enum { SORT_BY_KEY, SORT_BY_KEY_THEN_VALUE } TreeSort;

typedef struct {
    TreeNodes *storage;
    TreeSort sort;
    NodeId root;
    unsigned height; /* the root's level; leaves are level 0 */
    uint64_t shape;  /* changes whenever nodes are made or dropped, which voids all cursors */
    Summary all;
} Tree;

/* A place between two entries. A zeroed cursor is ready for any of the seeks, and one that is kept
 * makes the next seek nearby cost almost nothing. */
typedef struct {
    uint64_t shape;
    NodeId nodes[TREE_MAX_LEVELS];
    uint8_t slots[TREE_MAX_LEVELS];
} Cursor;

void tree_nodes_init(TreeNodes *storage, Pool *empty_pool);
void tree_init(Tree *tree, TreeNodes *storage, TreeSort sort);

/* Entries that these return are valid until any tree of the same nodes changes. */

/* Goes to where (key, value) is or would be. Returns the entry if it is there, else NULL. */
const Entry *tree_seek(const Tree *tree, Cursor *cursor, uint64_t key, uint64_t value);

/* A hint that the key will be sought soon: fetches the node at `level` on the way to it. */
void tree_prefetch(const Tree *tree, uint64_t key, unsigned level);

/* The same as seeking a key below all others. */
void tree_seek_front(const Tree *tree, Cursor *cursor);

/* The entry that the cursor was left at, if that is still known. */
const Entry *tree_at(const Tree *tree, const Cursor *cursor);

/* Goes to the entry that has `rank` entries before it. NULL if there are not that many. */
const Entry *tree_seek_rank(const Tree *tree, Cursor *cursor, uint64_t rank);

/* Goes to the first entry with at least `weight`: in the whole tree, or from the cursor on, or
 * after the cursor's entry. NULL if there is none. */
const Entry *tree_first(const Tree *tree, Cursor *cursor, uint64_t weight);
const Entry *tree_onward(const Tree *tree, Cursor *cursor, uint64_t weight);
const Entry *tree_next(const Tree *tree, Cursor *cursor, uint64_t weight);

/* About the entries before the cursor: the last one (or NULL), their number, their total weight. */
const Entry *tree_previous(const Tree *tree, const Cursor *cursor);
uint64_t tree_rank(const Tree *tree, const Cursor *cursor);
uint64_t tree_weight_before(const Tree *tree, const Cursor *cursor);

/* Each acts where tree_seek has left the cursor. Updating may change an entry's key. */
void tree_insert(Tree *tree, Cursor *cursor, Entry entry);
void tree_update(Tree *tree, Cursor *cursor, Entry entry);
void tree_remove(Tree *tree, Cursor *cursor);

#endif
