#include "random_cases.h"

#include <string.h>

#include "heapscope/design/presets.h"
#include "heapscope/files/snapshot.h"
#include "testing.h"

Settings settings_from(const char *words)
{
    Settings settings = settings_default();
    Error error;
    assert_true(settings_apply(&settings, words, &error));
    return settings;
}

static const char *pick(Random *random, const char *const *choices)
{
    size_t count = 0;
    while (choices[count])
        count++;
    return choices[random_below(random, count)];
}

Settings random_settings(Random *random)
{
    Settings settings = settings_default();
    Error error;
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        assert_true(setting_parse(setting, pick(random, setting->choices), &settings, &error));
    settings.base = random_below(random, 2) ? 0 : random_between(random, 1, 100000);
    /* Most designs have none of what makes the allocator walk, or the index would go untested. */
    settings.take = random_below(random, 3) ? TAKE_LOW : settings.take;
    settings.metadata = random_below(random, 2) ? METADATA_INSIDE : settings.metadata;
    if (settings_are_on_paper(&settings)) {
        settings.header = random_below(random, 2) ? 0 : random_between(random, 1, 9);
        settings.align = UINT64_C(1) << random_below(random, 4);
    }
    settings.chunk = random_between(random, 1, 2000);
    settings.heap_size =
        random_below(random, 3) ? settings_default().heap_size : random_between(random, 1, 8000);
    settings.split_below = random_below(random, 2) ? 100 : random_between(random, 0, 100);
    settings.repeat = random_below(random, 3);
    /* A block that is never split could be all of a fixed terabyte, which tests little. */
    if (settings.grow == GROW_FIXED && settings.split_below == 0)
        settings.split_below = 1;
    return settings;
}

static uint64_t random_size(Random *random)
{
    const uint64_t kind = random_below(random, 100);
    if (kind < 3)
        return 0;
    return kind < 30 ? 24 : random_between(random, 1, kind < 90 ? 160 : 1500);
}

Request random_request(Random *random, Trace *trace, uint32_t names)
{
    Request request = {.size = random_size(random)};
    Error error;
    assert_true(
        names_intern_number(&trace->names, random_below(random, names), &request.name, &error));
    /* A realloc of a pointer that is not live allocates, so this mix neither leaks much nor
     * starves. */
    const uint64_t kind = random_below(random, 100);
    if (kind < 4)
        request.kind = REQUEST_MALLOC;
    else if (kind < 55)
        request.kind = REQUEST_REALLOC;
    else if (kind < 60)
        request.kind = REQUEST_TOUCH;
    else
        request = (Request){.kind = REQUEST_FREE, .name = request.name};
    return request;
}

void random_trace(Random *random, Trace *trace, size_t length, uint32_t names)
{
    Error error;
    while (trace->requests.count < length)
        assert_true(trace_append(trace, random_request(random, trace, names), NULL, &error));
}

void random_start(Random *random, Trace *trace, const Settings *settings, uint32_t names)
{
    const uint64_t least = align_up(
        max_u64(layout_effective_settings(settings).min_block, settings->header), settings->align);
    const bool is_buddy = settings->list == LIST_BUDDY;
    const uint64_t count = is_buddy ? 8 : random_between(random, 1, 9);
    Error error;
    trace->start.as_holes = !is_buddy && random_below(random, 3) == 0;
    for (uint32_t i = 0; i < count; i++) {
        StartBlock block = {is_buddy ? 4 * power_of_two_up(least)
                                     : least + settings->align * random_below(random, 40),
                            NULL_NAME, !trace->start.as_holes && random_below(random, 2)};
        if (block.is_used && i < names && random_below(random, 2))
            assert_true(names_intern_number(&trace->names, i, &block.name, &error));
        ARRAY_PUSH(trace->start.blocks, block);
    }
    if (!design_can_run(trace, settings, NULL, &error))
        fail_msg("%s", error.message);
}

char *snapshot_text(const Replay *replay)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    Scene scene = scene_of(replay, NO_BLOCK);
    snapshot_write(stream, &(Scenes){{scene}, 1}, true);
    scene_free(&scene);
    fclose(stream);
    return text;
}

void assert_same_snapshot(const Replay *a, const Replay *b)
{
    char *first = snapshot_text(a), *second = snapshot_text(b);
    assert_string_equal(first, second);
    free(first);
    free(second);
}

void assert_same_bytes(const Replay *a, const Replay *b)
{
    const Memory *memories[] = {&a->machine->heap.memory, &b->machine->heap.memory};
    const Address end = memories[0]->end;
    assert_int_equal(end, memories[1]->end);
    for (size_t side = 0; side < 2; side++)
        for (Address at = 0; (at = memory_next_written(memories[side], at, end)) < end; at += 4)
            if (memory_load(memories[0], at, 4) != memory_load(memories[1], at, 4))
                fail_msg("the bytes differ at %s", number_address(at).text);
}

void assert_sound(const Machine *machine, const Trace *trace)
{
    Problems problems = {0};
    heap_check(&machine->heap, NULL, &problems);
    machine_check(machine, trace, &problems);
    if (problems.count) {
        Text design = {0};
        settings_add_recipe(&design, &machine->heap.settings);
        fail_msg("problem %d at %s, request %d of %s", problems.items[0].kind,
                 number_address(problems.items[0].block).text, (int)machine_position(machine),
                 text_string(&design));
    }
}
