/* The sentence or two under the map. */
#include "heapscope/trace/writer.h"
#include <string.h>

#include "narrators.h"

void narrate_crash(Text *text, const Settings *settings, Crash crash)
{
    if (crash.kind == CRASH_ENDLESS_WALK)
        text_addf(text,
                  "Hang: the allocator goes round in a loop through %s, and would never return.",
                  settings_address(settings, crash.address).text);
    else
        text_addf(text, "Segmentation fault: a %s %s, which is not the program's memory.",
                  crash.kind == CRASH_WILD_READ ? "read of" : "write to",
                  settings_address(settings, crash.address).text);
}

/* With its line, if it has one. The text of a write may be any length. */
static void add_call(Text *text, const Scene *scene, Request request)
{
    enum { LONGEST_CALL = 100 };
    const CallSite *site = trace_site(scene->trace, request);
    if (site && site->is_library) {
        text_add(text, "Inside the C library: ");
    } else if (site && site->line) {
        const char *slash = strrchr(site->file, '/');
        text_add_safely(text, slash ? slash + 1 : site->file);
        text_addf(text, ":%u: ", (unsigned)site->line);
    }
    Text call = {0};
    scene_add_call(&call, scene, request);
    text_addf(text, IN_WARM "%.*s%s" IN_PLAIN, LONGEST_CALL, text_string(&call),
              call.length > LONGEST_CALL ? "..." : "");
    text_free(&call);
}

void narrate_request(Text *text, const Scene *scene)
{
    if (scene->stats.requests == 0) {
        text_add(text, "At the start: no request has run.");
        if (scene->trace->start.blocks.count)
            text_addf(
                text, " The heap is as stated: %s free in %s.",
                scene_bytes(scene, scene->stats.free_bytes).text,
                number_of(scene->stats.free_blocks, scene->traits.is_on_paper ? "hole" : "block")
                    .text);
        if (scene->traits.is_students)
            narrate_student_aftermath(text, scene);
        text_add(text, "\n");
        return;
    }
    const Request request = scene->trace->requests.items[scene->stats.requests - 1];
    add_call(text, scene, request);
    if (scene->has_crashed && scene->traits.is_students) {
        text_add(text, " goes wrong.");
    } else if (scene->has_crashed) {
        text_add(text, " never returns. " IN_ALERT);
        narrate_crash(text, scene->settings, scene->crash);
        text_add(text, IN_PLAIN " A real program would end here; back or undo revives this one.");
        if (trace_site(scene->trace, request))
            text_add(text,
                     " The recorded run went on, since its heap left room around each block.");
    } else if (request.kind == REQUEST_ASSIGN || request.kind == REQUEST_DECLARE) {
        narrate_pointer_statement(text, scene, request);
    } else if (request.kind == REQUEST_WRITE || request.kind == REQUEST_TOUCH) {
        narrate_write(text, scene, request);
    } else if (scene->traits.is_students) {
        narrate_student_request(text, scene, request);
    } else {
        narrate_builtin_request(text, scene, request);
    }
    if (scene->outcome.leaked)
        text_add(text, " The block that the name had before has " IN_ALERT "leaked" IN_PLAIN ".");
    if (scene->traits.is_students)
        narrate_student_aftermath(text, scene);
    text_add(text, "\n");
}

void narrate_decisions(Decisions *decisions, const Scene *scene)
{
    const uint64_t left_out = scene->traits.is_students
                                  ? narrate_student_decisions(decisions, scene)
                                  : narrate_builtin_decisions(decisions, scene);
    Decision result = {.event = NEVER, .focus = NO_BLOCK};
    if (left_out)
        text_addf(&result.words, IN_DIM "(%s from the middle are left out.) " IN_PLAIN,
                  number_of(left_out, "step").text);
    narrate_request(&result.words, scene);
    ARRAY_PUSH(*decisions, result);
}

void decisions_free(Decisions *decisions)
{
    for (size_t i = 0; i < decisions->count; i++)
        text_free(&decisions->items[i].words);
    ARRAY_FREE(*decisions);
}
