#include <inttypes.h>

#include "heapscope/alloc/tags.h"
#include "heapscope/files/snapshot.h"
#include "heapscope/scene/listing.h"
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
                 json_integer(payload_of(scene->heap, owned.block.address)));
        json_put(block, "requested", json_integer(scene_requested(scene, owned)));
    }
    return block;
}

static void write_blocks(FILE *stream, const Scene *scene)
{
    fputs(",\n  \"blocks\": [", stream);
    uint64_t count = 0;
    BlockWalk walk = block_walk_from(scene->block_table, 0);
    for (OwnedBlock owned; !ferror(stream) && block_walk_next(&walk, &owned); count++) {
        start_element(stream, count);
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
    const Heap *heap = scene->heap;
    fprintf(stream, "{\"min_size\":%" PRIu64 ",\"max_size\":%s,\"blocks\":[",
            layout_smallest_in(&heap->layout, &heap->settings, list),
            number_or_null(heap->layout.largest_in[list], UNBOUNDED).text);
    Listing listing = listing_open(scene, list);
    for (uint64_t rank = 0; rank < listing.count; rank++)
        fprintf(stream, "%s%" PRIu64, rank ? "," : "", listing_at(&listing, rank).address);
    listing_close(&listing);
    fprintf(stream, "],\"rover\":%s}", number_or_null(heap->lists[list].rover, NO_BLOCK).text);
}

static void write_lists(FILE *stream, const Scene *scene)
{
    const unsigned count = heap_has_links(scene->heap) ? scene->heap->layout.list_count : 0;
    fputs(",\n  \"free_lists\": [", stream);
    for (unsigned list = 0; list < count; list++) {
        start_element(stream, list);
        write_list(stream, scene, list);
    }
    end_array(stream, count);
}

static void write_history(FILE *stream, const Scene *scene)
{
    const uint64_t count = machine_position(scene->machine);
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

void snapshot_write(FILE *stream, const Scene *scene, bool with_history)
{
    fprintf(stream,
            "{\n  \"format\": \"%s\",\n  \"version\": %d,\n  \"position\": %" PRIu64
            ",\n  \"settings\": ",
            SNAPSHOT_FORMAT, SNAPSHOT_VERSION, machine_position(scene->machine));
    json_print(stream, json_settings(&scene->heap->settings));
    fputs(",\n  \"stats\": ", stream);
    json_print(stream, json_stats(&scene->stats));
    write_blocks(stream, scene);
    write_lists(stream, scene);
    if (with_history)
        write_history(stream, scene);
    fputs("\n}\n", stream);
}
