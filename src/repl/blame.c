#include "heapscope/repl/blame.h"

#include "heapscope/words/blame.h"

/* The user's pointers come before the allocator's globals. */
static bool find_word(const Session *session, const Scene *scene, const char *name, WordPlace *word,
                      Error *error)
{
    NameId pointer;
    Address address = 0;
    if (!scene->traits.is_students)
        return FAIL(error, "only the stores of your own allocator have source lines; "
                           "allocator FILE.c loads one");
    if (!session_find_name(session, name, &pointer) &&
        (blame_find_global(scene, name, word) || blame_find_address(scene, name, word)))
        return true;
    if (!session_find_address(session, name, &address, error)) {
        error_prefix(error,
                     "give an address, a block, or one of your globals, but no local variable: ");
        return false;
    }
    *word = blame_word_at(scene, address);
    return true;
}

bool run_blame(Session *session, const Call *call, Error *error)
{
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    WordPlace word;
    bool ok = find_word(session, &scene, call->rest, &word, error);
    if (ok && !word.is_global && word.offset >= scene.stats.heap_size)
        ok = FAIL(error, "%s is outside the heap, which ends at %s",
                  scene_address(&scene, word.offset).text,
                  scene_address(&scene, scene.stats.heap_size).text);
    if (ok)
        report_blame(&session->output, &scene, word);
    scene_free(&scene);
    return ok;
}

bool run_watch(Session *session, const Call *call, Error *error)
{
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    Breakpoint breakpoint = {.kind = BREAK_WORD};
    const bool ok = find_word(session, &scene, call->rest, &breakpoint.word, error);
    if (ok) {
        breakpoint.name = breakpoint.word.is_global ? label_format("%s", call->rest)
                                                    : scene_address(&scene, breakpoint.word.offset);
        const Breakpoint *added = breakpoints_add(&session->timeline.breakpoints, breakpoint);
        text_addf(&session->output, "Breakpoint %u: ", added->number);
        breakpoint_add_condition(&session->output, added);
        text_add(&session->output, ".\n");
    }
    scene_free(&scene);
    return ok;
}

void watch_report(Session *session, const Breakpoint *hit)
{
    if (!hit || hit->kind != BREAK_WORD)
        return;
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    report_blame(&session->output, &scene, hit->word);
    scene_free(&scene);
}
