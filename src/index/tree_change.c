/* Changing a Tree. A node that fills up is split at once, and a sparse one joins a sibling if the
 * two fit in one with room to spare. Only the root may be empty. */
#include <assert.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"
#include "node.h"

enum { SPARSE_LENGTH = NODE_SLOTS / 3, JOINED_LENGTH = NODE_SLOTS * 7 / 8 };

static Node *edit_node(Tree *tree, NodeId id, unsigned level)
{
    return pool_edit(tree->forest->nodes, (size_t)id * NODE_UNIT, node_size(level));
}

static void *slot_in(Node *node, unsigned level, size_t slot)
{
    return (char *)node->slots + slot * slot_size(level);
}

static NodeId make_node(Tree *tree, unsigned level)
{
    NodeId *spare = &tree->forest->spare[level > 0];
    tree->shape++;
    if (*spare == 0) {
        const size_t id = pool_extend(tree->forest->nodes, node_size(level)) / NODE_UNIT;
        if (id > UINT32_MAX)
            must_fail();
        return (NodeId)id;
    }
    const NodeId id = *spare;
    *spare = node_at(tree, id)->next_spare;
    return id;
}

/* Unused slots are kept zero throughout, because checkpoints leave zeros out. */
static void drop_node(Tree *tree, NodeId id, unsigned level)
{
    NodeId *spare = &tree->forest->spare[level > 0];
    Node *node = memset(edit_node(tree, id, level), 0, node_size(level));
    node->next_spare = *spare;
    *spare = id;
    tree->shape++;
}

void forest_init(Forest *forest, Pool *empty_pool)
{
    *forest = (Forest){.nodes = empty_pool};
    pool_extend(empty_pool, NODE_UNIT); /* so that no node has the id 0 */
}

void tree_init(Tree *tree, Forest *forest, TreeSort sort)
{
    *tree = (Tree){.forest = forest, .sort = sort};
    tree->root = make_node(tree, 0);
}

static inline void *open_slot(Node *node, unsigned level, size_t slot)
{
    memmove(slot_in(node, level, slot + 1), slot_in(node, level, slot),
            (node->length++ - slot) * slot_size(level));
    return slot_in(node, level, slot);
}

static inline void close_slot(Node *node, unsigned level, size_t slot)
{
    /* No node is full, so this also moves a zero slot into the place that falls vacant. */
    memmove(slot_in(node, level, slot), slot_in(node, level, slot + 1),
            (node->length-- - slot) * slot_size(level));
}

/* Appends the last `count` slots of `from` to `to`. */
static void move_slots(Node *to, Node *from, unsigned level, uint32_t count)
{
    from->length -= count;
    memcpy(slot_in(to, level, to->length), slot_in(from, level, from->length),
           count * slot_size(level));
    memset(slot_in(from, level, from->length), 0, count * slot_size(level));
    to->length += count;
}

static uint64_t largest_in(const Node *node, unsigned level)
{
    uint64_t largest = 0;
    for (size_t slot = 0; slot < node->length; slot++)
        largest = max_u64(largest, entry_in(node, level, slot)->weight);
    return largest;
}

/* Points a slot at a node and sums the node up. Leaves the slot's key and value. */
static void describe(const Tree *tree, Subtree *subtree, NodeId id, unsigned level)
{
    const Node *node = node_at(tree, id);
    subtree->node = id;
    subtree->bound.weight = largest_in(node, level);
    subtree->count = 0;
    subtree->total = 0;
    for (size_t slot = 0; slot < node->length; slot++) {
        subtree->count += level ? subtree_in(node, slot)->count : 1;
        subtree->total += level ? subtree_in(node, slot)->total : entry_in(node, 0, slot)->weight;
    }
}

/* The largest weight under the cursor's node at `level`, now that `lost` went and `gained` came. */
static inline uint64_t largest_now(const Tree *tree, const Cursor *cursor, unsigned level,
                                   uint64_t before, uint64_t lost, uint64_t gained)
{
    if (lost == before && gained < lost)
        return largest_in(node_at(tree, cursor->nodes[level]), level);
    return max_u64(before, gained);
}

/* Brings the sums above the cursor up to date with a change in its leaf. */
static inline void account_for(Tree *tree, const Cursor *cursor, int added, uint64_t lost,
                               uint64_t gained)
{
    for (unsigned level = 1; level <= tree->height; level++) {
        Subtree *subtree =
            slot_in(edit_node(tree, cursor->nodes[level], 1), 1, cursor->slots[level]);
        subtree->count += (uint32_t)added;
        subtree->total += gained - lost;
        subtree->bound.weight =
            largest_now(tree, cursor, level - 1, subtree->bound.weight, lost, gained);
    }
    tree->all.count += (uint64_t)added;
    tree->all.total += gained - lost;
    tree->all.largest = largest_now(tree, cursor, tree->height, tree->all.largest, lost, gained);
}

static void add_root(Tree *tree, Cursor *cursor)
{
    assert(tree->height + 1 < TREE_MAX_LEVELS);
    tree->root = make_node(tree, ++tree->height);
    edit_node(tree, tree->root, 1)->length = 1;
    cursor->nodes[tree->height] = tree->root;
    cursor->slots[tree->height] = 0;
}

static void split_node(Tree *tree, Cursor *cursor, unsigned level)
{
    if (level == tree->height)
        add_root(tree, cursor);
    const NodeId low = cursor->nodes[level], high = make_node(tree, level);
    move_slots(edit_node(tree, high, level), edit_node(tree, low, level), level, NODE_SLOTS / 2);

    Node *parent = edit_node(tree, cursor->nodes[level + 1], 1);
    Subtree *added = open_slot(parent, 1, cursor->slots[level + 1] + 1U);
    added->bound = *entry_in(node_at(tree, high), level, 0);
    describe(tree, added, high, level);
    describe(tree, added - 1, low, level);
}

void tree_insert(Tree *tree, Cursor *cursor, Entry entry)
{
    *(Entry *)open_slot(edit_node(tree, cursor->nodes[0], 0), 0, cursor->slots[0]) = entry;
    account_for(tree, cursor, 1, 0, entry.weight);
    for (unsigned level = 0; node_at(tree, cursor->nodes[level])->length == NODE_SLOTS; level++)
        split_node(tree, cursor, level);
}

/* Joins the children in `slot` and the next slot of `parent`, if they fit in one node. */
static bool join_children(Tree *tree, Node *parent, size_t slot, unsigned level)
{
    if (slot + 1 >= parent->length)
        return false;
    Subtree *low = slot_in(parent, 1, slot), *high = low + 1;
    const uint32_t moved = node_at(tree, high->node)->length;
    if (node_at(tree, low->node)->length + moved > JOINED_LENGTH)
        return false;
    Node *from = edit_node(tree, high->node, level);
    if (level > 0) { /* the first slot's bound is about to matter */
        Entry *bound = slot_in(from, level, 0);
        *bound = (Entry){high->bound.key, high->bound.value, bound->weight};
    }
    move_slots(edit_node(tree, low->node, level), from, level, moved);
    describe(tree, low, low->node, level);
    drop_node(tree, high->node, level);
    close_slot(parent, 1, slot + 1);
    return true;
}

/* Gets rid of the cursor's node at `level`, or of a sibling, if it can. */
static bool dissolve_if_sparse(Tree *tree, const Cursor *cursor, unsigned level)
{
    const uint32_t length = node_at(tree, cursor->nodes[level])->length;
    if (length > SPARSE_LENGTH)
        return false;
    Node *parent = edit_node(tree, cursor->nodes[level + 1], 1);
    const size_t slot = cursor->slots[level + 1];
    if (length > 0)
        return join_children(tree, parent, slot, level) ||
               (slot > 0 && join_children(tree, parent, slot - 1, level));
    drop_node(tree, cursor->nodes[level], level);
    close_slot(parent, 1, slot);
    return true;
}

void tree_remove(Tree *tree, Cursor *cursor)
{
    Node *leaf = edit_node(tree, cursor->nodes[0], 0);
    const uint64_t weight = entry_in(leaf, 0, cursor->slots[0])->weight;
    close_slot(leaf, 0, cursor->slots[0]);
    account_for(tree, cursor, -1, weight, 0);

    unsigned level = 0;
    while (level < tree->height && dissolve_if_sparse(tree, cursor, level))
        level++;
    while (level > 0 && tree->height > 0 && node_at(tree, tree->root)->length == 1) {
        const NodeId old_root = tree->root;
        tree->root = subtree_in(node_at(tree, old_root), 0)->node;
        drop_node(tree, old_root, tree->height--);
    }
}

void tree_update(Tree *tree, Cursor *cursor, Entry entry)
{
    Node *leaf = edit_node(tree, cursor->nodes[0], 0);
    Entry *old = slot_in(leaf, 0, cursor->slots[0]);
    const bool has_follower = cursor->slots[0] + 1U < leaf->length;
    const bool moves_on = entry_precedes(tree, old, &entry) &&
                          !(has_follower && entry_precedes(tree, &entry, old + 1));
    if (moves_on || entry_precedes(tree, &entry, old)) {
        tree_remove(tree, cursor);
        tree_seek(tree, cursor, entry.key, entry.value);
        tree_insert(tree, cursor, entry);
        return;
    }
    const uint64_t lost = old->weight;
    *old = entry;
    account_for(tree, cursor, 0, lost, entry.weight);
}
