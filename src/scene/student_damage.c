/* What is wrong with a student's heap, and what is only odd. */
#include "heapscope/scene/student.h"
#include "heapscope/student/rules.h"

static void add_breach(Text *text, const StudentHeap *heap, const Breach *breach)
{
    Text plain = {0};
    breach_add_state(&plain, heap, breach);
    text_add_safely(text, text_string(&plain));
    text_free(&plain);
}

static void note_breaches(Scene *scene, const Breaches *breaches)
{
    const StudentHeap *heap = student_heap_of(scene);
    for (size_t i = 0; i < breaches->count; i++) {
        const Breach *breach = &breaches->items[i];
        const bool is_in_heap = breach->word.area == AREA_HEAP && breach->word.offset < heap->size;
        if (!(heap->inputs.format->rules & rule_bit(breach->rule)))
            continue;
        Text *words =
            scene_note_damage(scene, breach->block < scene->blocks_end ? breach->block : NO_BLOCK,
                              is_in_heap ? breach->word.offset : NO_BLOCK);
        if (words)
            add_breach(words, heap, breach);
    }
}

static void note_finding(Scene *scene, const Finding *finding)
{
    const Block block = scene_block_at(scene, finding->offset).block;
    Text *words = scene_note_damage(scene, block.size ? block.address : NO_BLOCK, NO_BLOCK);
    if (words) {
        text_addf(words, "request %s: ", number_digits(finding->request).text);
        text_add_safely(words, finding->message);
    }
}

/* An error leaves its request half done, which no rule allows for. And once the walk has broken,
 * the blocks are too much of a guess to hold to any. */
static bool note_lasting_findings(Scene *scene)
{
    const StudentHeap *heap = student_heap_of(scene);
    for (size_t i = 0; i < student_finding_count(heap); i++) {
        const Finding *finding = student_finding(heap, i);
        if (finding_is_error(finding) || finding->kind == FINDING_WALK)
            note_finding(scene, finding);
    }
    return scene->damage.count > 0;
}

void student_find_damage(Scene *scene)
{
    const StudentHeap *heap = student_heap_of(scene);
    const bool is_suspect = student_finding_count(heap) > 0 ||
                            heap->totals.requests >= run_first_misuse(heap->inputs.run);
    if (!is_suspect || note_lasting_findings(scene))
        return;
    Breaches breaches = {0};
    student_check(heap, &breaches);
    note_breaches(scene, &breaches);
    ARRAY_FREE(breaches);
}

static void note_oddity(Scene *scene, const Breaches *breaches, Rule rule)
{
    const Breach *first = NULL;
    uint64_t count = 0;
    for (size_t i = 0; i < breaches->count; i++)
        if (breaches->items[i].rule == rule && count++ == 0)
            first = &breaches->items[i];
    if (!first)
        return;
    text_add(&scene->notes, "Odd, though it did no harm in the probing: ");
    add_breach(&scene->notes, student_heap_of(scene), first);
    if (count > 1)
        text_addf(&scene->notes, " (and %s more like it)", number_grouped(count - 1).text);
    text_add(&scene->notes,
             rule == RULE_FREED_BIT ? ". A cache of freed blocks looks so.\n" : ".\n");
}

static void note_unmerged(Scene *scene)
{
    uint64_t count = 0;
    Block left = {.state = BLOCK_USED}, first = left;
    BlockWalk walk = block_walk_from(scene->table, 0);
    for (OwnedBlock owned; block_walk_next(&walk, &owned); left = owned.block)
        if (left.state == BLOCK_FREE && owned.block.state == BLOCK_FREE && count++ == 0)
            first = left;
    if (count)
        text_addf(&scene->notes,
                  "Odd, but legal: %s of free neighbours left unmerged, the first at %s and %s.\n",
                  number_of(count, "pair").text, number_address(first.address).text,
                  number_address(block_end(first)).text);
}

static void note_missing_epilogue(Scene *scene, const StudentHeap *heap)
{
    const BlockFormat *format = heap->inputs.format;
    const Address end = heap->block_table.end;
    if (format->epilogue == format->size.width && !format->used.set_means_free &&
        format->used.mask && end + format->epilogue == heap->size &&
        student_read(heap, AREA_HEAP, end, format->size.width) == 0)
        text_addf(&scene->notes,
                  "Odd: the word after the last block, at %s, is 0. If it is to be an epilogue, it "
                  "looks like a free block.\n",
                  number_address(end).text);
}

void student_check_scene(Scene *scene)
{
    const StudentHeap *heap = student_heap_of(scene);
    const BlockFormat *format = heap->inputs.format;
    text_clear(&scene->notes);
    if (!note_lasting_findings(scene)) {
        Breaches breaches = {0};
        student_check(heap, &breaches);
        note_breaches(scene, &breaches);
        for (Rule rule = 0; rule < RULE_COUNT; rule++)
            if (!(format->rules & rule_bit(rule)))
                note_oddity(scene, &breaches, rule);
        ARRAY_FREE(breaches);
        note_unmerged(scene);
        note_missing_epilogue(scene, heap);
    }
    if (format->origin == FORMAT_PAYLOADS) {
        text_add(&scene->notes, "No layout is known. --layout gives one.\n");
        return;
    }
    if (!format->next.width)
        text_add(&scene->notes, "No free list was found, so no link was checked. If there is one, "
                                "say where its links are, as in --layout 'next=0:8 prev=8:8'.\n");
    text_addf(&scene->notes, "The layout, as %s: ", format_origin_name(format->origin));
    block_format_add_words(&scene->notes, format);
    text_add(&scene->notes, "\n");
}
