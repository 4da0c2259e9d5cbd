/* The blocks that a program would leave behind. */
#include <inttypes.h>

#include "heapscope/trace/writer.h"
#include "heapscope/words/report.h"

void report_leaks(Text *text, const Scene *scene, uint64_t most)
{
    const Stats *stats = &scene->stats;
    if (stats->used_blocks == 0) {
        text_add(text, "No block is live, so nothing would leak.\n");
        return;
    }
    text_addf(text, "If the program ended here it would leak %s in %s:\n",
              scene_bytes(scene, stats->payload).text, number_of(stats->used_blocks, "block").text);
    uint64_t count = 0;
    FOR_EACH_BLOCK (owned, scene) {
        if (!scene_origin(scene, owned))
            continue;
        if (count++ == most)
            break;
        text_addf(text, "  %-*s %9" PRIu64 " B  request %" PRIu32 ": ", report_address_width(scene),
                  scene_address(scene, owned.block.address).text, scene_requested(scene, owned),
                  owned.owner + 1);
        trace_add_call(text, scene->trace, scene->trace->requests.items[owned.owner]);
        text_add(text, scene_is_unreachable(scene, owned) ? IN_ALERT
                           "  (no pointer to it is left)\n"
                                                          : "\n");
    }
    report_left_out(text, stats->used_blocks, most);
    if (scene->damage.count)
        text_add(text, "The heap is damaged: a pointer that has no block to itself is in the "
                       "total, but not in the list.\n");
}
