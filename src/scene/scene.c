#include "heapscope/scene/scene.h"

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"
#include "heapscope/design/presets.h"

static void note_change(Scene *scene, Address address)
{
    if (scene->changed_count < MOST_HIGHLIGHTS &&
        block_table_find(scene->block_table, address).block.size)
        scene->changed[scene->changed_count++] = address;
}

static void find_changes(Scene *scene)
{
    const Outcome *last = &scene->machine->last;
    const EventLog *log = &scene->replay->log;
    if (last->returned != NULL_POINTER)
        note_change(scene, block_of(scene->heap, last->returned));
    for (size_t i = log->entries.count; i-- > 0 && scene->changed_count < MOST_HIGHLIGHTS;) {
        const Event *event = &log->entries.items[i].event;
        if (changes_blocks(event->kind))
            note_change(scene, event->block.address);
    }
    if (log->entries.count == 0 && log->waction.count > 0)
        note_change(scene, log->waction.items[0].address);
}

Scene scene_of(const Replay *replay, Address selected)
{
    const Machine *machine = replay->machine;
    Scene scene = {
        .trace = replay->trace,
        .replay = replay,
        .machine = machine,
        .heap = &machine->heap,
        .block_table = &machine->index.block_table,
        .stats = machine_stats(machine),
        .selected = block_table_find(&machine->index.block_table, selected).block.address,
    };
    find_changes(&scene);
    /* In the middle of a request, a sound heap would not pass either. */
    if (machine_is_suspect(machine) && !scene_is_paused(&scene))
        machine_check(machine, replay->trace, &scene.damage);
    return scene;
}

void scene_free(Scene *scene)
{
    ARRAY_FREE(scene->damage);
}

bool scene_changed(const Scene *scene, Address from, Address to)
{
    for (size_t i = 0; i < scene->changed_count; i++)
        if (scene->changed[i] >= from && scene->changed[i] < to)
            return true;
    return false;
}

Address scene_focus(const Scene *scene)
{
    return scene->selected == NO_BLOCK && scene->changed_count ? scene->changed[0]
                                                               : scene->selected;
}

Label scene_name(const Scene *scene, OwnedBlock owned)
{
    if (owned.owner == NO_OWNER)
        return (Label){"?"};
    return names_label(&scene->trace->names, scene->trace->requests.items[owned.owner].name);
}

uint64_t scene_requested(const Scene *scene, OwnedBlock owned)
{
    const uint64_t room = minus_or_zero(owned.block.size, scene->heap->layout.used_tags);
    return owned.owner == NO_OWNER ? 0
                                   : min_u64(scene->trace->requests.items[owned.owner].size, room);
}

bool scene_is_unreachable(const Scene *scene, OwnedBlock owned)
{
    if (owned.owner == NO_OWNER)
        return true;
    const Pointer pointer =
        machine_pointer(scene->machine, scene->trace->requests.items[owned.owner].name);
    return pointer.state != POINTER_LIVE ||
           pointer.address != payload_of(scene->heap, owned.block.address);
}

static void add_setting(Text *text, const char *name, const Settings *settings)
{
    setting_add_value(text, setting_find(name, NULL), settings);
}

void scene_add_design(Text *text, const Settings *settings)
{
    const Preset *preset = preset_nearest(settings);
    Settings base = preset_settings(preset);
    if (preset != PRESETS && settings->list != LIST_BUDDY)
        text_addf(text, "%s: ", preset->name);
    else
        base = settings_default();
    add_setting(text, "list", settings);
    text_add(text, " · ");
    add_setting(text, "fit", settings);
    text_add(text, " fit");
    if (settings->list != LIST_IMPLICIT) {
        text_add(text, " · ");
        add_setting(text, "order", settings);
    }
    base.list = settings->list;
    base.fit = settings->fit;
    base.order = settings->order;
    if (settings_add_difference(NULL, settings, &base)) {
        text_add(text, " · ");
        settings_add_difference(text, settings, &base);
    }
}

const char *block_state_name(BlockState state)
{
    return state == BLOCK_FREE ? "free" : state == BLOCK_USED ? "used" : "lost";
}
