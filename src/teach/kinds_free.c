/* Questions on free. */
#include "heapscope/base/must.h"
#include "kinds.h"

typedef struct {
    Scene scene;       /* after the free */
    OwnedBlock merged; /* the free block that the freed one lies in, if there was one */
    Merges merges;
} Freeing;

static Freeing run_free_request(const Asking *asking)
{
    Scene before = asking_scene(asking);
    const Pointer pointer = scene_pointer(&before, asked_request(asking).name);
    const Block freed =
        pointer.state == POINTER_LIVE ? scene_block_at(&before, pointer.address).block : (Block){0};
    scene_free(&before);
    Freeing freeing = {.scene = asking_run(asking)};
    if (freed.size) {
        freeing.merged = scene_block_at(&freeing.scene, freed.address);
        freeing.merges = (freeing.merged.block.address < freed.address ? MERGES_LEFT : 0U) |
                         (block_end(freeing.merged.block) > block_end(freed) ? MERGES_RIGHT : 0U);
    }
    return freeing;
}

Interest ask_merge(const Asking *asking)
{
    asking_pose(asking, "Which neighbours will ", " merge with: none, left, right or both?");
    Freeing freeing = run_free_request(asking);
    const Merges merges = freeing.merges;
    ARRAY_PUSH(asking->question->answer,
               (AnswerValue){VALUE_MERGES, merges, label_format("%s", MERGE_NAMES[merges]), NULL});
    scene_free(&freeing.scene);
    return merges == asking->variant % 4 ? GOOD : FAIR;
}

static void answer_words(Question *question, const Scene *scene, OwnedBlock owned)
{
    hint_at_tags(&question->hint, scene, owned);
    if (scene->traits.has_links)
        text_add(&question->hint,
                 "A link holds the address just after a block's header, or NULL. ");
    answer_address(question, "address", scene, owned.block.address);
    answer_word(question, "header", scene, owned, PART_HEADER);
    const Part footer = part_of_kind(scene, owned, PART_FOOTER);
    if (footer.end) {
        answer_address(question, "footer's address", scene, footer.address);
        text_addf(&question->working, "The footer is the block's last word, at %s. ",
                  scene_address(scene, footer.address).text);
    }
    answer_word(question, "next link", scene, owned, PART_NEXT);
    answer_word(question, "prev link", scene, owned, PART_PREV);
    text_add(&question->working, "\n");
}

Interest ask_words(const Asking *asking)
{
    Question *question = asking->question;
    Freeing freeing = run_free_request(asking);
    const bool has_words = !freeing.scene.traits.is_on_paper;
    if (has_words)
        answer_words(question, &freeing.scene, freeing.merged);
    Text after = {0};
    text_add(&after, ", its bytes lie in a free block. Give that block's ");
    for (size_t i = 0; i < question->answer.count; i++)
        text_addf(&after, "%s%s",
                  i == 0                           ? ""
                  : i + 1 < question->answer.count ? ", "
                                                   : " and ",
                  question->answer.items[i].blank);
    text_add(&after, ".");
    asking_pose(asking, "After ", text_string(&after));
    text_free(&after);
    scene_free(&freeing.scene);
    return !has_words ? DULL : freeing.merges ? GOOD : FAIR;
}

Interest ask_order(const Asking *asking)
{
    Question *question = asking->question;
    Freeing freeing = run_free_request(asking);
    const Scene *scene = &freeing.scene;
    asking_pose(
        asking, "After ",
        scene->traits.list_count > 1
            ? ", which blocks are on the list that it joins? Give their addresses in list order."
            : ", which blocks are on the free list? Give their addresses in list order.");
    Listing listing = listing_open_for(scene, freeing.merged.block);
    for (uint64_t rank = 0; rank < listing.count; rank++)
        answer_address(question, NULL, scene, listing_at(&listing, rank).address);
    question->is_list = true;
    const bool is_dull = scene->settings->list == LIST_IMPLICIT || listing.count < 2;
    const bool is_good = listing.count >= 3 && (freeing.merges || asking->variant % 3 == 0);
    listing_close(&listing);
    scene_free(&freeing.scene);
    return is_dull ? DULL : is_good ? GOOD : FAIR;
}

/* Tries a malloc, and takes it back. `told` may be NULL. */
static bool fits_without_growth(Timeline *timeline, uint64_t size, Text *told)
{
    Request request = {.kind = REQUEST_MALLOC, .size = size};
    Error error;
    if (!names_intern(&timeline->trace.names, "x", &request.name, &error) ||
        !timeline_insert(timeline, request, NULL, &error))
        must_fail();
    Scene scene = scene_of(timeline->main, NO_BLOCK);
    const bool fits = !scene.outcome.failed && !scene.outcome.grew;
    if (told)
        narrate_request(told, &scene);
    scene_free(&scene);
    timeline_undo(timeline);
    return fits;
}

Interest ask_largest(const Asking *asking)
{
    Timeline *timeline = asking->timeline;
    Question *question = asking->question;
    asking_pose(
        asking, "After ",
        timeline_settings(timeline)->grow == GROW_FIXED
            ? ", what is the largest request that malloc can meet?"
            : ", what is the largest request that malloc can meet without growing the heap?");
    const uint64_t largest_before = timeline_stats(timeline).largest_free;
    Freeing freeing = run_free_request(asking);
    const Stats stats = freeing.scene.stats;
    scene_free(&freeing.scene);

    uint64_t fits = 0;
    for (uint64_t too_large = stats.heap_size + 1; too_large - fits > 1;) {
        const uint64_t middle = fits + (too_large - fits) / 2;
        *(fits_without_growth(timeline, middle, NULL) ? &fits : &too_large) = middle;
    }
    fits_without_growth(timeline, fits, &question->working);
    fits_without_growth(timeline, fits + 1, &question->working);
    Scene scene = asking_scene(asking);
    answer_size(question, NULL, &scene, fits);
    scene_free(&scene);
    return stats.largest_free > largest_before ? GOOD : FAIR;
}
