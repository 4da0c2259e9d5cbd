/* The rules for headers and footers. */
#include "tracking.h"

static void add(Breaches *breaches, BreachKind kind, Rule rule, Address block, Address word,
                Address other)
{
    ARRAY_PUSH(*breaches, (Breach){kind, rule, block, {AREA_HEAP, word}, other});
}

void check_left_bit(const StudentHeap *heap, Block left, Breaches *breaches)
{
    const BlockFormat *format = heap->inputs.format;
    const Address right = block_end(left);
    const Address word = field_address(format, right, format->left_used.offset);
    const bool is_last = right == heap->block_table.end;
    if (left.state == BLOCK_LOST || word >= heap->size ||
        student_flag(heap, &format->left_used, right) == (left.state == BLOCK_USED))
        return;
    add(breaches, BREACH_LEFT_BIT, is_last ? RULE_END_BIT : RULE_LEFT_BIT, right, word,
        left.address);
}

static void check_footer(const StudentHeap *heap, Block block, Breaches *breaches)
{
    const BlockFormat *format = heap->inputs.format;
    const Address footer = block_end(block) - format->footer;
    /* The footer is laid out as the header is, so it reads as the header of a block from here. */
    const Address mirrored = footer - size_address(format, 0);
    const bool is_used = block.state == BLOCK_USED;
    if (student_block_size(heap, mirrored) != block.size)
        add(breaches, BREACH_FOOTER, is_used ? RULE_USED_FOOTER : RULE_FREE_FOOTER, block.address,
            footer, 0);
    else if (format->used.mask && student_flag(heap, &format->used, mirrored) !=
                                      student_flag(heap, &format->used, block.address))
        add(breaches, BREACH_FOOTER, RULE_FOOTER_BIT, block.address, footer, 0);
}

void check_tags(const StudentHeap *heap, OwnedBlock owned, Breaches *breaches)
{
    const BlockFormat *format = heap->inputs.format;
    const Block block = owned.block;
    if (block.state == BLOCK_LOST)
        return;
    const Address flag = field_address(format, block.address, format->used.offset);
    if (owned.owner == NO_OWNER && block.state == BLOCK_USED)
        add(breaches, BREACH_FREED_BIT, RULE_FREED_BIT, block.address, flag, 0);
    if (owned.owner != NO_OWNER && format->used.mask &&
        !student_flag(heap, &format->used, block.address))
        add(breaches, BREACH_USED_BIT, RULE_USED_BIT, block.address, flag, 0);
    if (format_has_footer(format, block))
        check_footer(heap, block, breaches);
    if (format->left_used.mask)
        check_left_bit(heap, block, breaches);
}

void student_check(const StudentHeap *heap, Breaches *breaches)
{
    const BlockFormat *format = heap->inputs.format;
    if (format->origin == FORMAT_PAYLOADS)
        return;
    BlockWalk walk = block_walk_from(&heap->block_table, 0);
    for (OwnedBlock owned; block_walk_next(&walk, &owned);) {
        const Block block = owned.block;
        if (block.state != BLOCK_LOST && student_block_size(heap, block.address) != block.size)
            add(breaches, BREACH_CHANGED, RULE_WALK, block.address,
                size_address(format, block.address), block.size);
        else
            check_tags(heap, owned, breaches);
    }
    Roots heads = heap->heads;
    if (format->next.width)
        check_lists(heap, &heads, breaches);
}
