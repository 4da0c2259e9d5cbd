/* The sentence or two under the map. */
#include <inttypes.h>

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"
#include "heapscope/trace/writer.h"
#include "phrases.h"

/* The events of one part of a request: realloc may hold a malloc, and then a free. */
typedef struct {
    const LoggedEvent *first, *end;
} Passage;

static const LoggedEvent *find(Passage passage, EventKind kind)
{
    while (passage.first < passage.end && passage.first->event.kind != kind)
        passage.first++;
    return passage.first;
}

static const Event *first_of(Passage passage, EventKind kind)
{
    const LoggedEvent *logged = find(passage, kind);
    return logged < passage.end ? &logged->event : NULL;
}

static const Event *last_of(Passage passage, EventKind kind)
{
    while (passage.end > passage.first)
        if ((--passage.end)->event.kind == kind)
            return &passage.end->event;
    return NULL;
}

static uint64_t count_of(Passage passage, EventKind kind)
{
    uint64_t count = 0;
    for (; passage.first < passage.end; passage.first++)
        count += passage.first->event.kind == kind;
    return count;
}

static Passage from(Passage passage, EventKind kind)
{
    return (Passage){find(passage, kind), passage.end};
}

static Passage up_to(Passage passage, EventKind kind)
{
    return (Passage){passage.first, find(passage, kind)};
}

/* Ends a sentence on how a block was chosen. */
static void tell_placing(Text *text, const Scene *scene, Passage passage)
{
    const Event *split = last_of(passage, EVENT_SPLIT), *whole = last_of(passage, EVENT_WHOLE);
    if (split && split->other.state == BLOCK_LOST)
        text_addf(text, " and " IN_ALERT "lost" IN_PLAIN " the %s left over.",
                  scene_bytes(scene, split->other.size).text);
    else if (split && builtin_heap(scene)->settings.list == LIST_BUDDY)
        text_addf(text, " and halved it %s.",
                  count_of(passage, EVENT_SPLIT) == 1
                      ? "once"
                      : number_of(count_of(passage, EVENT_SPLIT), "time").text);
    else if (split)
        text_addf(text, " and split off %s.",
                  scene_bytes(scene,
                              (split->other.state == BLOCK_USED ? split->block : split->other).size)
                      .text);
    else if (whole && whole->block.size > whole->value)
        text_addf(text, " and kept it whole: the %s over are %s.",
                  scene_bytes(scene, whole->block.size - whole->value).text,
                  whole->block.size - whole->value < builtin_heap(scene)->layout.min_block
                      ? "too few for a block"
                      : "too few for split-below");
    else
        text_add(text, ": an exact fit.");
}

static void tell_growth(Text *text, const Scene *scene, Passage passage)
{
    const Passage growth = from(passage, EVENT_GROW);
    const uint64_t grown =
        block_end(last_of(growth, EVENT_GROW)->block) - growth.first->event.block.address;
    text_addf(text, "the heap grew by %s", scene_bytes(scene, grown).text);
    const uint64_t doublings = count_of(growth, EVENT_GROW);
    if (doublings > 1) {
        text_addf(text, ", doubling %s. It took the last and largest part",
                  number_of(doublings, "time").text);
        tell_placing(text, scene, growth);
        return;
    }
    if (first_of(growth, EVENT_MERGE))
        text_add(text, ", which merged with the free block at its end");
    if (builtin_heap(scene)->settings.grow == GROW_EXACT && !first_of(growth, EVENT_SPLIT)) {
        text_add(text, ".");
        return;
    }
    text_add(text, ". It took that");
    tell_placing(text, scene, growth);
}

static void tell_failure(Text *text, const Scene *scene)
{
    const Stats *stats = &scene->stats;
    if (builtin_heap(scene)->settings.grow == GROW_FIXED)
        text_add(text, "with a fixed heap ");
    else
        text_addf(text, "with the heap limited to %s ",
                  scene_bytes(scene, builtin_heap(scene)->layout.limit).text);
    text_addf(text, IN_ALERT "the request failed" IN_PLAIN ": %s are free, the largest %s %s.",
              scene_bytes(scene, stats->free_bytes).text,
              scene->traits.is_on_paper ? "hole" : "block",
              scene_bytes(scene, stats->largest_free).text);
}

static void tell_allocation(Text *text, const Scene *scene, Passage passage)
{
    const Event *found = first_of(passage, EVENT_FOUND), *repeat = first_of(passage, EVENT_REPEAT);
    if (found && found->block.size) {
        text_addf(text, " %s took %s%s after %s", fit_name(builtin_heap(scene)),
                  scene->traits.is_on_paper ? "the hole of " : "",
                  block_label(scene, found->block).text, number_of(found->value, "probe").text);
        tell_placing(text, scene, passage);
        return;
    }
    if (found)
        text_addf(text, " No %s fits (%s)", scene->traits.is_on_paper ? "hole" : "free block",
                  number_of(found->value, "probe").text);
    else if (repeat)
        text_addf(text, " It is number %" PRIu64 " in a row of that size and skips the search",
                  repeat->value);
    const Passage sweep = up_to(from(passage, EVENT_SWEEP), EVENT_GROW);
    const bool grew = first_of(passage, EVENT_GROW) != NULL;
    if (first_of(sweep, EVENT_MERGE) && !grew && !scene->outcome.failed) {
        text_add(text, ", so all free neighbours were merged. It took the first run that fits");
        tell_placing(text, scene, sweep);
        return;
    }
    text_add(text, first_of(sweep, EVENT_MERGE) ? ", even with all free neighbours merged" : "");
    text_add(text, grew ? ", so " : ", and ");
    if (grew)
        tell_growth(text, scene, passage);
    else
        tell_failure(text, scene);
}

static void tell_neighbours(Text *text, const Scene *scene, Passage passage,
                            const Event *neighbours)
{
    static const char *const cases[] = {"Neither neighbour is free", "The right neighbour is free",
                                        "The left neighbour is free", "Both neighbours are free"};
    const Event *merged = last_of(passage, EVENT_MERGE);
    if (builtin_heap(scene)->settings.coalesce == COALESCE_RIGHT)
        text_addf(text, " The right neighbour is %s",
                  merged ? "free" : "not free, and the left is never tried");
    else
        text_addf(text, " %s (case %d)", cases[coalescing_case(neighbours) - 1],
                  coalescing_case(neighbours));
    if (merged)
        text_addf(text, ", so they merged into %s", block_label(scene, merged->block).text);
    text_add(text, first_of(passage, EVENT_WALK_LEFT)
                       ? "; with no footers, finding the left one took a walk from the first block."
                       : ".");
}

static void tell_listed_merges(Text *text, const Scene *scene, Passage passage)
{
    const Event *merged = last_of(passage, EVENT_MERGE);
    if (merged)
        text_addf(text,
                  " Blocks that follow one another on the list and in memory merged, last into %s.",
                  block_label(scene, merged->block).text);
    else
        text_add(
            text,
            " No two blocks follow one another both on the list and in memory, so none merged.");
}

static void tell_coalescing(Text *text, const Scene *scene, Passage passage)
{
    const Settings *settings = &builtin_heap(scene)->settings;
    const Event *neighbours = first_of(passage, EVENT_NEIGHBOURS),
                *merged = last_of(passage, EVENT_MERGE);
    if (settings->coalesce == COALESCE_NONE || settings->coalesce == COALESCE_DEFERRED)
        text_add(text, settings->coalesce == COALESCE_NONE
                           ? " This design never merges."
                           : " Merging waits until a search fails.");
    else if (settings->coalesce == COALESCE_LISTED && !neighbours && settings->list != LIST_BUDDY)
        tell_listed_merges(text, scene, passage);
    else if (neighbours)
        tell_neighbours(text, scene, passage, neighbours);
    else if (merged)
        text_addf(text, " It merged with its buddy, %s in all, into %s.",
                  number_of(count_of(passage, EVENT_MERGE), "time").text,
                  block_label(scene, merged->block).text);
    else
        text_add(text, first_of(passage, EVENT_BUDDY) || settings->coalesce != COALESCE_RIGHT
                           ? " It has no free buddy to merge with."
                           : " It has no buddy to its right, and the left is never tried.");

    const Event *entry = settings->coalesce == COALESCE_LISTED ? first_of(passage, EVENT_ENTER)
                                                               : last_of(passage, EVENT_ENTER);
    if (first_of(passage, EVENT_SORT))
        text_add(text, " Its list is sorted by size.");
    else if (entry && entry->value == 0 && scene->traits.is_on_paper &&
             settings->order == ORDER_ADDRESS)
        return;
    else if (entry && heap_has_links(builtin_heap(scene)) && entry->value)
        text_addf(text, " It joined its list behind %s.", number_of(entry->value, "block").text);
    else if (entry && heap_has_links(builtin_heap(scene)))
        text_addf(text, " It went to the %s of its list.",
                  settings->order == ORDER_FIFO ? "back" : "front");
}

/* By the time of a second free, the memory may have been handed to someone else. */
static void tell_victim(Text *text, const Scene *scene, Address payload)
{
    const Problems *problems = replay_problems(scene->replay);
    for (size_t i = 0; i < problems->count; i++) {
        const Problem *problem = &problems->items[i];
        if (problem->kind == PROBLEM_POINTER_FREED &&
            payload_of(builtin_heap(scene), problem->block) == payload)
            text_addf(text, " That block is %s's now, and still in use.",
                      names_label(&scene->trace->names, (NameId)problem->found).text);
    }
}

static void tell_free(Text *text, const Scene *scene, Request request, Passage passage)
{
    const PointerState state = scene->outcome.passed.state;
    const Event *mark = first_of(passage, EVENT_MARK);
    if (!mark && state == POINTER_LIVE) {
        text_add(text, " is passed a pointer that malloc did not return, and is ignored.");
        return;
    }
    if (!mark) {
        text_add(text, state == POINTER_DANGLING ? " is a " IN_ALERT "double free" IN_PLAIN
                                                   ", and is ignored."
                                                 : " does nothing: the pointer is NULL.");
        return;
    }
    const bool again = state == POINTER_DANGLING && request.kind == REQUEST_FORCE_FREE;
    text_addf(text, " frees %s%s.", block_label(scene, mark->block).text,
              again ? IN_ALERT " a second time" IN_PLAIN : "");
    if (again)
        tell_victim(text, scene, scene->outcome.passed.address);
    tell_coalescing(text, scene, passage);
    if (scene->traits.header && !scene->has_rival) /* two narrations leave no room for it */
        text_addf(text, " The pointer was %s, just past the header.",
                  scene_address(scene, scene_payload_of(scene, mark->block.address)).text);
}

static void tell_resizing(Text *text, const Scene *scene, Passage passage, const Event *gather)
{
    const Event *copy = first_of(passage, EVENT_COPY), *split = first_of(passage, EVENT_SPLIT);
    const uint64_t gained = gather->other.size - gather->block.size;
    if (copy)
        text_addf(text, " It took in %s of free neighbours, slid left with a copy of %s",
                  scene_bytes(scene, gained).text, scene_bytes(scene, copy->value).text);
    else if (gather->block.size < gather->value)
        text_addf(text, " It grew in place, with no copy: it took in the %s free to its right",
                  scene_bytes(scene, gained).text);
    else
        text_addf(text, " Its block of %s is large enough, so it stays",
                  scene_bytes(scene, gather->block.size).text);
    const uint64_t size = scene_block_at(scene, gather->other.address).block.size;
    const uint64_t given_back = minus_or_zero(
        gather->block.size < gather->value ? gather->other.size : gather->block.size, size);
    if (split && given_back)
        text_addf(text, " and %s %s", split->other.state == BLOCK_LOST ? "lost" : "gave back",
                  scene_bytes(scene, given_back).text);
    else if (gather->block.size >= gather->value && size > gather->block.size)
        text_addf(text,
                  "; it took in the free space to its right, and was not worth splitting again, so "
                  "it is now %s",
                  scene_bytes(scene, size).text);
    text_add(text, ".");
}

static void tell_realloc(Text *text, const Scene *scene, Passage passage)
{
    const Event *gather = first_of(passage, EVENT_GATHER), *copy = first_of(passage, EVENT_COPY);
    if (gather && gather->other.size >= gather->value) {
        tell_resizing(text, scene, passage, gather);
        return;
    }
    if (gather)
        text_addf(text, " In place it could have only %s, so it must move.",
                  scene_bytes(scene, gather->other.size).text);
    else
        text_add(text, " This realloc always moves.");
    tell_allocation(text, scene, up_to(passage, EVENT_COPY));
    if (copy)
        text_addf(text, " It copied %s and freed the old block.",
                  scene_bytes(scene, copy->value).text);
    else
        text_add(text, " The old block is untouched.");
}

static void tell_request_for_memory(Text *text, const Scene *scene, Request request,
                                    Passage passage)
{
    const Outcome *outcome = &scene->outcome;
    const Event *need = first_of(passage, EVENT_NEED);
    if (!need) {
        text_add(text, " returns NULL: no bytes were asked for.");
        return;
    }
    if (trace_detail(scene->trace, request).statement)
        text_addf(text, " asks for %s%s", scene_bytes(scene, request.size).text,
                  outcome->failed ? ", and" : " and");
    if (outcome->failed)
        text_addf(text, " needs %s.",
                  scene_bytes(scene, max_u64(need->block.size, request.size)).text);
    else
        text_addf(text, " returns " IN_BOLD "%s" IN_PLAIN ". It needs %s.",
                  scene_address(scene, outcome->returned).text,
                  scene_bytes(scene, need->block.size).text);
    if (request.kind == REQUEST_REALLOC && outcome->passed.state == POINTER_LIVE && !outcome->inset)
        tell_realloc(text, scene, passage);
    else
        tell_allocation(text, scene, passage);
}

static uint64_t wall_bytes_moved(const Scene *scene)
{
    uint64_t bytes = 0;
    if (!scene->traits.is_on_paper || !scene->trace->start.blocks.count || scene->stats.lost)
        return 0;
    FOR_EACH_BLOCK (owned, scene)
        if (scene_is_wall(scene, owned) &&
            scene_changed(scene, owned.block.address, block_end(owned.block)))
            bytes += minus_or_zero(owned.block.size, scene->traits.used_tags);
    return bytes;
}

static void tell_compaction(Text *text, const Scene *scene)
{
    const Stats *stats = &scene->stats;
    if (scene->outcome.failed) {
        text_add(text, scene->settings->list == LIST_BUDDY
                           ? " fails: a buddy cannot leave the place that its size gives it."
                           : " fails: the heap's tags or links cannot be trusted.");
        return;
    }
    text_addf(text, " moved " IN_BOLD "%s" IN_PLAIN, scene_bytes(scene, scene->outcome.moved).text);
    const uint64_t walls = wall_bytes_moved(scene);
    if (walls)
        text_addf(text, " (%s of it walls)", scene_bytes(scene, walls).text);
    if (stats->free_blocks == 1)
        text_addf(text, ", and left one hole of %s", scene_bytes(scene, stats->free_bytes).text);
    text_add(text, ". C's malloc can never do this: it cannot find the program's pointers, and "
                   "they would still lead to the old places.");
}

void narrate_builtin_request(Text *text, const Scene *scene, Request request)
{
    const EventLog *log = &scene->replay->log;
    const LoggedEvent *first = log->entries.items;
    const Passage all = {first, log->entries.count ? first + log->entries.count : first};
    const bool frees_by_realloc = request.kind == REQUEST_REALLOC && request.size == 0 &&
                                  scene->outcome.passed.state == POINTER_LIVE;
    if (request.kind == REQUEST_COMPACT)
        tell_compaction(text, scene);
    else if (request.kind == REQUEST_FREE || request.kind == REQUEST_FORCE_FREE || frees_by_realloc)
        tell_free(text, scene, request, all);
    else
        tell_request_for_memory(text, scene, request, all);
}
