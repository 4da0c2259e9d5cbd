/* Commands that look at the heap. */
#include "heapscope/base/arith.h"
#include "heapscope/cells/printed.h"
#include "heapscope/repl/commands.h"
#include "heapscope/scene/naming.h"
#include "heapscope/words/report.h"

enum { MOST_LINES_ON_SCREEN = 100000, MOST_BYTES_LINES = 5000 };

typedef enum {
    SHOW_MAP,
    SHOW_BLOCKS,
    SHOW_LISTS,
    SHOW_STATS,
    SHOW_SETTINGS,
    SHOW_LEAKS,
    SHOW_CHART
} Subject;

static const char *const SUBJECTS[] = {"map",      "blocks", "lists", "stats",
                                       "settings", "leaks",  "chart", NULL};

void show_add_subjects(Words *words)
{
    words_add_all(words, SUBJECTS);
}

static void show_listing(Session *session, Subject subject, const Scenes *scenes)
{
    const uint64_t most = session->front.is_screen ? MOST_LINES_ON_SCREEN : UINT64_MAX;
    Text *text = &session->output;
    for (size_t i = 0; i < scenes->count; i++) {
        const Scene *scene = &scenes->each[i];
        if (scenes->count > 1)
            text_addf(text, IN_BOLD "%s%s\n", i ? "B: " : "A",
                      i ? text_string(&session->rival_words) : "");
        if (subject == SHOW_BLOCKS)
            report_blocks(text, scene, most);
        else if (subject == SHOW_LISTS)
            report_lists(text, scene, most);
        else if (subject == SHOW_LEAKS)
            report_leaks(text, scene, most);
        else if (subject == SHOW_SETTINGS)
            report_settings(text, scene->settings);
        else
            report_chart(text, scene, session->front.display.width, session->front.display.height);
    }
}

static void show(Session *session, Subject subject)
{
    Scenes scenes = scenes_of(&session->timeline, session->view.selected);
    MapView copy = session->view.map; /* the screen's own map has another size */
    if (subject == SHOW_MAP)
        report_map(&session->output, &scenes, session->front.is_screen ? &copy : &session->view.map,
                   text_string(&session->rival_words), session->front.display.width);
    else if (subject == SHOW_STATS)
        report_stats(&session->output, &scenes);
    else
        show_listing(session, subject, &scenes);
    scenes_free(&scenes);
}

bool run_show(Session *session, const Call *call, Error *error)
{
    size_t subject = SHOW_MAP;
    if (call->words.count && !words_choose(SUBJECTS, "thing to show", call->rest, &subject, error))
        return false;
    if (subject == SHOW_CHART) {
        explanation_end(session);
        if (!timeline_scan(&session->timeline, &session->timeline.progress))
            return FAIL(error, "stopped before the end of the trace");
    }
    show(session, (Subject)subject);
    return true;
}

void session_select(Session *session, Address address)
{
    Scene scene = scene_of(session->timeline.main, address);
    const OwnedBlock owned = scene_block_at(&scene, address);
    session->view.selected = scene.selected;
    if (owned.block.size)
        report_block_briefly(&session->output, &scene, owned);
    scene_free(&scene);
}

/* A payload of no bytes may lie at the very end of its block, so a name is looked up by its header.
 */
static bool find_block_address(const Session *session, const char *word, Address *address,
                               Error *error)
{
    NameId name;
    if (!session_find_address(session, word, address, error))
        return false;
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    if (session_find_name(session, word, &name) && *address > 0 &&
        (scene.traits.header || *address == scene.stats.heap_size))
        --*address;
    scene_free(&scene);
    return true;
}

static void note_if_dangling(Session *session, const char *word, const Scene *scene,
                             OwnedBlock owned)
{
    NameId name;
    if (!session_find_name(session, word, &name))
        return;
    const Label label = names_label(&scene->trace->names, name);
    if (scene_pointer(scene, name).state == POINTER_DANGLING)
        text_addf(&session->output, "%s has been freed. It now points into this:\n", label.text);
    else if (!string_equals(scene_name(scene, owned).text, label.text))
        text_addf(&session->output, "%s is live, but points into a block that is not its own:\n",
                  label.text);
}

bool run_inspect(Session *session, const Call *call, Error *error)
{
    Address address;
    if (!find_block_address(session, call->rest, &address, error))
        return false;
    Scene scene = scene_of(session->timeline.main, address);
    const Part part = part_at(&scene, address);
    session->view.selected = scene.selected;
    note_if_dangling(session, call->rest, &scene, part.owned);
    if (part.owned.block.size) {
        report_block(&session->output, &scene, part.owned);
    } else {
        text_addf(&session->output, "%s is in no block: it is ",
                  scene_address(&scene, address).text);
        part_add_name(&session->output, &scene, part);
        text_add(&session->output, ".\n");
    }
    scene_free(&scene);
    return true;
}

bool run_bytes(Session *session, const Call *call, Error *error)
{
    Address address = 0;
    NameId name;
    if (call->words.count && !find_block_address(session, call->rest, &address, error))
        return false;
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    const Block block = scene_block_at(&scene, address).block;
    const bool is_one_block = call->words.count && block.size;
    /* A name means its block. An address means the heap from its block on. */
    const bool is_named = is_one_block && session_find_name(session, call->rest, &name);
    if (is_one_block)
        session->view.selected = block.address;
    note_if_dangling(session, call->rest, &scene, scene_block_at(&scene, address));
    report_bytes(&session->output, &scene,
                 is_one_block ? block.address : part_at(&scene, address).address,
                 is_named ? block_end(block) : scene.stats.heap_size, MOST_BYTES_LINES);
    scene_free(&scene);
    return true;
}

/* Zooming starts from the scale that fits now, and without a screen nothing has worked that out. */
static void plan_plain_map(Session *session)
{
    Scenes scenes = scenes_of(&session->timeline, session->view.selected);
    report_plan_map(&scenes, &session->view.map, session->front.display.width);
    scenes_free(&scenes);
}

static void tell_zoom(Session *session)
{
    const MapView *view = &session->view.map;
    if (view->scale)
        text_addf(&session->output,
                  "%s a cell. PgUp and PgDn scroll; zoom fit shows the whole heap.\n",
                  number_bytes(view->scale).text);
    else
        text_addf(&session->output, "The whole heap is in view%s.\n",
                  view->is_to_scale ? ", to scale; zoom figure goes back to the figure"
                                    : ": as a figure while its blocks fit, and else to scale");
}

bool run_zoom(Session *session, const Call *call, Error *error)
{
    enum { IN, OUT, FIT, SCALE, FIGURE };
    static const char *const ways[] = {"in", "out", "fit", "scale", "figure", NULL};
    MapView *view = &session->view.map;
    size_t way = IN;
    uint64_t scale = 0;
    const bool is_number = call->rest[0] >= '0' && call->rest[0] <= '9';
    if (is_number ? !number_parse(call->rest, "scale", &scale, error)
                  : call->words.count && !words_choose(ways, "zoom", call->rest, &way, error))
        return false;
    if (!session->front.is_screen)
        plan_plain_map(session);
    if (is_number || way == FIT)
        map_set_scale(view, min_u64(scale, UINT64_C(1) << 40));
    else if (way == SCALE || way == FIGURE)
        map_show_to_scale(view, way == SCALE);
    else
        map_zoom(view, way == IN ? 1 : -1);
    if (session->front.is_screen)
        tell_zoom(session);
    else
        show(session, SHOW_MAP);
    return true;
}

bool session_knows(const Session *session, const Statistic *statistic, Error *error)
{
    if (!session->timeline.student)
        return true;
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    const bool is_known = scene_knows(&scene, statistic);
    scene_free(&scene);
    return is_known ||
           FAIL(error, "%s cannot be told from your allocator's stores", statistic->name);
}

bool run_check(Session *session, const Call *call, Error *error)
{
    (void)call;
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    scene_check(&scene);
    const size_t problems = scene.damage.count;
    report_damage(&session->output, &scene);
    if (problems == 0 && !scene_knows(&scene, statistic_find("free_blocks")))
        text_add(&session->output, "The payloads are sound. The tags and links are not known, so "
                                   "they were not checked.\n");
    else if (problems == 0)
        text_addf(&session->output, "The heap is sound: checked the tags%s of %s.\n",
                  !scene.traits.has_links ? "" : " and links",
                  number_of(scene.block_count, "block").text);
    text_add(&session->output, text_string(&scene.notes));
    scene_free(&scene);
    return problems == 0 ||
           FAIL(error, "the heap is damaged: %s", number_of(problems, "problem").text);
}
