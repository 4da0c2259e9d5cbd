#include "heapscope/scene/student.h"

enum { MOST_WRITES = 4096 };

static HeapTraits traits_of(const StudentHeap *heap)
{
    const BlockFormat *format = heap->inputs.format;
    const unsigned pointer = heap->inputs.allocator->bits / 8;
    const unsigned used_tags = format->header + (format->used_have_footers ? format->footer : 0);
    return (HeapTraits){
        .tag = format->size.width >= 4 ? format->size.width
               : format->size.width    ? 4
                                       : pointer,
        .link = format->next.width ? format->next.width : pointer,
        .header = format->header,
        .used_tags = used_tags,
        .footer = !format->footer             ? FOOTER_NONE
                  : format->used_have_footers ? FOOTER_ALL
                                              : FOOTER_FREE,
        .min_block = max_u64(used_tags + pointer, max_u64(format->listed_from, format->prev_from)),
        .has_links = format->next.width > 0,
        .has_sentinels = format->epilogue > 0,
        .is_students = true,
    };
}

static void note_block(Scene *scene, Address address)
{
    const Block block = scene_block_at(scene, address).block;
    if (block.size && !scene_changed(scene, block.address, block_end(block)))
        scene_note_change(scene, block.address);
}

/* A block has changed if its size or state has. A neighbour's links or left bit do not count. */
static void note_if_changed(Scene *scene, Address address)
{
    const Block now = scene_block_at(scene, address).block;
    const Block then = student_earlier_block(student_heap_of(scene), address).block;
    if (now.address != then.address || now.size != then.size || now.state != then.state)
        note_block(scene, address);
}

/* Returns the last of them. */
static HeapStore note_stores(Scene *scene, JournalEntry entry)
{
    const StudentHeap *heap = student_heap_of(scene);
    HeapStore last = {0};
    uint64_t left = heap->is_paused ? heap->stores_done : ALL_STORES;
    for (HeapStore store; left > 0 && journal_next_store(&entry, &store);) {
        left -= store.code != 0;
        last = store.code ? store : last;
        if (store.area != AREA_HEAP || (!store.code && entry.returned != NO_OFFSET))
            continue;
        Span *before = scene->writes.count ? &scene->writes.items[scene->writes.count - 1] : NULL;
        if (before && before->address + before->size == store.offset)
            before->size += store.size;
        else if (scene->writes.count < MOST_WRITES)
            ARRAY_PUSH(scene->writes, (Span){store.offset, store.size});
    }
    return last;
}

static void describe(Scene *scene)
{
    const StudentHeap *heap = student_heap_of(scene);
    const Allocator *allocator = heap->inputs.allocator;
    const JournalEntry entry = student_last_entry(heap);
    const Finding *finding = student_new_finding(heap);
    scene->traits = traits_of(heap);
    scene->traits.list_count = student_prepare_lists(scene);

    const HeapStore last = note_stores(scene, entry);
    if (finding && finding->offset != NO_OFFSET)
        note_block(scene, finding->offset);
    if (entry.returned != NO_OFFSET && !heap->is_paused)
        note_block(scene, entry.returned - scene->traits.header);
    if (entry.released != NO_OFFSET)
        note_block(scene, entry.released - scene->traits.header);
    for (size_t i = 0; i < scene->writes.count && scene->changed_count < MOST_HIGHLIGHTS; i++)
        note_if_changed(scene, scene->writes.items[i].address);

    const SourcePlace place = heap->is_paused ? allocator_place(allocator, last.code)
                              : finding       ? finding->place
                                              : (SourcePlace){0};
    if (place.line)
        scene->code = (CodePlace){place.path, place.line, allocator->sources};
    if (!heap->is_paused)
        student_find_damage(scene);
}

static void add_design(Text *text, const Scene *scene)
{
    const StudentInputs *inputs = &student_heap_of(scene)->inputs;
    const char *slash = strrchr(inputs->allocator->file, '/');
    text_add_safely(text, slash ? slash + 1 : inputs->allocator->file);
    text_add(text, inputs->allocator->bits == 32 ? " · 32-bit · " : " · ");
    block_format_add_summary(text, inputs->format);
}

/* Before and after the blocks lie sentinel tags, padding, and whatever else the allocator keeps. */
static Part part_outside_blocks(const Scene *scene, Word word, Address address)
{
    const StudentHeap *heap = student_heap_of(scene);
    const BlockFormat *format = heap->inputs.format;
    const Address grid = size_address(format, format->first), tag = scene->traits.tag;
    const Address start = address - (address - grid) % tag;
    Part part = {PART_OWN, start > address ? word.address : max_u64(start, word.address),
                 min_u64(start + tag, word.end), word.owned};
    if (part.end - part.address != format->size.width)
        return part;
    const uint64_t value = student_read(heap, AREA_HEAP, start, format->size.width);
    bool says_used = true;
    flag_in_size_word(format, &format->used, value, &says_used);
    const uint64_t size = size_decode(&format->size, value);
    if (word.kind == WORD_EPILOGUE && start == size_address(format, scene->blocks_end))
        part.kind = PART_EPILOGUE;
    else if (word.kind == WORD_PROLOGUE && value && says_used && size <= format->first)
        part.kind = PART_PROLOGUE;
    return part;
}

static Part part_in_block(const Scene *scene, OwnedBlock owned, Address address)
{
    static const PartKind kinds[] = {
        [WORD_HEAD] = PART_LIST_HEAD, [WORD_HEADER] = PART_HEADER,   [WORD_STATE] = PART_OWN,
        [WORD_NEXT] = PART_NEXT,      [WORD_PREV] = PART_PREV,       [WORD_FOOTER] = PART_FOOTER,
        [WORD_SPARE] = PART_OWN,      [WORD_PAYLOAD] = PART_PAYLOAD, [WORD_PADDING] = PART_PADDING,
        [WORD_UNUSED] = PART_UNUSED,  [WORD_UNKNOWN] = PART_LOST,
    };
    const Word word = student_word_in(student_heap_of(scene), owned, address);
    if (word.kind == WORD_PROLOGUE || word.kind == WORD_EPILOGUE)
        return part_outside_blocks(scene, word, address);
    return (Part){kinds[word.kind], word.address, word.end, owned};
}

static Tag read_tag(const Scene *scene, uint64_t word, PartKind kind)
{
    const BlockFormat *format = student_heap_of(scene)->inputs.format;
    Tag tag = {size_decode(&format->size, word), BLOCK_LOST, LEFT_UNSAID};
    bool says_used = false;
    if (flag_in_size_word(format, &format->used, word, &says_used))
        tag.state = says_used ? BLOCK_USED : BLOCK_FREE;
    if ((kind == PART_HEADER || kind == PART_EPILOGUE) &&
        flag_in_size_word(format, &format->left_used, word, &says_used))
        tag.left = says_used ? LEFT_USED : LEFT_FREE;
    return tag;
}

static Address read_link(const Scene *scene, uint64_t word, Part part)
{
    const StudentHeap *heap = student_heap_of(scene);
    const BlockFormat *format = heap->inputs.format;
    const LinkField *field = part.kind == PART_NEXT   ? &format->next
                             : part.kind == PART_PREV ? &format->prev
                                                      : &format->head;
    return part.end && field->width ? link_follow(heap, field, word, part.address) : NO_BLOCK;
}

static bool knows(const Scene *scene, const Statistic *statistic)
{
    return student_knows_statistic(statistic, student_heap_has_blocks(student_heap_of(scene)));
}

const HeapSource STUDENT_SOURCE = {
    .describe = describe,
    .forget = student_forget_lists,
    .knows = knows,
    .check = student_check_scene,
    .add_design = add_design,
    .part_in = part_in_block,
    .read_tag = read_tag,
    .read_link = read_link,
    .list_of = student_list_of,
    .open_list = student_open_list,
    .list_at = student_list_at,
    .list_rank_of = student_list_rank_of,
};
