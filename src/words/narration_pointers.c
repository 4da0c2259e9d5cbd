/* Statements that ask nothing of the allocator. */
#include "narrators.h"

static void tell_target(Text *text, const Scene *scene, Pointer pointer, NameId name)
{
    text_addf(text, " makes %s point to " IN_BOLD "%s" IN_PLAIN,
              names_label(&scene->trace->names, name).text,
              scene_address(scene, pointer.address).text);
    if (pointer.state == POINTER_DANGLING) {
        text_add(text, ", in a block that has been freed: it " IN_ALERT "dangles" IN_PLAIN ".");
    } else if (pointer.address < scene->stats.heap_size) {
        text_add(text, ", in ");
        part_add_name(text, scene, part_at(scene, pointer.address));
        text_add(text, ". Nothing is allocated or copied.");
    } else {
        text_add(text, ", outside the heap.");
    }
}

void narrate_pointer_statement(Text *text, const Scene *scene, Request request)
{
    const Pointer pointer = scene_pointer(scene, request.name);
    if (request.kind == REQUEST_DECLARE)
        text_add(text, " takes no memory from the heap.");
    else if (pointer.state == POINTER_LIVE || pointer.state == POINTER_DANGLING)
        tell_target(text, scene, pointer, request.name);
    else
        text_add(text, " leaves the pointer NULL, and frees nothing.");
}
