/* The steps of a page, from a timeline. They come from replays of their own, so that the user's
 * stay where they are. */
#include "heapscope/files/page.h"
#include "heapscope/words/narration.h"

static void add_narration(Text *text, const Scenes *scenes)
{
    const Scene *scene = scenes->each;
    if (scene->stats.requests == 0) {
        narrate_request(text, scene);
        return;
    }
    for (size_t i = 0; i < scenes->count; i++) {
        if (scenes->count > 1)
            text_add(text, i ? IN_BOLD "B: " : IN_BOLD "A: ");
        narrate_request(text, &scenes->each[i]);
    }
}

/* The comment at the top of a trace, as one paragraph. */
static void add_description(Text *text, const Trace *trace)
{
    Text paragraph = {0};
    for (const char *at = text_string(&trace->description); *at; at++)
        text_add_bytes(&paragraph, *at == '\n' ? " " : at, 1);
    text_add_safely(text, text_string(&paragraph));
    text_free(&paragraph);
}

static void add_position(Page *page, const Scenes *scenes, const char *rival_name)
{
    const Scene *scene = scenes->each;
    Text heading = {0}, said = {0}, output = {0};
    text_addf(&heading, "Request %s of %s", number_grouped(scene->stats.requests).text,
              number_grouped(scene->trace->requests.count).text);
    if (page->count == 0)
        add_description(&said, scene->trace);
    add_narration(&output, scenes);
    page_add_step(page, (PageStep){scenes, rival_name, text_string(&heading), text_string(&said),
                                   text_string(&output)});
    text_free(&heading);
    text_free(&said);
    text_free(&output);
}

typedef struct {
    Replay *each[2];
    size_t count;
} Replays;

static bool add_positions(Page *page, const Replays *replays, uint64_t last, const char *rival_name,
                          const Progress *progress, Error *error)
{
    const uint64_t planned = last - page->first + 1;
    for (bool has_ended = false; !has_ended;) {
        const uint64_t position = page->first + page->count;
        bool goes_on = progress_report(progress, "Drawing", page->count, planned);
        Scenes scenes = {.count = replays->count};
        for (size_t i = 0; i < replays->count; i++) {
            goes_on = goes_on && replay_seek(replays->each[i], position, progress);
            scenes.each[i] = scene_of(replays->each[i], NO_BLOCK);
        }
        const uint64_t reached = scenes.each->stats.requests;
        if (goes_on && reached == position)
            add_position(page, &scenes, rival_name);
        has_ended = position == last || scenes.each->has_crashed;
        scenes_free(&scenes);
        if (!goes_on)
            return FAIL(error, "stopped before the page was written");
        if (reached < position)
            return FAIL(error, "the program crashes at request %s, before the page would start",
                        number_grouped(reached).text);
        has_ended = !page_coarsen(page, planned) && has_ended;
    }
    return true;
}

bool page_add_timeline(Page *page, const Timeline *timeline, uint64_t first, uint64_t last,
                       const char *rival_name, Error *error)
{
    const Progress *progress = &timeline->progress;
    Replays replays = {{replay_copy_at(timeline->main, first, progress)}, 1};
    if (timeline->rival)
        replays.each[replays.count++] = replay_copy_at(timeline->rival, first, progress);
    page->first = first;
    const bool is_added =
        replays.each[0] && replays.each[replays.count - 1]
            ? add_positions(page, &replays, last, rival_name, progress, error)
            : FAIL(error, "the allocator could not be started again for the page");
    replay_free(replays.each[0]);
    replay_free(replays.each[1]);
    return is_added;
}
