/* Reports on the heap as a whole. */
#include "heapscope/words/report.h"

#include <inttypes.h>

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"
#include "heapscope/design/layout.h"
#include "heapscope/design/presets.h"
#include "heapscope/scene/listing.h"
#include "heapscope/trace/writer.h"

static int address_width(const Scene *scene)
{
    return max_int(markup_width(number_address(scene->heap->memory.end).text), 7);
}

static void add_left_out(Text *text, uint64_t count, uint64_t most)
{
    if (count > most)
        text_addf(text, IN_DIM "... and %s more. export writes them all.\n",
                  number_grouped(count - most).text);
}

void report_blocks(Text *text, const Scene *scene, uint64_t most)
{
    const int width = address_width(scene);
    text_addf(text, IN_BOLD "%-*s %11s  state  %-*s %11s  name\n", width, "address", "size", width,
              "payload", "requested");
    BlockWalk walk = block_walk_from(scene->block_table, 0);
    OwnedBlock owned;
    for (uint64_t count = 0; count < most && block_walk_next(&walk, &owned); count++) {
        const Block block = owned.block;
        text_addf(text, "%s%-*s %11" PRIu64 "  %s",
                  scene_changed(scene, block.address, block_end(block)) ? IN_WARM : "", width,
                  number_address(block.address).text, block.size, block_state_name(block.state));
        if (block.state == BLOCK_USED)
            text_addf(text, "   %-*s %11" PRIu64 "  %s", width,
                      number_address(payload_of(scene->heap, block.address)).text,
                      scene_requested(scene, owned), scene_name(scene, owned).text);
        text_add(text, "\n");
    }
    add_left_out(text, scene->block_table->tree.all.count, most);
}

static void add_list(Text *text, const Listing *listing, uint64_t most)
{
    const Heap *heap = listing->scene->heap;
    if (heap->layout.list_count > 1)
        text_addf(text, IN_BOLD "size %s" IN_PLAIN ", %s\n",
                  listing_class_name(heap, listing->list).text,
                  number_of(listing->count, "block").text);
    for (uint64_t rank = 0; rank < listing->count && rank < most; rank++) {
        const Block block = listing_at(listing, rank);
        text_addf(text, "%s%s %9" PRIu64 " B%s\n",
                  !heap_has_links(heap) ? "  "
                  : rank                ? "     → "
                                        : "head → ",
                  number_address(block.address).text, block.size,
                  heap->lists[listing->list].rover == block.address ? IN_WARM "  rover" : "");
    }
    add_left_out(text, listing->count, most);
    if (heap_has_links(heap))
        text_addf(text, "%s → %s\n", listing->count ? "    " : "head",
                  listing_ending(listing).text);
}

void report_lists(Text *text, const Scene *scene, uint64_t most)
{
    const Heap *heap = scene->heap;
    const size_t length_before = text->length;
    if (!heap_has_links(heap))
        text_add(text, "An implicit list has no links. The free blocks, in address order:\n");
    for (unsigned list = 0; list < heap->layout.list_count; list++) {
        Listing listing = listing_open(scene, list);
        if (listing.count || listing.ending != ENDS_IN_NULL || heap->layout.list_count == 1)
            add_list(text, &listing, most);
        listing_close(&listing);
    }
    if (!heap_has_links(heap) && heap->lists[0].rover != NO_BLOCK)
        text_addf(text, "The rover is at %s.\n", number_address(heap->lists[0].rover).text);
    if (text->length == length_before)
        text_add(text, "Every list is empty.\n");
}

void report_leaks(Text *text, const Scene *scene, uint64_t most)
{
    const Stats *stats = &scene->stats;
    if (stats->used_blocks == 0) {
        text_add(text, "No block is live, so nothing would leak.\n");
        return;
    }
    text_addf(text, "If the program ended here it would leak %s in %s:\n",
              number_bytes(stats->payload).text, number_of(stats->used_blocks, "block").text);
    BlockWalk walk = block_walk_from(scene->block_table, 0);
    uint64_t count = 0;
    for (OwnedBlock owned; count < most && block_walk_next(&walk, &owned);) {
        if (owned.owner == NO_OWNER)
            continue;
        count++;
        text_addf(text, "  %-*s %9" PRIu64 " B  request %" PRIu32 ": ", address_width(scene),
                  number_address(owned.block.address).text, scene_requested(scene, owned),
                  owned.owner + 1);
        trace_add_call(text, scene->trace, scene->trace->requests.items[owned.owner]);
        text_add(text, scene_is_unreachable(scene, owned) ? IN_ALERT
                           "  (no pointer to it is left)\n"
                                                          : "\n");
    }
    add_left_out(text, stats->used_blocks, most);
    if (scene->damage.count)
        text_add(text, "The heap is damaged: a pointer that has no block to itself is in the "
                       "total, but not in the list.\n");
}

Label statistic_brief(const Statistic *statistic, const Stats *stats)
{
    if (statistic->kind == STATISTIC_RATIO)
        return number_percent(statistic_value(statistic, stats));
    const uint64_t value = statistic_integer(statistic, stats);
    return statistic->kind == STATISTIC_BYTES ? number_bytes(value) : number_brief(value);
}

void report_stats(Text *text, const Scenes *scenes)
{
    if (scenes->count == 2)
        text_addf(text, IN_BOLD "%-22s %10s %10s\n", "", "A", "B");
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++) {
        text_addf(text, "%-22s" IN_BOLD, statistic->name);
        for (size_t i = 0; i < scenes->count; i++) {
            const Stats *stats = &scenes->each[i].stats;
            if (statistic->kind == STATISTIC_RATIO)
                text_addf(text, " %10s", statistic_brief(statistic, stats).text);
            else
                text_addf(text, " %10" PRIu64, statistic_integer(statistic, stats));
        }
        text_addf(text, "%s%s\n", scenes->count == 1 ? IN_DIM "  " : "",
                  scenes->count == 1 ? statistic->meaning : "");
    }
}

void report_settings(Text *text, const Settings *settings)
{
    const Settings effective = layout_effective_settings(settings);
    text_add(text, "Preset " IN_BOLD);
    settings_add_recipe(text, settings);
    text_add(text, "\n");
    for (const Setting *setting = SETTINGS; setting->name; setting++) {
        Text value = {0};
        setting_add_value(&value, setting, &effective);
        text_addf(text, "%-12s" IN_BOLD "%-10s" IN_DIM "  %s\n", setting->name, text_string(&value),
                  setting->meaning);
        text_free(&value);
    }
}

MapPlan report_plan_map(const Scenes *scenes, MapView *view, int width)
{
    enum { HEIGHT = 12 };
    return map_plan(view, scenes->each, scenes->count, width - 2, HEIGHT);
}

void report_map(Text *text, const Scenes *scenes, MapView *view, const char *rival_name, int width)
{
    const MapPlan plan = report_plan_map(scenes, view, width);
    for (size_t i = 0; i < scenes->count; i++) {
        Text hidden = {0};
        map_add_hidden(&hidden, &scenes->each[i], &plan);
        text_addf(text, IN_BOLD "%s%s" IN_PLAIN "  ",
                  scenes->count == 1 ? "Heap"
                  : i                ? "B: "
                                     : "A",
                  i ? rival_name : "");
        map_add_caption(text, &scenes->each[i], &plan);
        text_addf(text, "%s%s\n", hidden.length ? " · " : "", text_string(&hidden));
        text_free(&hidden);

        Grid grid = grid_new(width - 2, plan.height);
        map_draw(grid_pane(&grid), &scenes->each[i], &plan);
        grid_add_markup(text, &grid);
        grid_free(&grid);
    }
    Grid legend = grid_new(width, 1);
    map_draw_legend(grid_pane(&legend), scenes->each, &plan);
    grid_add_markup(text, &legend);
    grid_free(&legend);
}

void report_chart(Text *text, const Scene *scene, int width, int height)
{
    const int histogram_height = clamp_int(height / 3, 3, 12),
              chart_height = clamp_int(height - histogram_height - 2, 5, 17);
    Grid grid = grid_new(width, chart_height + histogram_height + 2);
    const Pane pane = grid_pane(&grid);
    pane_text(pane, 0, 0, STYLE_BOLD,
              "Payload, heap size and external fragmentation (0 to 100%) over the trace");
    chart_draw(pane_part(pane, 0, 1, width, chart_height), scene);
    pane_text(pane, 0, chart_height + 1, STYLE_BOLD, "Free block sizes now");
    histogram_draw(pane_part(pane, 0, chart_height + 2, min_int(width, 60), histogram_height),
                   scene);
    grid_add_markup(text, &grid);
    grid_free(&grid);
}
