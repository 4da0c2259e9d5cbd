/* Reports on the heap as a whole. */
#include "heapscope/words/report.h"

#include <inttypes.h>

#include "heapscope/base/arith.h"
#include "heapscope/design/layout.h"
#include "heapscope/design/presets.h"
#include "heapscope/scene/naming.h"

int report_address_width(const Scene *scene)
{
    return max_int(markup_width(settings_address(scene->settings, scene->stats.heap_size).text), 7);
}

void report_left_out(Text *text, uint64_t count, uint64_t most)
{
    if (count > most)
        text_addf(text, IN_DIM "... and %s more. export writes them all.\n",
                  number_grouped(count - most).text);
}

/* Columns of plain numbers, but on paper in the book's own K. */
static Label column_size(const Scene *scene, uint64_t bytes)
{
    return scene->traits.is_on_paper && bytes % 1024 == 0 ? number_size(bytes)
                                                          : number_digits(bytes);
}

void report_blocks(Text *text, const Scene *scene, uint64_t most)
{
    const int width = report_address_width(scene);
    text_addf(text, IN_BOLD "%-*s %11s  state  %-*s %11s  name\n", width, "address", "size", width,
              "payload", "requested");
    uint64_t count = 0;
    FOR_EACH_BLOCK (owned, scene) {
        if (count++ == most)
            break;
        const Block block = owned.block;
        text_addf(text, "%s%-*s %11s  %s",
                  scene_changed(scene, block.address, block_end(block)) ? IN_WARM : "", width,
                  scene_address(scene, block.address).text, column_size(scene, block.size).text,
                  scene_state_name(scene, block.state));
        if (block.state == BLOCK_USED)
            text_addf(text, "   %-*s %11s  %s", width,
                      scene_address(scene, scene_payload_of(scene, block.address)).text,
                      column_size(scene, scene_requested(scene, owned)).text,
                      scene_name(scene, owned).text);
        text_add(text, "\n");
    }
    report_left_out(text, scene->block_count, most);
}

static void add_list(Text *text, const Listing *listing, uint64_t most)
{
    const Scene *scene = listing->scene;
    /* Hexadecimal addresses are padded with zeros already. */
    const int width = scene->settings->radix == RADIX_DECIMAL ? report_address_width(scene) : 0;
    if (scene->traits.list_count > 1)
        text_addf(text, IN_BOLD "size %s" IN_PLAIN ", %s\n", listing->name.text,
                  number_of(listing->count, "block").text);
    for (uint64_t rank = 0; rank < listing->count && rank < most; rank++) {
        const Block block = listing_at(listing, rank);
        text_addf(text, "%s%-*s %11s%s\n",
                  !scene->traits.has_links ? "  "
                  : rank                   ? "     → "
                                           : "head → ",
                  width, scene_address(scene, block.address).text,
                  scene_exact_bytes(scene, block.size).text,
                  listing->rover == block.address ? IN_WARM "  rover" : "");
    }
    report_left_out(text, listing->count, most);
    if (scene->traits.has_links)
        text_addf(text, "%s → %s\n", listing->count ? "    " : "head",
                  listing_ending(listing).text);
}

void report_lists(Text *text, const Scene *scene, uint64_t most)
{
    Address rover = NO_BLOCK;
    const size_t length_before = text->length;
    if (!scene->traits.has_links)
        text_addf(text, "%s The free blocks, in address order:\n",
                  scene->traits.is_students ? "No links were found."
                                            : "An implicit list has no links.");
    for (unsigned list = 0; list < scene->traits.list_count; list++) {
        Listing listing = listing_open(scene, list);
        if (listing.count || listing.ending != ENDS_IN_NULL || scene->traits.list_count == 1)
            add_list(text, &listing, most);
        rover = listing.rover;
        listing_close(&listing);
    }
    if (!scene->traits.has_links && rover != NO_BLOCK)
        text_addf(text, "The rover is at %s.\n", scene_address(scene, rover).text);
    if (text->length == length_before)
        text_add(text, "Every list is empty.\n");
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
            if (!scene_knows(&scenes->each[i], statistic))
                text_addf(text, " %10s", "-");
            else if (statistic->kind == STATISTIC_RATIO)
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

void report_damage(Text *text, const Scene *scene)
{
    const size_t count = scene->damage.count;
    for (size_t i = 0; i < count && i < MOST_DAMAGE_TOLD; i++)
        text_addf(text, IN_ALERT "!  " IN_PLAIN "%s\n", text_string(&scene->damage.items[i].words));
    if (count > MOST_DAMAGE_TOLD)
        text_addf(text, "... and %s more\n", number_grouped(count - MOST_DAMAGE_TOLD).text);
}
