/* Finding one's way in a Tree. tree_change.c changes it. */
#include "heapscope/base/arith.h"
#include "node.h"

/* The last slot that does not sort after `wanted`, or the first slot if they all do. A binary
 * search would wait for one cache line after another. This asks for them in two rounds. */
static inline size_t last_slot_up_to(TreeSort sort, const Node *node, unsigned level,
                                     const Entry *wanted)
{
    enum { GROUP = 8 };
    size_t first = NODE_SLOTS - GROUP;
#pragma GCC unroll 8
    for (size_t slot = GROUP; slot < NODE_SLOTS; slot += GROUP)
        first -= GROUP * (size_t)precedes(sort, wanted, entry_in(node, level, slot));
    size_t last = first + GROUP - 1;
#pragma GCC unroll 8
    for (size_t i = 1; i < GROUP; i++)
        last -= precedes(sort, wanted, entry_in(node, level, first + i));
    return last;
}

static inline bool leaf_spans(TreeSort sort, const Tree *tree, const Cursor *cursor,
                              const Entry *wanted)
{
    if (cursor->shape != tree->shape)
        return false;
    const Node *leaf = node_at(tree, cursor->nodes[0]);
    const Entry *last = entry_in(leaf, 0, leaf->length - (leaf->length > 0));
    return precedes(sort, wanted, entry_in(leaf, 0, 0)) + precedes(sort, last, wanted) == 0;
}

static void start_at_root(const Tree *tree, Cursor *cursor)
{
    cursor->shape = tree->shape;
    cursor->nodes[tree->height] = tree->root;
}

static void step_down(const Tree *tree, Cursor *cursor, unsigned level, size_t slot)
{
    cursor->slots[level] = (uint8_t)slot;
    cursor->nodes[level - 1] = subtree_in(node_at(tree, cursor->nodes[level]), slot)->node;
}

/* Asks for a node that is likely not in the cache, all at once. Its last slots are rarely in use.
 */
static inline void fetch_node(const Tree *tree, NodeId id, unsigned level)
{
    enum { CACHE_LINE = 64 };
#pragma GCC unroll 20
    for (size_t offset = 0; offset < node_size(level) * 5 / 6; offset += CACHE_LINE)
        PREFETCH((const char *)node_at(tree, id) + offset);
}

OUT_OF_LINE INLINE_CALLEES void tree_prefetch(const Tree *tree, uint64_t key, unsigned level)
{
    const Entry wanted = {.key = min_u64(key, VACANT_KEY - 1)};
    NodeId id = tree->root;
    for (unsigned above = tree->height; above > level; above--)
        id = subtree_in(node_at(tree, id),
                        last_slot_up_to(SORT_BY_KEY, node_at(tree, id), 1, &wanted))
                 ->node;
    if (level > 0)
        fetch_node(tree, id, 1);
    else
        fetch_node(tree, id, 0);
}

static inline const Entry *seek(TreeSort sort, const Tree *tree, Cursor *cursor,
                                const Entry *wanted)
{
    if (!leaf_spans(sort, tree, cursor, wanted)) {
        start_at_root(tree, cursor);
        for (unsigned level = tree->height; level > 0; level--)
            step_down(tree, cursor, level,
                      last_slot_up_to(sort, node_at(tree, cursor->nodes[level]), 1, wanted));
        fetch_node(tree, cursor->nodes[0], 0);
    }
    const Node *leaf = node_at(tree, cursor->nodes[0]);
    const size_t slot = last_slot_up_to(sort, leaf, 0, wanted);
    const Entry *entry = entry_in(leaf, 0, slot);
    const bool is_earlier = precedes(sort, entry, wanted);
    cursor->slots[0] = (uint8_t)(slot + is_earlier);
    return is_earlier + precedes(sort, wanted, entry) == 0 ? entry : NULL;
}

OUT_OF_LINE INLINE_CALLEES const Entry *tree_seek(const Tree *tree, Cursor *cursor, uint64_t key,
                                                  uint64_t value)
{
    const Entry wanted = {.key = min_u64(key, VACANT_KEY - 1), .value = value};
    /* Two calls, so that each is compiled for its own kind of comparison. */
    return tree->sort == SORT_BY_KEY ? seek(SORT_BY_KEY, tree, cursor, &wanted)
                                     : seek(SORT_BY_KEY_THEN_VALUE, tree, cursor, &wanted);
}

const Entry *tree_at(const Tree *tree, const Cursor *cursor)
{
    if (cursor->shape != tree->shape)
        return NULL;
    const Node *leaf = node_at(tree, cursor->nodes[0]);
    return cursor->slots[0] < leaf->length ? entry_in(leaf, 0, cursor->slots[0]) : NULL;
}

void tree_seek_front(const Tree *tree, Cursor *cursor)
{
    start_at_root(tree, cursor);
    for (unsigned level = tree->height; level > 0; level--)
        step_down(tree, cursor, level, 0);
    cursor->slots[0] = 0;
}

const Entry *tree_seek_rank(const Tree *tree, Cursor *cursor, uint64_t rank)
{
    if (rank >= tree->all.count)
        return NULL;
    start_at_root(tree, cursor);
    for (unsigned level = tree->height; level > 0; level--) {
        const Node *branch = node_at(tree, cursor->nodes[level]);
        size_t slot = 0;
        for (; rank >= subtree_in(branch, slot)->count; slot++)
            rank -= subtree_in(branch, slot)->count;
        step_down(tree, cursor, level, slot);
    }
    cursor->slots[0] = (uint8_t)rank;
    return entry_in(node_at(tree, cursor->nodes[0]), 0, (size_t)rank);
}

/* The first slot from `slot` on with at least `weight`, or the node's length. */
static inline size_t first_heavy_slot(const Node *node, unsigned level, size_t slot,
                                      uint64_t weight)
{
    while (slot < node->length && entry_in(node, level, slot)->weight < weight)
        slot++;
    return slot;
}

/* The cursor's node at `level` has an entry with at least `weight` below it. */
static const Entry *descend_to_heavy(const Tree *tree, Cursor *cursor, unsigned level,
                                     uint64_t weight)
{
    for (; level > 0; level--)
        step_down(tree, cursor, level,
                  first_heavy_slot(node_at(tree, cursor->nodes[level]), 1, 0, weight));
    fetch_node(tree, cursor->nodes[0], 0);
    const Node *leaf = node_at(tree, cursor->nodes[0]);
    cursor->slots[0] = (uint8_t)first_heavy_slot(leaf, 0, 0, weight);
    return entry_in(leaf, 0, cursor->slots[0]);
}

const Entry *tree_first(const Tree *tree, Cursor *cursor, uint64_t weight)
{
    if (tree->all.count == 0 || tree->all.largest < weight)
        return NULL;
    start_at_root(tree, cursor);
    return descend_to_heavy(tree, cursor, tree->height, weight);
}

const Entry *tree_onward(const Tree *tree, Cursor *cursor, uint64_t weight)
{
    const Node *leaf = node_at(tree, cursor->nodes[0]);
    const size_t in_leaf = first_heavy_slot(leaf, 0, cursor->slots[0], weight);
    if (in_leaf < leaf->length) {
        cursor->slots[0] = (uint8_t)in_leaf;
        return entry_in(leaf, 0, in_leaf);
    }
    for (unsigned level = 1; level <= tree->height; level++) {
        const Node *branch = node_at(tree, cursor->nodes[level]);
        const size_t slot = first_heavy_slot(branch, 1, cursor->slots[level] + 1U, weight);
        if (slot < branch->length) {
            step_down(tree, cursor, level, slot);
            return descend_to_heavy(tree, cursor, level - 1, weight);
        }
    }
    return NULL;
}

const Entry *tree_next(const Tree *tree, Cursor *cursor, uint64_t weight)
{
    cursor->slots[0]++;
    return tree_onward(tree, cursor, weight);
}

uint64_t tree_rank(const Tree *tree, const Cursor *cursor)
{
    uint64_t rank = cursor->slots[0];
    for (unsigned level = 1; level <= tree->height; level++) {
        const Node *branch = node_at(tree, cursor->nodes[level]);
        for (size_t slot = 0; slot < cursor->slots[level]; slot++)
            rank += subtree_in(branch, slot)->count;
    }
    return rank;
}

uint64_t tree_weight_before(const Tree *tree, const Cursor *cursor)
{
    uint64_t total = 0;
    for (unsigned level = 0; level <= tree->height; level++) {
        const Node *node = node_at(tree, cursor->nodes[level]);
        for (size_t slot = 0; slot < cursor->slots[level]; slot++)
            total += level ? subtree_in(node, slot)->total : entry_in(node, 0, slot)->weight;
    }
    return total;
}

const Entry *tree_previous(const Tree *tree, const Cursor *cursor)
{
    if (cursor->slots[0] > 0)
        return entry_in(node_at(tree, cursor->nodes[0]), 0, cursor->slots[0] - 1U);
    const uint64_t rank = tree_rank(tree, cursor);
    Cursor before = {0};
    return rank ? tree_seek_rank(tree, &before, rank - 1) : NULL;
}
