#include "heapscope/student/meanings.h"

#include <inttypes.h>

typedef struct {
    WordKind kind;
    Address address;
    uint64_t size; /* 0 if there is no such field */
} Field;

/* The first field that holds the address, cut back by the fields before it in the array. */
static Word word_among(const Field *fields, size_t count, Word word, Address address)
{
    for (size_t i = 0; i < count; i++) {
        const Address start = fields[i].address, end = start + fields[i].size;
        if (fields[i].size == 0)
            continue;
        if (address < start) {
            word.end = min_u64(word.end, start);
        } else if (address >= end) {
            word.address = max_u64(word.address, end);
        } else {
            return (Word){fields[i].kind, word.area, max_u64(word.address, start),
                          min_u64(word.end, end), word.owned};
        }
    }
    return word;
}

static Word word_outside_blocks(const StudentHeap *heap, Root at, Word around)
{
    const Roots *heads = &heap->heads;
    const unsigned rank = roots_rank(heads, (Root){at.area, at.offset + 1});
    Field fields[2] = {0};
    for (unsigned i = 0; i < COUNT_OF(fields); i++)
        if (rank + i >= 1 && rank + i <= heads->count && heads->at[rank + i - 1].area == at.area)
            fields[i] =
                (Field){WORD_HEAD, heads->at[rank + i - 1].offset, heap->inputs.format->head.width};
    return word_among(fields, COUNT_OF(fields), around, at.offset);
}

Word student_word_in(const StudentHeap *heap, OwnedBlock owned, Address address)
{
    const BlockFormat *format = heap->inputs.format;
    const BlockTable *table = &heap->block_table;
    const Block block = owned.block;
    if (block.size == 0 && address < table->start)
        return word_outside_blocks(heap, (Root){AREA_HEAP, address},
                                   (Word){WORD_PROLOGUE, AREA_HEAP, 0, table->start, owned});
    if (block.size == 0)
        return (Word){WORD_EPILOGUE, AREA_HEAP, table->end, max_u64(heap->size, address + 1),
                      owned};

    Word word = {WORD_UNKNOWN, AREA_HEAP, block.address, block_end(block), owned};
    if (block.state == BLOCK_LOST)
        return word;
    word.kind = block.state == BLOCK_USED ? WORD_PADDING : WORD_UNUSED;
    const Address payload = block.address + format->header;
    const Field fields[] = {
        {WORD_HEADER, offset_by(payload, format->size.offset), format->size.width},
        {WORD_NEXT, offset_by(payload, format->next.offset),
         format_lists(format, block) ? format->next.width : 0},
        {WORD_PREV, offset_by(payload, format->prev.offset),
         format_has_prev(format, block) ? format->prev.width : 0},
        {WORD_STATE, offset_by(payload, format->used.offset), format->used.mask ? 4 : 0},
        {WORD_SPARE, block.address, format->header},
        {WORD_PAYLOAD, payload, student_requested(heap, owned)},
        {WORD_FOOTER, block_end(block) - format->footer,
         format_has_footer(format, block) ? format->size.width : 0},
    };
    return word_among(fields, COUNT_OF(fields), word, address);
}

Word student_word_at(const StudentHeap *heap, Root at)
{
    if (at.area == AREA_HEAP)
        return student_word_in(heap, block_table_find(&heap->block_table, at.offset), at.offset);
    const Address end = at.offset + heap->inputs.allocator->bits / 8;
    return word_outside_blocks(
        heap, at, (Word){WORD_GLOBAL, AREA_GLOBALS, at.offset, end, {.owner = NO_OWNER}});
}

Word student_header_of(const StudentHeap *heap, Address block)
{
    const BlockFormat *format = heap->inputs.format;
    const Address at = size_address(format, block);
    OwnedBlock owned = block_table_find(&heap->block_table, block);
    if (owned.block.address != block)
        owned = (OwnedBlock){{block, max_u64(format->header, 1), BLOCK_LOST}, NO_OWNER};
    return (Word){WORD_HEADER, AREA_HEAP, at, at + format->size.width, owned};
}

static void add_owned_name(Text *text, const StudentHeap *heap, OwnedBlock owned)
{
    static const char *const states[] = {
        [BLOCK_FREE] = "free ", [BLOCK_USED] = "used ", [BLOCK_LOST] = ""};
    const Trace *trace = heap->inputs.trace;
    if (owned.owner == NO_OWNER) {
        text_addf(text, "the %sblock at %s", states[owned.block.state],
                  number_address(owned.block.address).text);
        return;
    }
    const Label name = names_label(&trace->names, trace->requests.items[owned.owner].name);
    text_addf(text, "%s%s", name.text[0] <= '9' ? "block " : "", name.text);
}

void student_add_block_name(Text *text, const StudentHeap *heap, Address block)
{
    add_owned_name(text, heap, student_header_of(heap, block).owned);
}

static void add_global_name(Text *text, const StudentHeap *heap, Word word)
{
    const Global *global = allocator_global(heap->inputs.allocator, word.address);
    const uint64_t width = word.end - word.address;
    if (!global)
        text_add(text, "a global variable");
    else if (word.kind == WORD_HEAD && global->size > width)
        text_addf(text, "the list head at %s+%" PRIu64, global->name,
                  word.address - global->offset);
    else if (word.address > global->offset)
        text_addf(text, "%s+%" PRIu64, global->name, word.address - global->offset);
    else
        text_add(text, global->name);
}

void word_add_name(Text *text, const StudentHeap *heap, Word word)
{
    static const char *const names[] = {
        [WORD_HEAD] = "the list head",
        [WORD_PROLOGUE] = "the prologue",
        [WORD_HEADER] = "the header",
        [WORD_EPILOGUE] = "the epilogue",
        [WORD_NEXT] = "the next link",
        [WORD_STATE] = "the used flag",
        [WORD_PREV] = "the prev link",
        [WORD_SPARE] = "another header field",
        [WORD_FOOTER] = "the footer",
        [WORD_PAYLOAD] = "the payload",
        [WORD_UNUSED] = "the inside",
        [WORD_PADDING] = "the padding",
        [WORD_UNKNOWN] = "bytes outside any known block",
    };
    if (word.area == AREA_GLOBALS) {
        add_global_name(text, heap, word);
        return;
    }
    text_add(text, names[word.kind]);
    if (word.kind == WORD_HEAD) {
        text_addf(text, " at %s", number_address(word.address).text);
    } else if (word.owned.block.size && word.kind != WORD_UNKNOWN) {
        text_add(text, " of ");
        add_owned_name(text, heap, word.owned);
    }
}

bool flag_in_size_word(const BlockFormat *format, const FlagField *flag, uint64_t word,
                       bool *says_used)
{
    const unsigned byte = (unsigned)(flag->offset - format->size.offset);
    if (!flag->mask || byte >= format->size.width)
        return false;
    *says_used = flag_says_used(flag, word >> 8 * byte);
    return true;
}

static Label tag_meaning(const StudentHeap *heap, WordKind kind, uint64_t value)
{
    const BlockFormat *format = heap->inputs.format;
    const uint64_t size = size_decode(&format->size, value);
    bool used = false, left_used = false;
    const bool has_state = flag_in_size_word(format, &format->used, value, &used);
    const bool has_left =
        kind != WORD_FOOTER && flag_in_size_word(format, &format->left_used, value, &left_used);
    const Label amount = size == UINT64_MAX  ? label_format("0x%" PRIx64, value)
                         : size > heap->size ? number_bytes(size)
                                             : number_digits(size);
    return label_format("%s%s%s", amount.text,
                        !has_state ? ""
                        : used     ? " | used"
                                   : " | free",
                        !has_left   ? ""
                        : left_used ? " | left used"
                                    : " | left free");
}

Label word_meaning(const StudentHeap *heap, Word word, uint64_t value)
{
    const BlockFormat *format = heap->inputs.format;
    if (word.kind == WORD_HEADER || word.kind == WORD_FOOTER ||
        (word.kind == WORD_EPILOGUE && format->size.width == word.end - word.address))
        return tag_meaning(heap, word.kind, value);
    if (word.kind == WORD_STATE)
        return label_format("%s", flag_says_used(&format->used, value) ? "used" : "free");
    if (word.kind == WORD_NEXT || word.kind == WORD_PREV || word.kind == WORD_HEAD) {
        const LinkField *field = word.kind == WORD_NEXT   ? &format->next
                                 : word.kind == WORD_PREV ? &format->prev
                                                          : &format->head;
        const Address block = link_follow(heap, field, value, word.address);
        if (block == NO_BLOCK)
            return label_format("%s", value ? "end of list" : "NULL");
        if (block < heap->size)
            return label_format("→ %s", number_address(block).text);
    }
    return label_format("0x%" PRIx64, value);
}

bool store_in_request(const StudentHeap *heap, uint64_t request, Root at, uint64_t size,
                      HeapStore *found)
{
    JournalEntry entry = journal_entry(run_journal(heap->inputs.run), request);
    bool any = false;
    for (HeapStore store; journal_next_store(&entry, &store);)
        if (store.code && store_touches(&store, at, size)) {
            *found = store;
            any = true;
        }
    return any;
}

bool store_value(const HeapStore *store, Address at, unsigned width, uint64_t *value)
{
    if (store->form == STORE_COPY || at < store->offset || width > sizeof *value ||
        at + width > store->offset + store->size)
        return false;
    *value = 0;
    while (width--)
        *value =
            *value << 8 |
            (store->form == STORE_FILL ? store->fill : store->bytes[at - store->offset + width]);
    return true;
}

Word student_word_stored(const StudentHeap *heap, const HeapStore *store)
{
    const Word now = student_word_at(heap, (Root){store->area, store->offset});
    const OwnedBlock earlier = student_earlier_block(heap, store->offset);
    if (now.kind <= WORD_SPARE || earlier.block.size == 0)
        return now;
    /* A block may have been freed or taken on the way, and then have had other fields. */
    OwnedBlock changed = {earlier.block, NO_OWNER};
    changed.block.state = earlier.block.state == BLOCK_FREE ? BLOCK_USED : BLOCK_FREE;
    const Word then = student_word_in(heap, earlier, store->offset);
    Word between = student_word_in(heap, changed, store->offset);
    between.owned = earlier;
    const bool is_word = store->size <= sizeof(uint64_t);
    return is_word && then.kind <= WORD_SPARE                                  ? then
           : is_word && between.kind <= WORD_SPARE && now.kind != WORD_PAYLOAD ? between
                                                                               : now;
}

void store_add_deed(Text *text, const StudentHeap *heap, const HeapStore *store, Word word,
                    bool is_future)
{
    uint64_t value = 0;
    const bool is_whole = word.address == store->offset && word.end == store->offset + store->size;
    if (store->form == STORE_COPY)
        text_addf(text, "copied %s from %s", number_bytes(store->size).text,
                  number_address(store->source).text);
    else if (store_value(store, store->offset, (unsigned)min_u64(store->size, 9), &value))
        text_addf(text, "wrote 0x%" PRIx64, value);
    else
        text_addf(text, "wrote %s", number_bytes(store->size).text);
    const Label meaning = word_meaning(heap, word, value);
    if (store->form == STORE_BYTES && is_whole && !string_starts_with(meaning.text, "0x"))
        text_addf(text, " (%s)", meaning.text);
    text_add(text, " to ");
    if (word.area == AREA_HEAP && word.kind != WORD_HEAD)
        text_addf(text, "%s, %s", number_address(store->offset).text,
                  word.kind > WORD_SPARE || word.kind == WORD_PROLOGUE ? "in " : "");
    text_add(text, is_future ? "what becomes " : "");
    word_add_name(text, heap, word);
}
