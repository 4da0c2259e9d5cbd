/* A broken rule in a student's words: what was found, what was expected, and who wrote it. */
#include <inttypes.h>

#include "heapscope/base/map.h"
#include "tracking.h"

enum { MOST_CYCLE_SHOWN = 6 };

FindingKind rule_finding_kind(Rule rule)
{
    return rule == RULE_WALK     ? FINDING_WALK
           : rule < RULE_LINK    ? FINDING_TAG
           : rule == RULE_LISTED ? FINDING_UNLISTED
                                 : FINDING_LINK;
}

static Word word_of(const StudentHeap *heap, const Breach *breach)
{
    return breach->rule == RULE_WALK ? student_header_of(heap, breach->block)
                                     : student_word_at(heap, breach->word);
}

static unsigned width_of(Word word)
{
    return (unsigned)min_u64(word.end - word.address, sizeof(uint64_t));
}

static uint64_t value_of(const StudentHeap *heap, Word word)
{
    return student_read(heap, word.area, word.address, width_of(word));
}

static void add_circle(Text *text, const StudentHeap *heap, Address start)
{
    uint64_t length = 0;
    Address at = start;
    do {
        if (length++ < MOST_CYCLE_SHOWN)
            text_addf(text, "%s → ", number_address(at).text);
        at = student_follow(heap, &heap->inputs.format->next, at);
    } while (at != start);
    if (length > MOST_CYCLE_SHOWN)
        text_addf(text, "%" PRIu64 " more → ", length - MOST_CYCLE_SHOWN);
    text_add(text, number_address(start).text);
}

bool student_add_cycle(Text *text, const StudentHeap *heap)
{
    const BlockFormat *format = heap->inputs.format;
    Pool pool = {0};
    Map list_of;
    map_init(&list_of, &pool);
    bool found = false;
    for (unsigned list = 0; !found && list < heap->heads.count; list++) {
        const Address first = student_follow_head(heap, heap->heads.at[list]);
        Address at = first;
        uint64_t seen_on = UINT64_MAX;
        for (; at < heap->size && !map_get(&list_of, at, &seen_on);
             at = student_follow(heap, &format->next, at))
            map_put(&list_of, at, list);
        found = seen_on == list && !(format->circular && at == first);
        if (found)
            add_circle(text, heap, at);
    }
    pool_free(&pool);
    return found;
}

static void add_target(Text *text, const StudentHeap *heap, Word link, Address target)
{
    const OwnedBlock there = block_table_find(&heap->block_table, target);
    if (there.block.size == 0) {
        text_addf(text, " holds 0x%" PRIx64 ", which leads to no block", value_of(heap, link));
        return;
    }
    text_add(text, " leads to ");
    if (there.block.address != target)
        text_addf(text, "%s, in the middle of ", number_address(target).text);
    student_add_block_name(text, heap, there.block.address);
    if (there.block.address == target && there.block.state == BLOCK_USED)
        text_add(text, ", which is in use");
}

static void add_link_state(Text *text, const StudentHeap *heap, const Breach *breach, Word word)
{
    if (breach->kind == BREACH_TARGET) {
        add_target(text, heap, word, breach->other);
        text_add(text, "; a list should hold only free blocks");
    } else if (breach->kind == BREACH_CYCLE) {
        text_add(text, " closes a cycle, so the list never ends: ");
        add_circle(text, heap, breach->other);
    } else if (breach->kind == BREACH_SHARED) {
        add_target(text, heap, word, breach->other);
        text_add(text, ", which is on another list already");
    } else {
        const Address prev = student_follow(heap, &heap->inputs.format->prev, breach->block);
        if (prev == NO_BLOCK)
            text_add(text, " says that it is first on its list");
        else
            add_target(text, heap, word, prev);
        text_add(text, breach->other == NO_BLOCK ? ", but it is first on its list"
                                                 : ", but the block before it is ");
        if (breach->other != NO_BLOCK)
            student_add_block_name(text, heap, breach->other);
    }
}

static void add_tag_state(Text *text, const StudentHeap *heap, const Breach *breach)
{
    const Word header = student_header_of(heap, breach->block);
    const uint64_t size = student_block_size(heap, breach->block);
    switch (breach->kind) {
    case BREACH_SIZE:
        text_add(text, size < heap->inputs.format->header
                           ? ", which is too small for any block"
                           : ", which runs past the end of the heap");
        break;
    case BREACH_NO_HEADER:
        text_addf(text, ", so the next block should start at %s, but no header was written there",
                  number_address(breach->other).text);
        break;
    case BREACH_COVERS:
        text_addf(text, ", so a walk by sizes steps over the live payload at %s",
                  number_address(breach->other + heap->inputs.format->header).text);
        break;
    case BREACH_TOO_SMALL:
        text_addf(text, ", which is too small for its payload of %" PRIu64 " bytes", breach->other);
        break;
    case BREACH_CHANGED:
        text_addf(text, ", but the block had %" PRIu64 " bytes", breach->other);
        break;
    case BREACH_LEFT_BIT:
        text_addf(
            text, ", but the block on its left, at %s, is %s", number_address(breach->other).text,
            block_table_find(&heap->block_table, breach->other).block.state == BLOCK_USED ? "in use"
                                                                                          : "free");
        break;
    case BREACH_FOOTER:
        text_addf(text, ", but its header says %s",
                  word_meaning(heap, header, value_of(heap, header)).text);
        break;
    default:
        text_add(text, breach->kind == BREACH_USED_BIT ? ", but its payload is live"
                                                       : ", but it holds no live payload");
    }
}

/* Goes on from the name of the word that is wrong. */
static void add_predicate(Text *text, const StudentHeap *heap, const Breach *breach, Word word)
{
    if (breach->rule >= RULE_LINK) {
        add_link_state(text, heap, breach, word);
        return;
    }
    text_addf(text, " says %s", word_meaning(heap, word, value_of(heap, word)).text);
    add_tag_state(text, heap, breach);
}

void breach_add_state(Text *text, const StudentHeap *heap, const Breach *breach)
{
    if (breach->kind == BREACH_UNLISTED) {
        student_add_block_name(text, heap, breach->block);
        text_add(text, " is on no free list, so no search will find it");
        return;
    }
    const Word word = word_of(heap, breach);
    word_add_name(text, heap, word);
    add_predicate(text, heap, breach, word);
}

/* What the allocator had put in a word before the last request. */
static bool earlier_value(const StudentHeap *heap, Word word, uint64_t *value)
{
    uint64_t request = heap->totals.requests - 1;
    HeapStore store;
    return heap->totals.requests > 0 &&
           journal_last_store(run_journal(heap->inputs.run), word.area, word.address,
                              width_of(word), &request, &store) &&
           store.code && store_value(&store, word.address, width_of(word), value);
}

static bool stored_now(const StudentHeap *heap, Word word, HeapStore *store)
{
    return store_in_request(heap, heap->totals.requests, (Root){word.area, word.address},
                            word.end - word.address, store);
}

/* A block that the request did not make was lost by a store over the link that led to it. */
static bool find_cut_link(const StudentHeap *heap, Address block, Word *link)
{
    enum { MOST_TRIED = 64 }; /* each may cost a search of the journal */
    const BlockFormat *format = heap->inputs.format;
    HeapStore store;
    if (stored_now(heap, student_header_of(heap, block), &store))
        return false;
    JournalEntry entry = journal_entry(run_journal(heap->inputs.run), heap->totals.requests);
    for (unsigned tried = 0; tried < MOST_TRIED && journal_next_store(&entry, &store); tried++) {
        *link = student_word_at(heap, (Root){store.area, store.offset});
        uint64_t old = 0;
        if ((link->kind == WORD_HEAD || link->kind == WORD_NEXT) &&
            earlier_value(heap, *link, &old) &&
            link_follow(heap, link->kind == WORD_HEAD ? &format->head : &format->next, old,
                        link->address) == block)
            return true;
    }
    return false;
}

/* Any link of a cycle closes it. The one to blame is the one that the request wrote. */
static Word new_link_of_cycle(const StudentHeap *heap, const Breach *breach)
{
    const BlockFormat *format = heap->inputs.format;
    Address at = breach->other;
    Word link;
    HeapStore store;
    do {
        link = student_word_at(heap,
                               (Root){AREA_HEAP, field_address(format, at, format->next.offset)});
        at = student_follow(heap, &format->next, at);
    } while (at != breach->other && !stored_now(heap, link, &store));
    return link;
}

static void add_guilty_store(Text *text, const StudentHeap *heap, Word word, SourcePlace place)
{
    uint64_t old = 0;
    const uint64_t value = value_of(heap, word);
    const bool changed = earlier_value(heap, word, &old) && old != value;
    place_add(text, place);
    text_addf(text, " wrote 0x%" PRIx64 " %s ", value, changed ? "over" : "to");
    word_add_name(text, heap, word);
    if (changed)
        text_addf(text, ", which said %s", word_meaning(heap, word, old).text);
    text_add(text, ". Now ");
}

static bool stored_to_block(const StudentHeap *heap, uint64_t request, Address address,
                            HeapStore *store)
{
    const Block block = block_table_find(&heap->block_table, address).block;
    return block.size &&
           store_in_request(heap, request, (Root){AREA_HEAP, block.address}, block.size, store);
}

/* For something left undone. Of two blocks, the one in question is the one that changed. */
static void add_last_store(Text *text, const StudentHeap *heap, const Breach *breach,
                           Finding *finding)
{
    const bool other_first = breach->kind == BREACH_TARGET || breach->kind == BREACH_LEFT_BIT;
    const bool has_other = other_first || (breach->rule >= RULE_LINK && breach->rule < RULE_LISTED);
    const Address other = has_other ? breach->other : NO_BLOCK;
    const Address blocks[] = {other_first ? other : breach->block,
                              other_first ? breach->block : other};
    HeapStore store;
    for (uint64_t request = heap->totals.requests + 1; request-- > 0;)
        for (size_t i = 0; i < COUNT_OF(blocks); i++) {
            if (!stored_to_block(heap, request, blocks[i], &store))
                continue;
            finding->place = allocator_place(heap->inputs.allocator, store.code);
            text_add(text, " The last store to ");
            student_add_block_name(text, heap,
                                   block_table_find(&heap->block_table, blocks[i]).block.address);
            text_add(text, " was by ");
            place_add_with_caller(text, heap->inputs.allocator, &store);
            if (request != heap->totals.requests)
                text_addf(text, ", in request %" PRIu64, request);
            text_add(text, ".");
            return;
        }
}

/* The footer that was forgotten belongs beside this. */
static void add_header_store(Text *text, const StudentHeap *heap, Address block, SourcePlace told)
{
    HeapStore store;
    if (!stored_now(heap, student_header_of(heap, block), &store))
        return;
    const SourcePlace place = allocator_place(heap->inputs.allocator, store.code);
    if (place.line == told.line)
        return;
    text_add(text, " Its header was written by ");
    place_add_with_caller(text, heap->inputs.allocator, &store);
    text_add(text, ".");
}

Finding breach_finding(const StudentHeap *heap, const Breach *breach)
{
    Finding finding = {.kind = rule_finding_kind(breach->rule),
                       .request = heap->totals.requests,
                       .offset = breach->block != NO_BLOCK    ? breach->block
                                 : breach->other < heap->size ? breach->other
                                                              : NO_OFFSET};
    Word word = {0};
    HeapStore store;
    bool has_word = breach->kind != BREACH_UNLISTED;
    if (has_word)
        word =
            breach->kind == BREACH_CYCLE ? new_link_of_cycle(heap, breach) : word_of(heap, breach);
    else
        has_word = find_cut_link(heap, breach->block, &word);

    Text text = {0};
    const bool is_stored = has_word && stored_now(heap, word, &store);
    if (is_stored) {
        finding_blame(&finding, heap->inputs.allocator, &store);
        add_guilty_store(&text, heap, word, finding.place);
    }
    if (is_stored && breach->kind != BREACH_UNLISTED) {
        text_add(&text, "it");
        add_predicate(&text, heap, breach, word);
    } else {
        breach_add_state(&text, heap, breach);
    }
    text_add(&text, ".");
    if (!is_stored)
        add_last_store(&text, heap, breach, &finding);
    if (!is_stored && breach->kind == BREACH_FOOTER)
        add_header_store(&text, heap, breach->block, finding.place);
    snprintf(finding.message, sizeof finding.message, "%s", text_string(&text));
    text_free(&text);
    return finding;
}
