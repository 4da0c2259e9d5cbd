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

static bool has_arrived(const Scenes *scenes, uint64_t position, Error *error)
{
    const Scene *scene = scenes->each, *last = &scenes->each[scenes->count - 1];
    if (scene->has_crashed && scene->stats.requests < position)
        return FAIL(error, "the program crashes at request %s, before the page would start",
                    number_grouped(scene->stats.requests).text);
    return (scene->stats.requests == position &&
            (last->stats.requests == position || last->has_crashed)) ||
           FAIL(error, "stopped before the page was written");
}

bool page_add_timeline(Page *page, const Timeline *timeline, uint64_t first, uint64_t last,
                       const char *rival_name, Error *error)
{
    const Progress *progress = &timeline->progress;
    Replay *main = replay_copy_at(timeline->main, first, progress);
    Replay *rival = timeline->rival ? replay_copy_at(timeline->rival, first, progress) : NULL;
    bool goes_on = true, has_crashed = false;
    page->first = first;
    for (uint64_t position = first; goes_on && !has_crashed && position <= last; position++) {
        Scenes scenes = {{scene_of(main, NO_BLOCK)}, 1};
        if (rival)
            scenes.each[scenes.count++] = scene_of(rival, NO_BLOCK);
        goes_on = has_arrived(&scenes, position, error);
        if (goes_on)
            add_position(page, &scenes, rival_name);
        has_crashed = scenes.each->has_crashed;
        scenes_free(&scenes);
        if (position < last &&
            progress_report(progress, "Drawing", position - first, last - first)) {
            replay_seek(main, position + 1, NULL);
            if (rival)
                replay_seek(rival, position + 1, NULL);
        }
    }
    replay_free(main);
    replay_free(rival);
    return goes_on;
}
