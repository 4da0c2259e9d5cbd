#include "heapscope/scene/student.h"

/* A path is as the compiler was given it, and the trace may have been moved with its source. */
static const char *find_source(const Scene *scene, const char *path)
{
    ReplayCache *cache = scene->replay->cache;
    const char *slash = strrchr(path, '/');
    const char *const beside_trace[] = {path, slash ? slash + 1 : path};
    if (sources_line_count(&cache->sources, path))
        return path;
    for (size_t i = 0; i < COUNT_OF(beside_trace); i++) {
        text_clear(&cache->source_path);
        text_addf(&cache->source_path, "%s%s", text_string(&scene->trace->folder), beside_trace[i]);
        if (sources_line_count(&cache->sources, text_string(&cache->source_path)))
            return text_string(&cache->source_path);
    }
    return path;
}

static void find_code(Scene *scene)
{
    const uint64_t position = scene->stats.requests;
    const Trace *trace = scene->trace;
    /* Before the first request, the source is shown from where that will come. */
    const CallSite *site =
        trace->requests.count ? trace_site(trace, trace->requests.items[minus_or_zero(position, 1)])
                              : NULL;
    scene->code.sources = &scene->replay->cache->sources;
    if (site && site->line) {
        scene->code.path = find_source(scene, site->file);
        scene->code.line = site->line;
    }
}

Scene scene_of(const Replay *replay, Address selected)
{
    const Machine *machine = replay->machine;
    const BlockTable *table = machine_block_table(machine);
    Scene scene = {
        .trace = replay->trace,
        .settings = &machine->heap.settings,
        .stats = machine_stats(machine),
        .blocks_start = table->start,
        .blocks_end = table->end,
        .block_count = table->tree.all.count,
        .highest_payload_end = machine->totals.highest_payload_end,
        .samples = replay->samples.items,
        .sample_count = replay->samples.count,
        .selected = block_table_find(table, selected).block.address,
        .is_paused = machine->crash.kind == CRASH_PAUSED,
        .has_crashed = machine_has_crashed(machine),
        .crash = machine->crash,
        .outcome = machine->last,
        .source = machine->is_students ? &STUDENT_SOURCE : &BUILTIN_SOURCE,
        .replay = replay,
        .table = table,
        .memory = machine_memory(machine),
    };
    find_code(&scene);
    scene.source->describe(&scene);
    return scene;
}

static void forget_damage(Scene *scene)
{
    for (size_t i = 0; i < scene->damage.count; i++)
        text_free(&scene->damage.items[i].words);
    ARRAY_FREE(scene->damage);
    text_free(&scene->notes);
}

void scene_free(Scene *scene)
{
    forget_damage(scene);
    ARRAY_FREE(scene->writes);
    if (scene->source->forget)
        scene->source->forget(scene);
}

Scenes scenes_of(const Timeline *timeline, Address selected)
{
    Scenes scenes = {{scene_of(timeline->main, selected)}, 1};
    if (timeline->rival)
        scenes.each[scenes.count++] = scene_of(timeline->rival, NO_BLOCK);
    scenes.each[0].has_rival = scenes.each[1].has_rival = timeline->rival != NULL;
    return scenes;
}

void scenes_free(Scenes *scenes)
{
    for (size_t i = 0; i < scenes->count; i++)
        scene_free(&scenes->each[i]);
}

void scene_note_change(Scene *scene, Address address)
{
    if (scene->changed_count < MOST_HIGHLIGHTS && scene_block_at(scene, address).block.size)
        scene->changed[scene->changed_count++] = address;
}

bool scene_changed(const Scene *scene, Address from, Address to)
{
    for (size_t i = 0; i < scene->changed_count; i++)
        if (scene->changed[i] >= from && scene->changed[i] < to)
            return true;
    return from < scene->compacted.address + scene->compacted.size && to > scene->compacted.address;
}

Address scene_focus(const Scene *scene)
{
    return scene->selected == NO_BLOCK && scene->changed_count ? scene->changed[0]
                                                               : scene->selected;
}

bool scene_wrote(const Scene *scene, Address from, Address to)
{
    for (size_t i = 0; i < scene->writes.count; i++) {
        const Span span = scene->writes.items[i];
        if (span.address < to && from < span.address + span.size)
            return true;
    }
    return false;
}

Text *scene_note_damage(Scene *scene, Address block, Address word)
{
    ARRAY_PUSH(scene->damage, (Damage){.block = block, .word = word});
    const size_t count = scene->damage.count;
    return count <= MOST_DAMAGE_TOLD ? &scene->damage.items[count - 1].words : NULL;
}

void scene_check(Scene *scene)
{
    forget_damage(scene);
    scene->source->check(scene);
}

bool scene_knows(const Scene *scene, const Statistic *statistic)
{
    return !scene->source->knows || scene->source->knows(scene, statistic);
}
