/* One request, told a decision at a time: a sentence for each of the allocator's events. */
#include <inttypes.h>

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"
#include "heapscope/scene/naming.h"
#include "phrases.h"

typedef struct {
    Text *text;
    const Scene *scene;
    const Heap *heap;
    const LoggedEvent *logged;
    const Event *event;
    uint64_t need;
} Telling;

static Label list_name(const Telling *t)
{
    if (t->heap->layout.list_count == 1)
        return (Label){"the free list"};
    return label_format("the list for size %s", builtin_class_name(t->heap, t->event->list).text);
}

static Label target_name(const Scene *scene, Address block)
{
    return block == NO_BLOCK ? (Label){"NULL"}
                             : label_format("block %s", scene_address(scene, block).text);
}

static void tell_need_on_paper(const Telling *t)
{
    const uint64_t need = t->event->block.size, size = t->event->value;
    const uint64_t aligned = align_up(size, t->heap->settings.align),
                   header = t->heap->layout.header;
    text_addf(t->text, "The request is for %s", scene_bytes(t->scene, size).text);
    if (aligned > size)
        text_addf(t->text, ", rounded up to a multiple of %" PRIu64, t->heap->settings.align);
    if (header)
        text_addf(t->text, ", plus a header of %s", scene_bytes(t->scene, header).text);
    if (need > aligned + header)
        text_add(t->text, t->heap->settings.list == LIST_BUDDY ? ", raised to a power of two"
                                                               : ", raised to the smallest block");
    text_addf(t->text, ". It needs " IN_BOLD "%s" IN_PLAIN ".", scene_bytes(t->scene, need).text);
}

static void tell_need(const Telling *t)
{
    const Layout *layout = &t->heap->layout;
    const uint64_t need = t->event->block.size, size = t->event->value;
    if (size > layout->limit) {
        text_addf(t->text, "%s is more than this heap can ever hold.",
                  scene_bytes(t->scene, size).text);
        return;
    }
    if (layout->is_outside) {
        tell_need_on_paper(t);
        return;
    }
    const uint64_t sum = size + layout->used_tags, aligned = align_up(sum, t->heap->settings.align);
    text_addf(t->text, "Size the block: %" PRIu64 " payload + %u header", size, layout->header);
    if (layout->used_tags > layout->header)
        text_addf(t->text, " + %u footer", layout->footer);
    text_addf(t->text, " = %" PRIu64, sum);
    if (aligned > sum)
        text_addf(t->text, ", rounded up to a multiple of %" PRIu64 " is %" PRIu64,
                  t->heap->settings.align, aligned);
    if (need > aligned)
        text_add(t->text, need == layout->min_block ? ", raised to the smallest block"
                                                    : ", raised to a power of two");
    text_addf(t->text, ". It needs " IN_BOLD "%" PRIu64 " B" IN_PLAIN ".", need);
}

static void tell_search(const Telling *t)
{
    const bool at_rover = t->heap->settings.fit == FIT_NEXT;
    text_addf(t->text, "%s searches %s, %s %s.", fit_name(t->heap),
              heap_has_links(t->heap) ? list_name(t).text : "every block",
              at_rover ? "going on from" : "starting at",
              scene_address(t->scene, t->event->block.address).text);
}

static void tell_passed(const Telling *t, Passed passed)
{
    const struct {
        uint64_t count;
        const char *reason;
    } reasons[] = {
        {passed.used, "used"}, {passed.too_small, "too small"}, {passed.no_better, "no better"}};
    const char *separator = ": ";
    text_addf(t->text, "Passed %s", number_of(passed_total(passed), "block").text);
    for (size_t i = 0; i < COUNT_OF(reasons); i++) {
        if (reasons[i].count) {
            text_addf(t->text, "%s%s %s", separator, number_grouped(reasons[i].count).text,
                      reasons[i].reason);
            separator = ", ";
        }
    }
    text_add(t->text, ".");
}

static void tell_probe(const Telling *t)
{
    const Passed passed = t->logged->passed;
    const Block block = t->event->block;
    const Fit fit = t->heap->settings.fit;
    if (passed_total(passed) > 1) {
        tell_passed(t, passed);
        return;
    }
    text_addf(t->text, "Probe %s: ", block_label(t->scene, block).text);
    if (passed.used)
        text_addf(t->text, "%s, so pass it.", block.state == BLOCK_LOST ? "lost" : "in use");
    else if (passed.too_small)
        text_addf(t->text, "too small for %s.", scene_bytes(t->scene, t->need).text);
    else if (passed.no_better)
        text_addf(t->text, "it fits, but is no %s than the best so far.",
                  fit == FIT_BEST ? "smaller" : "larger");
    else if (fit == FIT_FIRST || fit == FIT_NEXT)
        text_add(t->text, "it fits, so stop looking.");
    else if (fit == FIT_BEST && block.size == t->need && t->heap->settings.early_stop)
        text_add(t->text, "an exact fit. Nothing can be better, so stop looking.");
    else
        text_addf(t->text, "it fits, and is the %s so far. Keep looking.",
                  fit == FIT_BEST ? "smallest" : "largest");
}

static void tell_found(const Telling *t)
{
    if (t->event->block.size)
        text_addf(t->text, "Take %s, after %s.", block_label(t->scene, t->event->block).text,
                  number_of(t->event->value, "probe").text);
    else
        text_addf(t->text, "No %s fits, after %s.",
                  t->scene->traits.is_on_paper ? "hole" : "free block",
                  number_of(t->event->value, "probe").text);
}

static void tell_repeat(const Telling *t)
{
    text_addf(t->text,
              "This is malloc number %" PRIu64
              " in a row of one size, so try to grow without a search.",
              t->event->value);
}

static void tell_whole(const Telling *t)
{
    const uint64_t over = t->event->block.size - t->event->value;
    if (over == 0)
        text_add(t->text, "It fits exactly, so there is nothing to split.");
    else if (over < t->heap->layout.min_block)
        text_addf(t->text,
                  "Do not split: the %" PRIu64 " B over are less than the smallest block, %" PRIu64
                  " B.",
                  over, t->heap->layout.min_block);
    else
        text_addf(t->text,
                  "Do not split: the request uses more than %" PRIu64
                  "%% of the block (split-below).",
                  t->heap->settings.split_below);
}

static void tell_split(const Telling *t)
{
    const Block low = t->event->block, high = t->event->other;
    if (high.state == BLOCK_LOST)
        text_addf(t->text,
                  "The bug: write the needed size, %s, into the header. Nothing describes the last "
                  "%s now, so they are lost.",
                  scene_bytes(t->scene, low.size).text, scene_bytes(t->scene, high.size).text);
    else if (low.state == BLOCK_FREE && high.state == BLOCK_USED)
        text_addf(t->text,
                  "Split it: the request takes the high end, %s, and %s stays free where it is.",
                  block_label(t->scene, high).text, block_label(t->scene, low).text);
    else if (t->scene->traits.is_on_paper && t->heap->settings.list != LIST_BUDDY)
        text_addf(t->text, "Split it: the request takes %s, and %s is left as a hole.",
                  block_label(t->scene, low).text, block_label(t->scene, high).text);
    else if (t->heap->settings.list == LIST_BUDDY)
        text_addf(t->text, "Halve it into two buddies: %s and %s.", block_label(t->scene, low).text,
                  block_label(t->scene, high).text);
    else
        text_addf(t->text,
                  "Split it: %s is marked used, and the remainder %s gets tags of its own.",
                  block_label(t->scene, low).text, block_label(t->scene, high).text);
}

static void tell_mark(const Telling *t)
{
    const Block block = t->event->block;
    const char *tags = has_footer(t->heap, block) ? "header and footer" : "header";
    if (t->scene->traits.is_on_paper)
        text_addf(t->text, "Mark %s as %s.", block_label(t->scene, block).text,
                  block.state == BLOCK_USED ? "used" : "a hole");
    else if (block.state == BLOCK_USED)
        text_addf(t->text, "Mark %s used in its %s.", block_label(t->scene, block).text, tags);
    else
        text_addf(
            t->text,
            "The header before the payload gives the block's size: %s. Mark it free in its %s.",
            block_label(t->scene, block).text, tags);
}

static void tell_merge(const Telling *t)
{
    const Block merged = t->event->block;
    text_addf(t->text, "Merge: %s + %s become one block, %s.",
              scene_bytes(t->scene, merged.size - t->event->other.size).text,
              scene_bytes(t->scene, t->event->other.size).text, block_label(t->scene, merged).text);
}

static void tell_grow(const Telling *t)
{
    text_addf(t->text, "Grow the heap: the new space is the free block %s.%s",
              block_label(t->scene, t->event->block).text,
              t->scene->traits.has_sentinels
                  ? " The old epilogue is its header, and a new one follows it."
                  : "");
}

static void tell_enter(const Telling *t)
{
    static const char *const places[] = {"at the front",  "at the back", "in address order",
                                         "in size order", "at the back", "at the back"};
    text_addf(t->text, "%s is now on %s, %s", block_label(t->scene, t->event->block).text,
              list_name(t).text, places[t->heap->settings.order]);
    text_addf(t->text, "%s%s.", t->event->value ? ", behind " : "",
              t->event->value ? number_of(t->event->value, "block").text : "");
}

static void tell_leave(const Telling *t)
{
    text_addf(t->text, "%s is now off %s.", block_label(t->scene, t->event->block).text,
              list_name(t).text);
}

static void tell_replace(const Telling *t)
{
    text_addf(t->text, "The remainder %s now has the place that %s had on %s.",
              block_label(t->scene, t->event->block).text,
              scene_address(t->scene, t->event->other.address).text, list_name(t).text);
}

static void tell_link(const Telling *t)
{
    const Address block = t->event->other.address;
    const Label target = target_name(t->scene, block);
    if (t->event->value == LINK_HEAD)
        text_addf(t->text, "Link: the head of %s → %s.", list_name(t).text, target.text);
    else
        text_addf(t->text, "Link: %s of %s → %s.", t->event->value == LINK_NEXT ? "next" : "prev",
                  scene_address(t->scene, t->event->block.address).text, target.text);
    if (block != NO_BLOCK && (t->event->value != LINK_HEAD || t->heap->layout.heads))
        text_addf(t->text, " The word holds the pointer, %s.",
                  scene_address(t->scene, payload_of(t->heap, block)).text);
}

static void tell_neighbours(const Telling *t)
{
    const Block left = t->event->block, right = t->event->other;
    const Label right_is = right.address == NO_BLOCK
                               ? (Label){"not free"}
                               : label_format("free, %s", block_label(t->scene, right).text);
    if (t->heap->settings.coalesce == COALESCE_RIGHT) {
        text_addf(t->text, "Look only to the right: that neighbour is %s.", right_is.text);
        return;
    }
    const Label left_is = left.address == NO_BLOCK
                              ? (Label){"not free"}
                              : label_format("free, %s", block_label(t->scene, left).text);
    text_addf(t->text,
              "Coalescing " IN_BOLD "case %d" IN_PLAIN
              ": the left neighbour is %s; the right one is %s.",
              coalescing_case(t->event), left_is.text, right_is.text);
}

/* A distance, in the radix of the addresses that it is reckoned with. */
static Label offset_label(const Telling *t, uint64_t offset)
{
    if (t->heap->settings.radix == RADIX_HEX)
        return label_format("0x%" PRIx64, offset);
    return t->scene->traits.is_on_paper ? number_size(offset) : number_digits(offset);
}

static void tell_buddy(const Telling *t)
{
    const Block buddy = t->event->other;
    text_addf(t->text, "The buddy of %s is at %s, and is %s.",
              block_label(t->scene, t->event->block).text,
              scene_address(t->scene, buddy.address).text,
              t->event->value                      ? "free"
              : buddy.size != t->event->block.size ? "split up"
                                                   : "in use");
    const Address first = t->heap->layout.first_block;
    const Block block = t->event->block;
    text_addf(t->text, " Counted from the first block, %s XOR the size %s is %s",
              offset_label(t, block.address - first).text, offset_label(t, block.size).text,
              offset_label(t, buddy.address - first).text);
    if (first + t->heap->settings.base)
        text_addf(t->text, ", and the first block is at %s", scene_address(t->scene, first).text);
    text_add(t->text, ".");
}

static void tell_walk_left(const Telling *t)
{
    text_addf(t->text,
              "With no footers, the only way to the left neighbour of %s is to walk from the first "
              "block.",
              scene_address(t->scene, t->event->block.address).text);
}

static void tell_sweep(const Telling *t)
{
    text_add(t->text,
             "Coalescing was deferred until now: sweep the heap, and merge all free neighbours.");
}

static void tell_sort(const Telling *t)
{
    text_addf(t->text, "Sort %s by size, the %s first. Ties keep their order.", list_name(t).text,
              t->heap->settings.order == ORDER_SMALLEST ? "smallest" : "largest");
}

static void tell_slide(const Telling *t)
{
    text_addf(t->text, "Slide %s down to %s. The hole is now above it.",
              block_label(t->scene, t->event->other).text,
              scene_address(t->scene, t->event->block.address).text);
}

static void tell_no_room(const Telling *t)
{
    if (t->heap->settings.grow == GROW_FIXED)
        text_add(t->text, "The heap is fixed, and cannot grow.");
    else
        text_addf(t->text, "Growing by %s would pass the heap's limit of %s.",
                  scene_bytes(t->scene, t->event->value).text,
                  scene_bytes(t->scene, t->heap->layout.limit).text);
}

static void tell_gather(const Telling *t)
{
    const Block block = t->event->block, reach = t->event->other;
    text_addf(t->text, "The block is %s", block_label(t->scene, block).text);
    if (reach.size > block.size)
        text_addf(t->text, ", and with its free neighbours could be %s",
                  scene_bytes(t->scene, reach.size).text);
    text_add(t->text, reach.size >= t->event->value ? ". That is enough."
                                                    : ". That is too little, so it must move.");
}

static void tell_copy(const Telling *t)
{
    text_addf(t->text, "Copy %s of payload from the block at %s to the one at %s.",
              scene_bytes(t->scene, t->event->value).text,
              scene_address(t->scene, t->event->other.address).text,
              scene_address(t->scene, t->event->block.address).text);
}

static void (*const TELLERS[])(const Telling *) = {
    [EVENT_GROW] = tell_grow,       [EVENT_MARK] = tell_mark,
    [EVENT_SPLIT] = tell_split,     [EVENT_MERGE] = tell_merge,
    [EVENT_ENTER] = tell_enter,     [EVENT_LEAVE] = tell_leave,
    [EVENT_REPLACE] = tell_replace, [EVENT_NEED] = tell_need,
    [EVENT_SEARCH] = tell_search,   [EVENT_PROBE] = tell_probe,
    [EVENT_FOUND] = tell_found,     [EVENT_REPEAT] = tell_repeat,
    [EVENT_WHOLE] = tell_whole,     [EVENT_NEIGHBOURS] = tell_neighbours,
    [EVENT_BUDDY] = tell_buddy,     [EVENT_WALK_LEFT] = tell_walk_left,
    [EVENT_SWEEP] = tell_sweep,     [EVENT_NO_ROOM] = tell_no_room,
    [EVENT_GATHER] = tell_gather,   [EVENT_COPY] = tell_copy,
    [EVENT_LINK] = tell_link,       [EVENT_SORT] = tell_sort,
    [EVENT_SLIDE] = tell_slide,
};

static Address focus_of(const Event *event)
{
    switch (event->kind) {
    case EVENT_NEED:
    case EVENT_REPEAT:
    case EVENT_SWEEP:
    case EVENT_SORT:
    case EVENT_NO_ROOM:
        return NO_BLOCK;
    case EVENT_NEIGHBOURS:
        return event->value;
    case EVENT_BUDDY:
        return event->other.address;
    case EVENT_LINK:
        return event->value == LINK_HEAD ? event->other.address : event->block.address;
    default:
        return event->block.address;
    }
}

static bool is_worth_telling(const Scene *scene, EventKind kind)
{
    if (scene->trace->requests.items[scene->stats.requests - 1].kind == REQUEST_COMPACT)
        return kind == EVENT_SLIDE;
    if (kind == EVENT_LINK)
        return !scene->traits.is_on_paper; /* there are none to see */
    return !changes_lists(kind) || scene->traits.has_links;
}

uint64_t narrate_builtin_decisions(Decisions *decisions, const Scene *scene)
{
    const EventLog *log = &scene->replay->log;
    for (size_t i = 0; i < log->entries.count; i++) {
        const LoggedEvent *logged = &log->entries.items[i];
        const EventKind kind = logged->event.kind;
        if (!is_worth_telling(scene, kind))
            continue;
        Decision decision = {.event = logged->number, .focus = focus_of(&logged->event)};
        TELLERS[kind](&(Telling){&decision.words, scene, builtin_heap(scene), logged,
                                 &logged->event, log->need});
        text_add(&decision.words, "\n");
        ARRAY_PUSH(*decisions, decision);
    }
    return log->left_out;
}
