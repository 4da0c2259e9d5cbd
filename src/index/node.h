/* The nodes of a Tree. A leaf's slots are Entries. A branch's slots are Subtrees, which begin with
 * an Entry, so most code can treat the two alike. */
#ifndef HEAPSCOPE_INDEX_NODE_H
#define HEAPSCOPE_INDEX_NODE_H

#include "heapscope/index/tree.h"

enum { NODE_SLOTS = 32, NODE_UNIT = 8 /* a NodeId is an offset in these */ };

typedef struct {
    /* No entry below sorts before this key and value, except in a branch's first slot, where they
     * mean nothing. The weight is the largest below. */
    Entry bound;
    uint64_t total;
    uint32_t count;
    NodeId node;
} Subtree;

typedef struct {
    uint32_t length;
    NodeId next_spare;
    uint64_t slots[];
} Node;

/* Unused slots have this key, so that a search need not look at a node's length. */
#define VACANT_KEY (UINT64_MAX - 1)

static inline size_t slot_size(unsigned level)
{
    return level ? sizeof(Subtree) : sizeof(Entry);
}
static inline size_t node_size(unsigned level)
{
    return sizeof(Node) + NODE_SLOTS * slot_size(level);
}

static inline const Node *node_at(const Tree *tree, NodeId id)
{
    return pool_read(tree->storage->nodes, (size_t)id * NODE_UNIT);
}

static inline const Entry *entry_in(const Node *node, unsigned level, size_t slot)
{
    return (const void *)((const char *)node->slots + slot * slot_size(level));
}

static inline const Subtree *subtree_in(const Node *branch, size_t slot)
{
    return (const Subtree *)branch->slots + slot;
}

/* Which way a comparison goes cannot be predicted, so this is written to need no branch. */
static inline bool precedes(TreeSort sort, const Entry *a, const Entry *b)
{
    return a->key < b->key + (sort == SORT_BY_KEY_THEN_VALUE && a->value < b->value);
}

#endif
