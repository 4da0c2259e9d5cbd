/* What a write hit. */
#include "heapscope/scene/naming.h"
#include "narrators.h"

enum { MOST_NAMED = 4 };

static bool is_harmed(Part part, Pointer pointer, const Scene *scene)
{
    const bool is_own = pointer.state == POINTER_LIVE &&
                        scene_payload_of(scene, part.owned.block.address) == pointer.address;
    return part_is_metadata(part.kind) || (part.kind == PART_PAYLOAD && !is_own);
}

/* Names what the bytes landed on that matters to someone else, and returns how many such parts. */
static uint64_t add_harmed_parts(Text *text, const Scene *scene, Span span)
{
    Part named[MOST_NAMED];
    uint64_t count = 0;
    for (Address at = span.address; at < span.address + span.size;) {
        const Part part = part_at(scene, at);
        if (is_harmed(part, scene->outcome.passed, scene) && count++ < MOST_NAMED)
            named[count - 1] = part;
        at = part.end;
    }
    for (uint64_t i = 0; i < count && i < MOST_NAMED; i++) {
        text_add(text, i == 0 ? " It overwrote " : i + 1 == count ? " and " : ", ");
        part_add_name(text, scene, named[i]);
    }
    if (count > MOST_NAMED)
        text_addf(text, " and %s more", number_grouped(count - MOST_NAMED).text);
    return count;
}

void narrate_write(Text *text, const Scene *scene, Request request)
{
    const Pointer pointer = scene->outcome.passed;
    if (scene->writes.count == 0) {
        text_add(text, " writes nothing.");
        return;
    }
    const Span span = scene->writes.items[0];
    const Address payload_end = pointer.address + pointer.size;
    text_addf(text, " puts %s at %s", scene_bytes(scene, request.size).text,
              scene_address(scene, span.address).text);
    if (pointer.state != POINTER_LIVE) {
        text_add(text, ": a " IN_ALERT "write after free" IN_PLAIN ".");
    } else if (span.address < pointer.address) {
        text_addf(text, ": an " IN_ALERT "underflow" IN_PLAIN " of %s.",
                  scene_bytes(scene, pointer.address - span.address).text);
    } else if (span.address + span.size > payload_end) {
        text_addf(text, ": an " IN_ALERT "overflow" IN_PLAIN " of %s.",
                  scene_bytes(scene, span.address + span.size - payload_end).text);
    } else {
        text_add(text, ", inside its payload.");
        return;
    }
    text_add(text, add_harmed_parts(text, scene, span)
                       ? "."
                       : " It hit no tag or link, so this time the bug goes unnoticed.");
}
