/* The rules for free lists.
 *
 * To walk the lists after every request would cost their length. But in sound lists, one link
 * leads to each free block and none to anything else, and each next link has a prev link that
 * undoes it. So a sum with a hash added for every link, and the same hash taken away for what
 * should answer it, is 0. That is the balance. A request changes only the terms of the words that
 * it touches, and the lists are walked only when it has left the sum off 0. */
#include "tracking.h"

static uint64_t hash(uint64_t number)
{
    number = (number + 1) * UINT64_C(0x9E3779B97F4A7C15);
    return (number ^ number >> 29) * (number | 1);
}

static uint64_t pair_hash(Address before, Address after)
{
    return hash(before) * hash(~after);
}

uint64_t block_balance(const StudentHeap *heap, Block block)
{
    const BlockFormat *format = heap->inputs.format;
    const RuleSet prev_rules = rule_bit(RULE_PREV) | rule_bit(RULE_FIRST_PREV);
    if (!format_lists(format, block))
        return 0;
    const Address next = student_follow(heap, &format->next, block.address);
    const uint64_t balance = (next == NO_BLOCK ? 0 : hash(next)) - hash(block.address);
    if (!format_has_prev(format, block) || (format->rules & prev_rules) != prev_rules)
        return balance;
    const Address prev = student_follow(heap, &format->prev, block.address);
    return balance + (next == NO_BLOCK ? 0 : pair_hash(block.address, next)) -
           (prev == NO_BLOCK ? 0 : pair_hash(prev, block.address));
}

uint64_t heads_balance(const StudentHeap *heap, const HeapStore *store)
{
    const BlockFormat *format = heap->inputs.format;
    const Roots *heads = &heap->heads;
    const Root from = {store->area, minus_or_zero(store->offset + 1, format->head.width)};
    uint64_t balance = 0;
    /* In a ring, the last block's link answers for the first. */
    for (unsigned i = format->circular ? heads->count : roots_rank(heads, from); i < heads->count;
         i++) {
        if (heads->at[i].area != store->area || heads->at[i].offset >= store->offset + store->size)
            break;
        const Address first = student_follow_head(heap, heads->at[i]);
        balance += first == NO_BLOCK ? 0 : hash(first);
    }
    return balance;
}

typedef struct Node {
    Block block;
    struct Node *next, *before; /* by the next links alone */
    const struct Node *walk;    /* where the walk that came here first began */
    bool is_listed;
} Node;

typedef struct {
    const StudentHeap *heap;
    const BlockFormat *format;
    ARRAY(Node) nodes; /* by address */
    Breaches *breaches;
} Lists;

static int compare_with_node(const void *address, const void *node)
{
    const Address wanted = *(const Address *)address, there = ((const Node *)node)->block.address;
    return (wanted > there) - (wanted < there);
}

static Node *node_at(const Lists *lists, Address address)
{
    return lists->nodes.count ? bsearch(&address, lists->nodes.items, lists->nodes.count,
                                        sizeof(Node), compare_with_node)
                              : NULL;
}

static void blame_link(Lists *lists, BreachKind kind, Rule rule, const Node *node, Address other)
{
    const LinkField *field = kind == BREACH_PREV ? &lists->format->prev : &lists->format->next;
    const Root word = {AREA_HEAP, field_address(lists->format, node->block.address, field->offset)};
    ARRAY_PUSH(*lists->breaches, (Breach){kind, rule, node->block.address, word, other});
}

static void link_nodes(Lists *lists)
{
    for (size_t i = 0; i < lists->nodes.count; i++) {
        Node *node = &lists->nodes.items[i];
        const Address next = student_follow(lists->heap, &lists->format->next, node->block.address);
        node->next = node_at(lists, next);
        if (node->next)
            node->next->before = node;
        else if (next != NO_BLOCK)
            blame_link(lists, BREACH_TARGET, RULE_LINK, node, next);
    }
}

/* Follows the links as far as no walk has gone before. */
static void walk_list(Lists *lists, Node *first, bool is_listed)
{
    for (Node *node = first; node && !node->walk; node = node->next) {
        node->walk = first;
        node->is_listed = is_listed;
        Node *next = node->next;
        if (!next || !is_listed)
            continue;
        if (next->walk == first && !(lists->format->circular && next == first))
            blame_link(lists, BREACH_CYCLE, RULE_LINK, node, next->block.address);
        else if (next->walk && next->walk != first && next->walk != next)
            blame_link(lists, BREACH_SHARED, RULE_LINK, node, next->block.address);
        else
            next->before = node;
    }
}

/* A word that leads into the middle of a list was only ever a tail or a rover. */
static void walk_from_heads(Lists *lists, Roots *heads)
{
    for (int pass = 0; pass < 2; pass++)
        for (unsigned i = 0; i < heads->count; i++) {
            const Root head = heads->at[i];
            const Address address = student_follow_head(lists->heap, head);
            Node *first = node_at(lists, address);
            const bool is_sure = roots_have(&lists->format->heads, head);
            if (address == NO_BLOCK || (first && first->before ? pass == 0 : pass == 1))
                continue;
            if (first && !first->walk) {
                walk_list(lists, first, true);
                first->before = lists->format->circular ? first->before : NULL;
            } else if (!first && is_sure) {
                ARRAY_PUSH(*lists->breaches,
                           (Breach){BREACH_TARGET, RULE_LINK, NO_BLOCK, head, address});
            } else {
                roots_remove(heads, i--);
            }
        }
}

/* The probing cannot have used every list, so any word that leads to a lost one is its head. */
static void adopt_heads(Lists *lists, Roots *heads)
{
    for (Root root = {AREA_HEAP, NO_OFFSET};
         student_next_root(lists->heap, lists->format->head.width, &root);) {
        Node *first = node_at(lists, student_follow_head(lists->heap, root));
        if (first && !first->walk && (!first->before || lists->format->circular) &&
            !roots_have(&lists->format->not_heads, root)) {
            roots_add(heads, root);
            walk_list(lists, first, true);
        }
    }
}

static void check_prev(Lists *lists, const Node *node)
{
    const Node *before = node->before;
    if (!format_has_prev(lists->format, node->block) || (before && !before->is_listed))
        return;
    const Address expected = before ? before->block.address : NO_BLOCK;
    if (student_follow(lists->heap, &lists->format->prev, node->block.address) != expected)
        blame_link(lists, BREACH_PREV, before ? RULE_PREV : RULE_FIRST_PREV, node, expected);
}

/* Of a row of lost blocks, the first is the one to name. */
static void report_unlisted(Lists *lists)
{
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < lists->nodes.count; i++) {
            Node *node = &lists->nodes.items[i];
            if (node->walk || (pass == 0 && node->before))
                continue;
            ARRAY_PUSH(
                *lists->breaches,
                (Breach){
                    BREACH_UNLISTED, RULE_LISTED, node->block.address, {AREA_HEAP, NO_OFFSET}, 0});
            walk_list(lists, node, false);
        }
}

/* The links of a block that is on no list mean nothing. */
static void drop_breaches_of_unlisted(Lists *lists, size_t from)
{
    Breaches *breaches = lists->breaches;
    size_t kept = from;
    for (size_t i = from; i < breaches->count; i++) {
        const Node *node = node_at(lists, breaches->items[i].block);
        if (!node || node->is_listed)
            breaches->items[kept++] = breaches->items[i];
    }
    breaches->count = kept;
}

static bool has_unwalked(const Lists *lists)
{
    for (size_t i = 0; i < lists->nodes.count; i++)
        if (!lists->nodes.items[i].walk)
            return true;
    return false;
}

OUT_OF_LINE void check_lists(const StudentHeap *heap, Roots *heads, Breaches *breaches)
{
    Lists lists = {.heap = heap, .format = heap->inputs.format, .breaches = breaches};
    const size_t earlier = breaches->count;
    BlockWalk walk = block_walk_from(&heap->block_table, 0);
    for (OwnedBlock owned; block_walk_next(&walk, &owned);)
        if (format_lists(lists.format, owned.block))
            ARRAY_PUSH(lists.nodes, (Node){.block = owned.block});
    link_nodes(&lists);
    walk_from_heads(&lists, heads);
    if (has_unwalked(&lists))
        adopt_heads(&lists, heads);
    drop_breaches_of_unlisted(&lists, earlier);
    for (size_t i = 0; i < lists.nodes.count; i++)
        if (lists.nodes.items[i].is_listed)
            check_prev(&lists, &lists.nodes.items[i]);
    report_unlisted(&lists);
    ARRAY_FREE(lists.nodes);
}
