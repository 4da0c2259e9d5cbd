#include <inttypes.h>

#include "heapscope/files/snapshot.h"
#include "heapscope/scene/naming.h"
#include "heapscope/trace/writer.h"
#include "json.h"

/* Arrays have an element a line, which suits diff and grep as well as parsers. */
static void start_element(FILE *stream, uint64_t number)
{
    fputs(number ? ",\n    " : "\n    ", stream);
}

static void end_array(FILE *stream, uint64_t count)
{
    fputs(count ? "\n  ]" : "]", stream);
}

static cJSON *json_block(const Scene *scene, OwnedBlock owned)
{
    cJSON *block = json_object();
    json_put(block, "address", json_integer(scene->settings->base + owned.block.address));
    json_put(block, "size", json_integer(owned.block.size));
    json_put(block, "state", cJSON_CreateStringReference(block_state_name(owned.block.state)));
    if (owned.block.state == BLOCK_USED) {
        json_put(block, "name", cJSON_CreateString(scene_name(scene, owned).text));
        json_put(
            block, "payload_address",
            json_integer(scene->settings->base + scene_payload_of(scene, owned.block.address)));
        json_put(block, "requested", json_integer(scene_requested(scene, owned)));
    }
    return block;
}

static void write_blocks(FILE *stream, const Scene *scene)
{
    fputs(",\n  \"blocks\": [", stream);
    uint64_t count = 0;
    FOR_EACH_BLOCK (owned, scene) {
        if (ferror(stream))
            break;
        start_element(stream, count++);
        json_print(stream, json_block(scene, owned));
    }
    end_array(stream, count);
}

static Label number_or_null(uint64_t number, uint64_t base)
{
    return number == UINT64_MAX ? (Label){"null"} : number_digits(base + number);
}

static void write_list(FILE *stream, const Scene *scene, unsigned list)
{
    Listing listing = listing_open(scene, list);
    fprintf(stream, "{\"min_size\":%" PRIu64 ",\"max_size\":%s,\"blocks\":[", listing.smallest,
            number_or_null(listing.largest, 0).text);
    for (uint64_t rank = 0; rank < listing.count; rank++)
        fprintf(stream, "%s%" PRIu64, rank ? "," : "",
                scene->settings->base + listing_at(&listing, rank).address);
    fprintf(stream, "],\"rover\":%s}", number_or_null(listing.rover, scene->settings->base).text);
    listing_close(&listing);
}

static void write_lists(FILE *stream, const Scene *scene)
{
    const unsigned count = scene->traits.has_links ? scene->traits.list_count : 0;
    fputs(",\n  \"free_lists\": [", stream);
    for (unsigned list = 0; list < count; list++) {
        start_element(stream, list);
        write_list(stream, scene, list);
    }
    end_array(stream, count);
}

static void write_history(FILE *stream, const Scene *scene)
{
    const uint64_t count = scene->stats.requests;
    Text line = {0};
    fputs(",\n  \"history\": [", stream);
    for (uint64_t i = 0; i < count && !ferror(stream); i++) {
        text_clear(&line);
        trace_add_line(&line, scene->trace, scene->trace->requests.items[i]);
        start_element(stream, i);
        json_print(stream, cJSON_CreateStringReference(text_string(&line)));
    }
    end_array(stream, count);
    text_free(&line);
}

static void write_start(FILE *stream, const Trace *trace)
{
    Text line = {0};
    start_add_line(&line, &trace->start, &trace->names);
    if (line.length) {
        fputs(",\n  \"start\": ", stream);
        json_print(stream, json_string(text_string(&line)));
    }
    text_free(&line);
}

static bool has_later_settings(const Settings *settings)
{
    const Settings usual = settings_default();
    bool differs = order_is_resorted(settings->order) || settings->coalesce == COALESCE_LISTED;
    for (const Setting *setting = SETTINGS + ORIGINAL_SETTINGS; setting->name; setting++)
        differs |= setting_differs(setting, settings, &usual);
    return differs;
}

/* The oldest version that holds it all, so that as many heapscopes as can will open it. */
static int version_for(const Scene *scene)
{
    const Trace *trace = scene->trace;
    bool is_later = has_later_settings(scene->settings) || trace->start.blocks.count ||
                    sites_count(&trace->sites) || scene->traits.is_students;
    for (uint64_t i = 0; i < scene->stats.requests && !is_later; i++) {
        const Request request = trace->requests.items[i];
        const Detail detail = trace_detail(trace, request);
        is_later = request.kind > REQUEST_FORCE_FREE || detail.statement || detail.stores_pointer ||
                   detail.continues;
    }
    return is_later ? 2 : 1;
}

/* A student's allocator follows no setting but those that say how addresses are counted. */
static cJSON *settings_of(const Scene *scene)
{
    cJSON *all = json_settings(scene->settings);
    if (!scene->traits.is_students)
        return all;
    cJSON *followed = json_object();
    json_put(followed, "base", cJSON_DetachItemFromObject(all, "base"));
    json_put(followed, "radix", cJSON_DetachItemFromObject(all, "radix"));
    cJSON_Delete(all);
    return followed;
}

static cJSON *stats_known_of(const Scene *scene)
{
    cJSON *stats = json_stats(&scene->stats);
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++)
        if (!scene_knows(scene, statistic))
            cJSON_ReplaceItemInObjectCaseSensitive(stats, statistic->name, cJSON_CreateNull());
    return stats;
}

static void write_heap(FILE *stream, const Scene *scene)
{
    fputs("\n  \"settings\": ", stream);
    json_print(stream, settings_of(scene));
    if (scene->traits.is_students) {
        Text design = {0};
        scene_add_design(&design, scene);
        fputs(",\n  \"allocator\": ", stream);
        json_print(stream, json_string(text_string(&design)));
        text_free(&design);
    }
    fputs(",\n  \"stats\": ", stream);
    json_print(stream, stats_known_of(scene));
    write_blocks(stream, scene);
    write_lists(stream, scene);
}

void snapshot_write(FILE *stream, const Scenes *scenes, bool with_history)
{
    const Scene *scene = scenes->each;
    fprintf(stream, "{\n  \"format\": \"%s\",\n  \"version\": %d,\n  \"position\": %" PRIu64 ",",
            SNAPSHOT_FORMAT, version_for(scene), scene->stats.requests);
    write_heap(stream, scene);
    if (scenes->count == 2) {
        fputs(",\n  \"versus\": {", stream);
        write_heap(stream, &scenes->each[1]);
        fputs("\n  }", stream);
    }
    write_start(stream, scene->trace);
    if (with_history)
        write_history(stream, scene);
    fputs("\n}\n", stream);
}
