/* Questions on malloc. */
#include <inttypes.h>
#include <math.h>

#include "heapscope/design/layout.h"
#include "kinds.h"

static uint64_t need_of(const Asking *asking, const Settings *settings)
{
    Layout layout;
    layout_init(&layout, settings);
    return layout_need(&layout, settings, asked_request(asking).size);
}

/* Good if the policy has a choice, and the sizes rule something out. */
static Interest interest_of_placing(const Asking *asking)
{
    Scene scene = asking_scene(asking);
    const uint64_t need = need_of(asking, scene.settings);
    uint64_t fitting = 0;
    FOR_EACH_BLOCK (owned, &scene)
        fitting += owned.block.state == BLOCK_FREE && owned.block.size >= need;
    const bool is_good = fitting >= 2 && fitting < scene.stats.free_blocks;
    scene_free(&scene);
    return is_good ? GOOD : fitting ? FAIR : DULL;
}

static OwnedBlock block_returned(const Scene *scene)
{
    const Address payload = scene->outcome.returned;
    return payload == NULL_POINTER ? (OwnedBlock){0}
                                   : scene_block_at(scene, payload - scene->traits.header);
}

Interest ask_address(const Asking *asking)
{
    asking_pose(asking, "What address will ", " return?");
    const Interest interest = interest_of_placing(asking);
    Scene scene = asking_run(asking);
    const Address payload = scene.outcome.returned;
    const Label label = payload == NULL_POINTER ? (Label){"NULL"} : scene_address(&scene, payload);
    ARRAY_PUSH(asking->question->answer, (AnswerValue){VALUE_POINTER, payload, label, NULL});
    scene_free(&scene);
    return interest;
}

static void add_sum_of_parts(Text *text, const Scene *scene, OwnedBlock owned)
{
    const uint64_t asked = scene_requested(scene, owned), tags = scene->traits.used_tags;
    text_addf(text,
              "%" PRIu64 " asked for + %" PRIu64 " of tags + %" PRIu64 " of padding = %" PRIu64
              ".\n",
              asked, tags, owned.block.size - asked - tags, owned.block.size);
}

Interest ask_size(const Asking *asking)
{
    asking_pose(asking, "How many bytes, tags included, will the block of ", " have?");
    const Interest interest = interest_of_placing(asking);
    Scene scene = asking_run(asking);
    const OwnedBlock owned = block_returned(&scene);
    answer_size(asking->question, NULL, &scene, owned.block.size);
    if (owned.block.size && !asking->is_classic)
        add_sum_of_parts(&asking->question->working, &scene, owned);
    scene_free(&scene);
    return owned.block.size > asked_request(asking).size ? interest : DULL;
}

Interest ask_header(const Asking *asking)
{
    Question *question = asking->question;
    asking_pose(asking, "What size will the block of ",
                " have, tags included, and what value will its header hold?");
    Interest interest = interest_of_placing(asking);
    Scene scene = asking_run(asking);
    const OwnedBlock owned = block_returned(&scene);
    if (owned.block.size && !scene.traits.is_on_paper) {
        hint_at_tags(&question->hint, &scene, owned);
        add_sum_of_parts(&question->working, &scene, owned);
        answer_size(question, "size", &scene, owned.block.size);
        answer_word(question, "header", &scene, owned, PART_HEADER);
        text_add(&question->working, "\n");
    } else {
        interest = DULL;
    }
    scene_free(&scene);
    return interest;
}

typedef ARRAY(Block) Blocks;

/* The free blocks, list after list. */
static Blocks listed_blocks(const Asking *asking)
{
    Blocks blocks = {0};
    Scene scene = asking_scene(asking);
    for (unsigned list = 0; list < scene.traits.list_count; list++) {
        Listing listing = listing_open(&scene, list);
        for (uint64_t rank = 0; rank < listing.count; rank++)
            ARRAY_PUSH(blocks, listing_at(&listing, rank));
        listing_close(&listing);
    }
    scene_free(&scene);
    return blocks;
}

/* The hole that `fit` takes. Size 0 if that needs a rule for ties, or if the requests before would
 * have left other holes under that fit. */
static Block hole_taken(const Asking *asking, Fit fit, const Blocks *holes)
{
    Settings settings = *timeline_settings(asking->timeline);
    settings.fit = fit;
    timeline_seek(asking->timeline, asking->question->position);
    timeline_redesign(asking->timeline, &settings);
    Blocks now = listed_blocks(asking);
    bool is_fair = now.count == holes->count;
    Scene scene = asking_run(asking);
    const Block block = block_returned(&scene).block;
    Block taken = {0};
    for (size_t i = 0; is_fair && i < now.count; i++) {
        const Block hole = holes->items[i];
        is_fair = hole.address == now.items[i].address && hole.size == now.items[i].size;
        if (block.size && hole.address <= block.address && block_end(block) <= block_end(hole))
            taken = hole;
    }
    for (size_t i = 0; i < holes->count; i++)
        is_fair &= holes->items[i].size != taken.size || holes->items[i].address == taken.address;
    scene_free(&scene);
    ARRAY_FREE(now);
    return is_fair ? taken : (Block){0};
}

Interest ask_fits(const Asking *asking)
{
    static const Fit fits[] = {FIT_FIRST, FIT_BEST, FIT_WORST};
    static const char *const blanks[] = {"first fit", "best fit", "worst fit"};
    if (timeline_settings(asking->timeline)->list == LIST_BUDDY ||
        interest_of_placing(asking) == DULL)
        return DULL;
    Blocks holes = listed_blocks(asking);
    Block taken[3];
    for (size_t i = 0; i < COUNT_OF(fits); i++)
        taken[i] = hole_taken(asking, fits[i], &holes);
    ARRAY_FREE(holes);

    Scene scene = asking_scene(asking);
    const bool by_size = scene.traits.is_on_paper;
    asking_pose(asking, by_size ? "Which hole would " : "Which free block would ",
                by_size
                    ? " take under first, best and worst fit? Give the three sizes."
                    : " take under first, best and worst fit? Give the three blocks' addresses.");
    for (size_t i = 0; i < COUNT_OF(fits); i++) {
        if (by_size)
            answer_size(asking->question, blanks[i], &scene, taken[i].size);
        else
            answer_address(asking->question, blanks[i], &scene, taken[i].address);
    }
    scene_free(&scene);
    if (!taken[0].size || !taken[1].size || !taken[2].size || taken[1].size == taken[2].size)
        return DULL;
    return taken[0].size != taken[1].size && taken[0].size != taken[2].size ? GOOD : FAIR;
}

/* The heap alone has to show both terms: so the payload is at its peak, and the footprint ends at
 * a block that is still there. */
Interest ask_utilization(const Asking *asking)
{
    Question *question = asking->question;
    asking_pose(asking, "After ", ", what will the utilization be, to the nearest percent?");
    Scene scene = asking_run(asking);
    const Stats stats = scene.stats;
    const bool is_fixed = scene.settings->grow == GROW_FIXED;
    Address payload_end = 0;
    FOR_EACH_BLOCK (owned, &scene)
        if (owned.block.state == BLOCK_USED)
            payload_end =
                scene_payload_of(&scene, owned.block.address) + scene_requested(&scene, owned);
    question->needs_requested_sizes = !scene.traits.is_on_paper || stats.padding;
    text_add(&question->hint, "It is the peak payload, which this request sets, over ");
    if (is_fixed)
        text_add(&question->hint, "the bytes up to the end of the highest payload. ");
    else
        text_addf(&question->hint, "the heap's %" PRIu64 " B. ", stats.heap_size);
    const Label percent = number_percent(stats.utilization);
    text_addf(&question->working, "The live requests add up to %s. Over %s, that is %s.\n",
              scene_bytes(&scene, stats.payload).text, scene_bytes(&scene, stats.footprint).text,
              percent.text);
    ARRAY_PUSH(question->answer,
               (AnswerValue){VALUE_HUNDREDTHS, (uint64_t)lround(stats.utilization * 10000),
                             label_format("%ld%%", lround(stats.utilization * 100)), NULL});
    const bool rounds_clearly = fabs(fmod(stats.utilization * 100, 1) - 0.5) > 0.1;
    const bool is_good = rounds_clearly && !scene.outcome.failed && !scene.outcome.grew &&
                         stats.payload == stats.peak_payload && stats.payload < stats.footprint &&
                         (!is_fixed || payload_end == scene.highest_payload_end);
    scene_free(&scene);
    return is_good ? GOOD : DULL;
}
