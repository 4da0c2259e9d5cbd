#include <inttypes.h>

#include "heapscope/base/arith.h"
#include "heapscope/design/layout.h"
#include "heapscope/files/snapshot.h"
#include "heapscope/trace/reader.h"
#include "json_scan.h"

#define LARGEST_FILE min_u64(UINT64_C(8) << 30, SIZE_MAX / 4)
#define LARGEST_EXACT_NUMBER 9007199254740992.0 /* 2^53 */

enum { ELEMENTS_BETWEEN_REPORTS = 4096 };

typedef struct {
    Scanner scanner;
    Snapshot *snapshot;
    Trace *history;
    const Progress *progress;
    bool is_ours, has_settings, has_position, has_blocks, has_history, stopped;
    uint64_t version;
    /* Reading goes on after a field that makes no sense, since the real cause, such as a newer
     * version, may come later in the file. */
    bool has_flaw;
    Error flaw;
} Reading;

static bool whole_number(const cJSON *value, const char *name, uint64_t *number, Error *error)
{
    const double real = cJSON_IsNumber(value) ? value->valuedouble : -1;
    if (!(real >= 0 && real <= LARGEST_EXACT_NUMBER) || real != (double)(uint64_t)real)
        return FAIL(error, "\"%s\" should be a whole number", name);
    *number = (uint64_t)real;
    return true;
}

static bool read_setting(const Setting *setting, const cJSON *value, Settings *settings,
                         Error *error)
{
    uint64_t number;
    if (cJSON_IsString(value))
        return setting_parse(setting, value->valuestring, settings, error);
    if (cJSON_IsBool(value))
        return setting_parse(setting, cJSON_IsTrue(value) ? "on" : "off", settings, error);
    return whole_number(value, setting->name, &number, error) &&
           setting_parse(setting, number_size(number).text, settings, error);
}

/* A snapshot holds min-block and heap-size as they worked out. Where the defaults would work out
 * the same, they come back, so that they go on following the other settings. */
static void restore_defaults(Settings *settings)
{
    const Settings usual = settings_default();
    if (settings_are_on_paper(settings)) {
        settings->footer = usual.footer;
        settings->sentinels = usual.sentinels;
    }
    Settings relaxed = *settings;
    relaxed.min_block = MIN_BLOCK_AUTO;
    relaxed.heap_size = usual.heap_size;
    const Settings effective = layout_effective_settings(&relaxed);
    if (effective.min_block == settings->min_block)
        settings->min_block = relaxed.min_block;
    if (effective.heap_size == settings->heap_size)
        settings->heap_size = relaxed.heap_size;
}

static bool read_settings(const cJSON *object, Settings *settings, Error *error)
{
    if (!cJSON_IsObject(object))
        return FAIL(error, "\"settings\" should be an object");
    for (const Setting *setting = SETTINGS; setting->name; setting++) {
        const cJSON *value = cJSON_GetObjectItemCaseSensitive(object, setting->name);
        if (value && !read_setting(setting, value, settings, error))
            return false;
    }
    if (!settings_check(settings, error))
        return false;
    restore_defaults(settings);
    return true;
}

static bool read_block(Reading *reading, const cJSON *object, Error *error)
{
    Block block;
    if (!whole_number(cJSON_GetObjectItemCaseSensitive(object, "address"), "address",
                      &block.address, error) ||
        !whole_number(cJSON_GetObjectItemCaseSensitive(object, "size"), "size", &block.size, error))
        return false;
    const char *state = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, "state"));
    block.state = BLOCK_FREE;
    while (!state || !string_equals(state, block_state_name(block.state)))
        if (block.state++ == BLOCK_LOST)
            return FAIL(error, "\"state\" should be used, free or lost");
    Snapshot *snapshot = reading->snapshot;
    if (!ARRAY_TRY_RESERVE(snapshot->blocks, snapshot->blocks.count + 1))
        return FAIL(error, "out of memory");
    snapshot->blocks.items[snapshot->blocks.count++] = block;
    return true;
}

static bool read_request(Reading *reading, const cJSON *line, Error *error)
{

    if (!cJSON_IsString(line))
        return FAIL(error, "it should be a string");
    return trace_append_line(reading->history, line->valuestring, error);
}

/* The opening bracket has been taken. Without `read_element`, the array is only skipped. */
static void read_array(Reading *reading, const char *name,
                       bool (*read_element)(Reading *, const cJSON *, Error *))
{
    Scanner *scanner = &reading->scanner;
    for (uint64_t i = 0; !reading->stopped && scan_has_more(scanner, ']', i); i++) {
        cJSON *element = scan_value(scanner);
        if (element && read_element && !reading->has_flaw &&
            !read_element(reading, element, &reading->flaw)) {
            error_prefix(&reading->flaw, "line %" PRIu64 ", %s[%" PRIu64 "]: ", scan_line(scanner),
                         name, i);
            reading->has_flaw = true;
        }
        cJSON_Delete(element);
        if (i % ELEMENTS_BETWEEN_REPORTS == 0)
            reading->stopped = !progress_report(reading->progress, "Reading",
                                                (uint64_t)(scanner->at - scanner->start),
                                                (uint64_t)(scanner->end - scanner->start));
    }
}

static bool read_small_field(Reading *reading, const char *name, const cJSON *value, Error *error)
{
    if (string_equals(name, "format")) {
        reading->is_ours =
            cJSON_IsString(value) && string_equals(value->valuestring, SNAPSHOT_FORMAT);
    } else if (string_equals(name, "version")) {
        return whole_number(value, name, &reading->version, error);
    } else if (string_equals(name, "position")) {
        reading->has_position = true;
        return whole_number(value, name, &reading->snapshot->position, error);
    } else if (string_equals(name, "settings")) {
        reading->has_settings = true;
        return read_settings(value, &reading->snapshot->settings, error);
    } else if (string_equals(name, "versus")) {
        /* The first heap does not depend on it, so it may be anything. */
        reading->snapshot->has_rival =
            read_settings(cJSON_GetObjectItemCaseSensitive(value, "settings"),
                          &reading->snapshot->rival, &(Error){0});
    } else if (string_equals(name, "allocator")) {
        reading->snapshot->is_students = true;
    } else if (string_equals(name, "start")) {
        Trace *history = reading->history;
        return cJSON_IsString(value)
                   ? start_parse(&history->start, &history->names, value->valuestring, error)
                   : FAIL(error, "\"start\" should be a string");
    } else if (string_equals(name, "blocks") ||
               (string_equals(name, "history") && !cJSON_IsNull(value))) {
        return FAIL(error, "\"%s\" should be an array", name);
    }
    return true;
}

static void read_field(Reading *reading, const char *name)
{
    if (scan_accept(&reading->scanner, '[')) {
        const bool blocks = string_equals(name, "blocks"), history = string_equals(name, "history");
        reading->has_blocks |= blocks;
        reading->has_history |= history;
        read_array(reading, name, blocks ? read_block : history ? read_request : NULL);
        return;
    }
    cJSON *value = scan_value(&reading->scanner);
    Error flaw;
    if (value && !read_small_field(reading, name, value, &flaw) && !reading->has_flaw) {
        reading->flaw = flaw;
        reading->has_flaw = true;
    }
    cJSON_Delete(value);
}

static void read_fields(Reading *reading)
{
    Scanner *scanner = &reading->scanner;
    scan_expect(scanner, '{');
    for (uint64_t i = 0; !reading->stopped && scan_has_more(scanner, '}', i); i++) {
        cJSON *name = scan_value(scanner);
        scanner->is_broken |= !cJSON_IsString(name);
        scan_expect(scanner, ':');
        if (name && !scanner->is_broken)
            read_field(reading, name->valuestring);
        cJSON_Delete(name);
    }
    scan_finish(scanner);
}

/* The most telling reason comes first. */
static bool judge(const Reading *reading, Error *error)
{
    const Scanner *scanner = &reading->scanner;
    const char *missing = !reading->version        ? "version"
                          : !reading->has_settings ? "settings"
                          : !reading->has_position ? "position"
                          : !reading->has_blocks   ? "blocks"
                                                   : NULL;
    if (reading->stopped)
        return FAIL(error, "stopped");
    if (reading->is_ours && reading->version > SNAPSHOT_VERSION)
        return FAIL(error,
                    "this snapshot is version %" PRIu64
                    ", from a newer heapscope; this one reads up to version %d",
                    reading->version, SNAPSHOT_VERSION);
    if (scanner->is_broken &&
        scan_accept(&(Scanner){scanner->start, scanner->start, scanner->end, false}, '['))
        return FAIL(error, "this is a JSON array, not a snapshot; export writes snapshots");
    if (scanner->is_broken && scanner->at >= scanner->end)
        return FAIL(error, "damaged snapshot: the JSON breaks off at line %" PRIu64,
                    scan_line(scanner));
    if (scanner->is_broken)
        return FAIL(error,
                    "damaged snapshot: line %" PRIu64
                    " is not valid JSON (or nests more than %d deep) at '%.20s'",
                    scan_line(scanner), CJSON_NESTING_LIMIT, scanner->at);
    if (!reading->is_ours)
        return FAIL(error, "this JSON is not a snapshot: its \"format\" is not \"%s\"",
                    SNAPSHOT_FORMAT);
    if (reading->has_flaw)
        return FAIL(error, "damaged snapshot: %s", reading->flaw.message);
    if (missing)
        return FAIL(error, "damaged snapshot: it has no \"%s\"", missing);
    if (!reading->has_history)
        return FAIL(error, "this snapshot has no history to rebuild the heap from; export it again "
                           "without --no-history");
    if (reading->snapshot->position > reading->history->requests.count)
        return FAIL(error,
                    "damaged snapshot: its position is %" PRIu64
                    ", but its history has only %zu requests",
                    reading->snapshot->position, reading->history->requests.count);
    return design_can_run(reading->history, &reading->snapshot->settings, NULL, error);
}

bool snapshot_read(Snapshot *snapshot, Trace *history, Input *input, const Progress *progress,
                   Error *error)
{
    Text content = {0};
    if (!input_read_all(input, (size_t)LARGEST_FILE, &content, progress, error)) {
        text_free(&content);
        return false;
    }
    const char *start = text_string(&content);
    *snapshot = (Snapshot){.settings = settings_default(), .rival = settings_default()};
    Reading reading = {.scanner = {start, start, start + content.length, false},
                       .snapshot = snapshot,
                       .history = history,
                       .progress = progress};
    read_fields(&reading);
    const bool is_sound = judge(&reading, error);
    text_free(&content);
    if (!is_sound) {
        error_prefix(error, "%s: ", input_name(input));
        snapshot_free(snapshot);
        trace_free(history);
    }
    return is_sound;
}

void snapshot_free(Snapshot *snapshot)
{
    ARRAY_FREE(snapshot->blocks);
}

static Label describe(Block block)
{
    if (block.size == 0)
        return (Label){"nothing"};
    return label_format("%" PRIu64 " B %s at %s", block.size, block_state_name(block.state),
                        number_address(block.address).text);
}

static bool has_same_blocks(const Snapshot *snapshot, const Scene *scene, Error *error)
{
    Address next = scene->blocks_start;
    for (size_t i = 0; i < snapshot->blocks.count || i < scene->block_count; i++) {
        const Block stored = i < snapshot->blocks.count ? snapshot->blocks.items[i] : (Block){0};
        OwnedBlock replayed =
            i < scene->block_count ? scene_block_at(scene, next) : (OwnedBlock){0};
        next = block_end(replayed.block);
        replayed.block.address += replayed.block.size ? scene->settings->base : 0;
        if (stored.address != replayed.block.address || stored.size != replayed.block.size ||
            stored.state != replayed.block.state)
            return FAIL(error,
                        "the replay differs from the stored blocks: blocks[%zu] is %s, but the "
                        "history gives %s. The history is what counts.",
                        i, describe(stored).text, describe(replayed.block).text);
    }
    return true;
}

bool snapshot_matches(const Snapshot *snapshot, const Trace *history, const Progress *progress,
                      Error *error)
{
    if (snapshot->is_students)
        return FAIL(error,
                    "its blocks were made by an allocator of your own, which a snapshot does not "
                    "hold. Only its requests are opened; give --allocator to see the same heap.");
    Replay *replay = replay_new_at(history, &snapshot->settings, snapshot->position, progress);
    Scene scene = scene_of(replay, NO_BLOCK);
    const bool has_arrived = scene.stats.requests == snapshot->position || scene.has_crashed;
    const bool matches = has_arrived ? has_same_blocks(snapshot, &scene, error)
                                     : FAIL(error, "the check of the stored blocks was stopped");
    scene_free(&scene);
    replay_free(replay);
    return matches;
}
