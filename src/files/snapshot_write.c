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
    json_put(block, "address", json_integer(owned.block.address));
    json_put(block, "size", json_integer(owned.block.size));
    json_put(block, "state", cJSON_CreateStringReference(block_state_name(owned.block.state)));
    if (owned.block.state == BLOCK_USED) {
        json_put(block, "name", cJSON_CreateString(scene_name(scene, owned).text));
        json_put(block, "payload_address",
                 json_integer(scene_payload_of(scene, owned.block.address)));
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

static Label number_or_null(uint64_t number, uint64_t none)
{
    return number == none ? (Label){"null"} : number_digits(number);
}

static void write_list(FILE *stream, const Scene *scene, unsigned list)
{
    Listing listing = listing_open(scene, list);
    fprintf(stream, "{\"min_size\":%" PRIu64 ",\"max_size\":%s,\"blocks\":[", listing.smallest,
            number_or_null(listing.largest, UINT64_MAX).text);
    for (uint64_t rank = 0; rank < listing.count; rank++)
        fprintf(stream, "%s%" PRIu64, rank ? "," : "", listing_at(&listing, rank).address);
    fprintf(stream, "],\"rover\":%s}", number_or_null(listing.rover, NO_BLOCK).text);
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

static void write_heap(FILE *stream, const Scene *scene)
{
    fputs("\n  \"settings\": ", stream);
    json_print(stream, json_settings(scene->settings));
    fputs(",\n  \"stats\": ", stream);
    json_print(stream, json_stats(&scene->stats));
    write_blocks(stream, scene);
    write_lists(stream, scene);
}

void snapshot_write(FILE *stream, const Scenes *scenes, bool with_history)
{
    const Scene *scene = scenes->each;
    fprintf(stream, "{\n  \"format\": \"%s\",\n  \"version\": %d,\n  \"position\": %" PRIu64 ",",
            SNAPSHOT_FORMAT, SNAPSHOT_VERSION, scene->stats.requests);
    write_heap(stream, scene);
    if (scenes->count == 2) {
        fputs(",\n  \"versus\": {", stream);
        write_heap(stream, &scenes->each[1]);
        fputs("\n  }", stream);
    }
    if (with_history)
        write_history(stream, scene);
    fputs("\n}\n", stream);
}
