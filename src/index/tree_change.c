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
    return pool_edit(tree->storage->nodes, (size_t)id * NODE_UNIT, node_size(level));
}

static void *slot_in(Node *node, unsigned level, size_t slot)
{
    return (char *)node->slots + slot * slot_size(level);
}

static void vacate(Node *node, unsigned level, size_t first, size_t end)
{
    memset(slot_in(node, level, first), 0, (end - first) * slot_size(level));
    for (size_t slot = first; slot < end; slot++)
        ((Entry *)slot_in(node, level, slot))->key = VACANT_KEY;
}

static NodeId make_node(Tree *tree, unsigned level)
{
    NodeId *spare = &tree->storage->spare[level > 0];
    size_t id = *spare;
    if (id)
        *spare = node_at(tree, *spare)->next_spare;
    else
        id = pool_extend(tree->storage->nodes, node_size(level)) / NODE_UNIT;
    if (id > UINT32_MAX)
        must_fail();
    vacate(edit_node(tree, (NodeId)id, level), level, 0, NODE_SLOTS);
    tree->shape++;
    return (NodeId)id;
}

/* It is cleared because checkpoints leave zeros out. */
static void drop_node(Tree *tree, NodeId id, unsigned level)
{
    NodeId *spare = &tree->storage->spare[level > 0];
    Node *node = memset(edit_node(tree, id, level), 0, node_size(level));
    node->next_spare = *spare;
    *spare = id;
    tree->shape++;
}

void tree_nodes_init(TreeNodes *storage, Pool *empty_pool)
{
    *storage = (TreeNodes){.nodes = empty_pool};
    pool_extend(empty_pool, NODE_UNIT); /* so that no node has the id 0 */
}

void tree_init(Tree *tree, TreeNodes *storage, TreeSort sort)
{
    *tree = (Tree){.storage = storage, .sort = sort};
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
    /* No node is full, so this also moves a vacant slot into the place that is left. */
    memmove(slot_in(node, level, slot), slot_in(node, level, slot + 1),
            (node->length-- - slot) * slot_size(level));
}

/* Appends the last `count` slots of `from` to `to`. */
static void move_slots(Node *to, Node *from, unsigned level, uint32_t count)
{
    from->length -= count;
    memcpy(slot_in(to, level, to->length), slot_in(from, level, from->length),
           count * slot_size(level));
    vacate(from, level, from->length, from->length + count);
    to->length += count;
}

/* Vacant slots weigh nothing, so this may look at a few too many, and saves on guessing where to
 * stop. */
static inline uint64_t largest_in(const Node *node, unsigned level)
{
    enum { GROUP = 8 };
    uint64_t largest = 0;
    for (size_t first = 0; first < node->length; first += GROUP)
#pragma GCC unroll 8
        for (size_t i = 0; i < GROUP; i++)
            largest = max_u64(largest, entry_in(node, level, first + i)->weight);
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

static Subtree *edit_subtree(Tree *tree, const Cursor *cursor, unsigned level)
{
    return slot_in(edit_node(tree, cursor->nodes[level], 1), 1, cursor->slots[level]);
}

/* The leaf has lost what may have been its largest weight. Goes up as far as that matters. */
static void find_largest_again(Tree *tree, const Cursor *cursor)
{
    uint64_t largest = largest_in(node_at(tree, cursor->nodes[0]), 0);
    for (unsigned level = 1; level <= tree->height; level++) {
        Subtree *subtree = edit_subtree(tree, cursor, level);
        if (subtree->bound.weight == largest)
            return;
        subtree->bound.weight = largest;
        largest = largest_in(node_at(tree, cursor->nodes[level]), 1);
    }
    tree->all.largest = largest;
}

/* Brings the sums above the cursor up to date with a change in its leaf. */
static inline void account_for(Tree *tree, const Cursor *cursor, int added, uint64_t lost,
                               uint64_t gained)
{
    uint64_t largest_in_leaf = tree->all.largest;
    for (unsigned level = tree->height; level > 0; level--) {
        Subtree *subtree = edit_subtree(tree, cursor, level);
        largest_in_leaf = subtree->bound.weight;
        subtree->count += (uint32_t)added;
        subtree->total += gained - lost;
        subtree->bound.weight = max_u64(largest_in_leaf, gained);
    }
    tree->all.count += (uint64_t)added;
    tree->all.total += gained - lost;
    tree->all.largest = max_u64(tree->all.largest, gained);
    if (lost == largest_in_leaf && gained < lost)
        find_largest_again(tree, cursor);
}

static void add_root(Tree *tree, Cursor *cursor)
{
    assert(tree->height + 1 < TREE_MAX_LEVELS);
    tree->root = make_node(tree, ++tree->height);
    edit_node(tree, tree->root, 1)->length = 1;
    cursor->nodes[tree->height] = tree->root;
    cursor->slots[tree->height] = 0;
}

OUT_OF_LINE static void split_node(Tree *tree, Cursor *cursor, unsigned level)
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

OUT_OF_LINE INLINE_CALLEES void tree_insert(Tree *tree, Cursor *cursor, Entry entry)
{
    *(Entry *)open_slot(edit_node(tree, cursor->nodes[0], 0), 0, cursor->slots[0]) = entry;
    account_for(tree, cursor, 1, 0, entry.weight);
    for (unsigned level = 0; node_at(tree, cursor->nodes[level])->length == NODE_SLOTS; level++)
        split_node(tree, cursor, level);
}

/* Joins the children in `slot` and the next slot of `parent`, if they fit in one node. */
OUT_OF_LINE static bool join_children(Tree *tree, Node *parent, size_t slot, unsigned level)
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

OUT_OF_LINE INLINE_CALLEES void tree_remove(Tree *tree, Cursor *cursor)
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

OUT_OF_LINE INLINE_CALLEES void tree_update(Tree *tree, Cursor *cursor, Entry entry)
{
    Node *leaf = edit_node(tree, cursor->nodes[0], 0);
    Entry *old = slot_in(leaf, 0, cursor->slots[0]);
    const bool has_follower = cursor->slots[0] + 1U < leaf->length;
    const bool moves_on = precedes(tree->sort, old, &entry) &&
                          !(has_follower && precedes(tree->sort, &entry, old + 1));
    if (moves_on || precedes(tree->sort, &entry, old)) {
        tree_remove(tree, cursor);
        tree_seek(tree, cursor, entry.key, entry.value);
        tree_insert(tree, cursor, entry);
        return;
    }
    const uint64_t lost = old->weight;
    *old = entry;
    account_for(tree, cursor, 0, lost, entry.weight);
}
