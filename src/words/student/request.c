/* The sentences under the map: what came of a request, what it printed, and what it broke. */
#include "../narrators.h"
#include "heapscope/scene/student.h"

enum { MOST_PRINTED_LINES = 12, LONGEST_PRINTED_LINE = 400 };

static Label block_label(const Scene *scene, Block block)
{
    return label_format("%s at %s", scene_bytes(scene, block.size).text,
                        scene_address(scene, block.address).text);
}

static void tell_allocation(Text *text, const Scene *scene, const JournalEntry *entry)
{
    const StudentHeap *heap = student_heap_of(scene);
    const Block block = scene_block_at(scene, entry->returned - scene->traits.header).block;
    const Block earlier = student_earlier_block(heap, block.address).block;
    const bool stays = entry->returned == entry->released;
    text_addf(text, " returns %s%s", scene_address(scene, entry->returned).text,
              stays ? " again" : "");
    if (!scene->traits.header || heap->walk_broke || block.size == 0) {
        text_add(text, ".");
    } else if (stays && earlier.size) {
        text_addf(text, ", and its block %s %s.",
                  block.size > earlier.size   ? "grew to"
                  : block.size < earlier.size ? "shrank to"
                                              : "stays at",
                  scene_bytes(scene, block.size).text);
    } else if (earlier.size && earlier.state == BLOCK_FREE &&
               block_end(block) <= block_end(earlier)) {
        if (block.size < earlier.size)
            text_addf(text, ": %s cut from", scene_bytes(scene, block.size).text);
        text_addf(text, "%s the free %s.", block.size < earlier.size ? "" : ": all of",
                  block_label(scene, earlier).text);
    } else {
        text_addf(text, ", in a block of %s.", scene_bytes(scene, block.size).text);
    }
}

static void tell_release(Text *text, const Scene *scene, const JournalEntry *entry)
{
    const StudentHeap *heap = student_heap_of(scene);
    const Address address = entry->released - scene->traits.header;
    const OwnedBlock now = scene_block_at(scene, address);
    const Block earlier = student_earlier_block(heap, address).block;
    const bool is_known = earlier.size && !heap->walk_broke;
    text_add(text, entry->returned == NO_OFFSET ? " gives back " : " It gave back ");
    text_add(text, block_label(
                       scene, is_known ? earlier
                                       : (Block){entry->released, entry->released_size, BLOCK_USED})
                       .text);
    if (is_known && now.block.state == BLOCK_FREE && now.block.size > earlier.size)
        text_addf(text, ", which merged into %s", block_label(scene, now.block).text);
    else if (is_known && now.block.size && now.block.state == BLOCK_USED)
        text_add(text, now.owner == NO_OWNER ? ", which stays marked used"
                                             : ", which the new block overlaps");
    text_add(text, ".");
}

static void tell_growth(Text *text, const Scene *scene)
{
    const StudentHeap *heap = student_heap_of(scene);
    const uint64_t before = heap->earlier.size;
    if (heap->size != before)
        text_addf(
            text, " The heap %s by %s.", heap->size > before ? "grew" : "shrank",
            scene_bytes(scene, heap->size > before ? heap->size - before : before - heap->size)
                .text);
}

static void tell_printed(Text *text, const StudentHeap *heap)
{
    Text printed = {0}, line = {0};
    journal_add_printed(&printed, run_journal(heap->inputs.run), heap->totals.requests);
    uint64_t lines = 0;
    for (const char *at = text_string(&printed); *at; at += *at == '\n') {
        const size_t length = strcspn(at, "\n");
        if (lines++ < MOST_PRINTED_LINES) {
            text_clear(&line);
            text_add_bytes(&line, at, (size_t)min_u64(length, LONGEST_PRINTED_LINE));
            text_add(text, "\n" IN_DIM "printed  " IN_PLAIN);
            text_add_safely(text, text_string(&line));
        }
        at += length;
    }
    if (lines > MOST_PRINTED_LINES)
        text_addf(text, "\n" IN_DIM "... and %s" IN_PLAIN,
                  number_of(lines - MOST_PRINTED_LINES, "more line").text);
    text_free(&printed);
    text_free(&line);
}

static void tell_finding(Text *text, const Finding *finding)
{
    Text callers = {0};
    text_addf(text, "\n" IN_ALERT "%s:" IN_PLAIN " ",
              finding_is_error(finding) ? "Error" : "Warning");
    text_add_safely(text, finding->message);
    for (unsigned i = 0; i < finding->call_count; i++) {
        text_add(&callers, i ? ", from " : " Called from ");
        place_add(&callers, finding->calls[i]);
    }
    text_add(text, IN_DIM);
    text_add_safely(text, text_string(&callers));
    text_add(text, finding->call_count ? "." IN_PLAIN : IN_PLAIN);
    text_free(&callers);
}

/* An error comes long after its cause, and a jump may have passed the warning. */
static void tell_findings(Text *text, const StudentHeap *heap)
{
    const size_t count = student_finding_count(heap);
    for (size_t i = 0; i < count; i++)
        if (student_finding(heap, i)->request == heap->totals.requests)
            tell_finding(text, student_finding(heap, i));
    const uint64_t first = count ? student_finding(heap, 0)->request : UINT64_MAX;
    if (first < heap->totals.requests && finding_is_error(student_finding(heap, count - 1)))
        text_addf(text, "\nThe first sign of damage was earlier: " IN_BOLD "goto %s" IN_PLAIN ".",
                  number_digits(first).text);
}

void narrate_student_request(Text *text, const Scene *scene, Request request)
{
    const JournalEntry entry = student_last_entry(student_heap_of(scene));
    const bool frees = request.kind == REQUEST_FREE || request.kind == REQUEST_FORCE_FREE;
    if (entry.returned != NO_OFFSET)
        tell_allocation(text, scene, &entry);
    else if (entry.released == NO_OFFSET)
        text_add(text, frees ? " has no live block to give back." : " returns NULL.");
    if (entry.released != NO_OFFSET && entry.released != entry.returned)
        tell_release(text, scene, &entry);
    tell_growth(text, scene);
    text_addf(text, IN_DIM " %s read, %s written." IN_PLAIN,
              number_of(entry.words_read, "word").text, number_grouped(entry.words_written).text);
}

void narrate_student_aftermath(Text *text, const Scene *scene)
{
    const StudentHeap *heap = student_heap_of(scene);
    if (heap->totals.requests == 0 && heap->inputs.format->origin == FORMAT_PAYLOADS &&
        !scene->has_crashed)
        text_add(text, " No layout is known for this allocator, so only its payloads are drawn; "
                       "--layout gives one.");
    tell_findings(text, heap);
    tell_printed(text, heap);
}
