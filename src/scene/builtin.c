#include "heapscope/scene/builtin.h"

static HeapTraits traits_of(const Heap *heap)
{
    const Layout *layout = &heap->layout;
    return (HeapTraits){
        .tag = layout->tag,
        .link = layout->link,
        .header = layout->header,
        .used_tags = layout->used_tags,
        .footer = layout->footers,
        .min_block = layout->min_block,
        .list_count = layout->list_count,
        .has_links = heap_has_links(heap),
        .is_on_paper = layout->is_outside,
        .has_sentinels = layout->epilogue > 0,
    };
}

static void find_changes(Scene *scene, const EventLog *log)
{
    if (scene->outcome.returned != NULL_POINTER)
        scene_note_change(scene, block_of(builtin_heap(scene), scene->outcome.returned));
    for (size_t i = log->entries.count; i-- > 0 && scene->changed_count < MOST_HIGHLIGHTS;) {
        const Event *event = &log->entries.items[i].event;
        if (changes_blocks(event->kind))
            scene_note_change(scene, event->block.address);
    }
    if (log->entries.count == 0 && log->writes.count > 0)
        scene_note_change(scene, log->writes.items[0].address);
}

/* From where the first block slid to, up to where the last one came from. */
static Span find_compacted(const EventLog *log)
{
    const Event *last = event_log_last(log, EVENT_SLIDE);
    if (!last)
        return (Span){0};
    const LoggedEvent *first = log->entries.items;
    while (first->event.kind != EVENT_SLIDE)
        first++;
    return (Span){first->event.block.address, block_end(last->other) - first->event.block.address};
}

static void describe(Scene *scene)
{
    const EventLog *log = &scene->replay->log;
    const Event *found = event_log_last(log, EVENT_FOUND);
    scene->traits = traits_of(builtin_heap(scene));
    scene->probes = found ? found->value : 0;
    for (size_t i = 0; i < log->writes.count; i++)
        ARRAY_PUSH(scene->writes, log->writes.items[i]);
    find_changes(scene, log);
    scene->compacted = find_compacted(log);
    /* In the middle of a request, a sound heap would not pass either. */
    if (machine_is_suspect(scene->replay->machine) && !scene->is_paused)
        builtin_check(scene);
}

static void add_design(Text *text, const Scene *scene)
{
    settings_add_design(text, scene->settings);
}

static Tag read_tag(const Scene *scene, uint64_t word, PartKind kind)
{
    const Layout *layout = &builtin_heap(scene)->layout;
    const bool has_left_bit = kind == PART_FOOTER ? layout->has_footer_left_bits
                                                  : layout->has_left_bits && kind != PART_PROLOGUE;
    return (Tag){tag_size(word), tag_state(word),
                 word & TAG_LEFT_USED ? LEFT_USED
                 : has_left_bit       ? LEFT_FREE
                                      : LEFT_UNSAID};
}

static Address read_link(const Scene *scene, uint64_t word, Part part)
{
    (void)part;
    return link_target(builtin_heap(scene), word);
}

static unsigned list_of(const Scene *scene, Block free_block)
{
    return layout_list_of(&builtin_heap(scene)->layout, free_block.size);
}

const HeapSource BUILTIN_SOURCE = {
    .describe = describe,
    .check = builtin_check,
    .add_design = add_design,
    .part_in = builtin_part_in,
    .read_tag = read_tag,
    .read_link = read_link,
    .list_of = list_of,
    .open_list = builtin_open_list,
    .list_at = builtin_list_at,
    .list_rank_of = builtin_list_rank_of,
};
