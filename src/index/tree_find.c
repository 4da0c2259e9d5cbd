/* Finding one's way in a Tree. tree_change.c changes it. */
#include "node.h"

/* The last slot that does not sort after `wanted`, or the first slot if they all do. */
static inline size_t last_slot_up_to(const Tree *tree, const Node *node, unsigned level,
                                     const Entry *wanted)
{
    size_t slot = 0;
    for (size_t left = node->length; left > 1; left -= left / 2)
        slot += entry_precedes(tree, wanted, entry_in(node, level, slot + left / 2)) ? 0 : left / 2;
    return slot;
}

static bool leaf_spans(const Tree *tree, const Cursor *cursor, const Entry *wanted)
{
    if (cursor->shape != tree->shape)
        return false;
    const Node *leaf = node_at(tree, cursor->nodes[0]);
    return leaf->length && !entry_precedes(tree, wanted, entry_in(leaf, 0, 0)) &&
           !entry_precedes(tree, entry_in(leaf, 0, leaf->length - 1), wanted);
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

const Entry *tree_seek(const Tree *tree, Cursor *cursor, uint64_t key, uint64_t value)
{
    const Entry wanted = {.key = key, .value = value};
    if (!leaf_spans(tree, cursor, &wanted)) {
        start_at_root(tree, cursor);
        for (unsigned level = tree->height; level > 0; level--)
            step_down(tree, cursor, level,
                      last_slot_up_to(tree, node_at(tree, cursor->nodes[level]), 1, &wanted));
    }
    const Node *leaf = node_at(tree, cursor->nodes[0]);
    const size_t slot = last_slot_up_to(tree, leaf, 0, &wanted);
    const Entry *entry = entry_in(leaf, 0, slot);
    const bool is_earlier = leaf->length && entry_precedes(tree, entry, &wanted);
    cursor->slots[0] = (uint8_t)(slot + is_earlier);
    return !leaf->length || is_earlier || entry_precedes(tree, &wanted, entry) ? NULL : entry;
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
