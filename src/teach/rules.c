/* A design in words, as the top of an exam would state it. */
#include <inttypes.h>

#include "questions.h"

void quiz_add_title(Text *text, const QuizPlan *plan)
{
    /* All that it takes to make the key of a sheet. */
    text_addf(text, "%" PRIu64, plan->seed);
    for (size_t i = 0; !plan->is_classic && !plan->has_all_kinds && i < plan->kind_count; i++)
        text_addf(text, "%s%s", i ? "," : ", kinds ", plan->kinds[i]->name);
    text_add(text, plan->has_all_kinds ? ", all kinds: " : ": ");
    settings_add_design(text, &plan->settings);
}

void rules_add_sizes(Text *text, const Scene *scene)
{
    const HeapTraits *traits = &scene->traits;
    if (traits->header)
        text_addf(text, "Header %u B", traits->header);
    else
        text_add(text, "No headers");
    if (traits->used_tags > traits->header)
        text_addf(text, ", footer %u B", traits->used_tags - traits->header);
    if (scene->settings->list == LIST_BUDDY)
        text_add(text, "; sizes are powers of two");
    else if (scene->settings->align > 1)
        text_addf(text, "; %s multiples of %" PRIu64,
                  traits->is_on_paper ? "requests round up to" : "sizes are",
                  scene->settings->align);
    if (traits->min_block > 1)
        text_addf(text, ", at least %" PRIu64, traits->min_block);
    text_add(text, ".");
}

bool rules_need_lists(const Scene *scene)
{
    const Settings *settings = scene->settings;
    const bool is_by_address = settings->list == LIST_IMPLICIT ||
                               (scene->traits.is_on_paper && settings->order == ORDER_ADDRESS);
    return !is_by_address || settings->fit == FIT_NEXT;
}

static void add_search(Text *text, const Settings *settings)
{
    static const char *const fits[] = {
        [FIT_FIRST] = "the first free block that fits",
        [FIT_NEXT] = "the first free block that fits from the rover on",
        [FIT_BEST] = "the first of the smallest free blocks that fit",
        [FIT_WORST] = "the first of the largest free blocks",
    };
    const bool has_classes = settings->list == LIST_SEGREGATED || settings->list == LIST_BUDDY;
    text_addf(text, "malloc takes %s, in %s order%s. ", fits[settings->fit],
              settings->list == LIST_IMPLICIT ? "address" : "list",
              has_classes && settings->fit != FIT_WORST ? ", from the lowest class that has one"
                                                        : "");
}

static void add_splitting(Text *text, const Scene *scene)
{
    const Settings *settings = scene->settings;
    const char *end = settings->take == TAKE_HIGH ? "high" : "low";
    if (settings->list == LIST_BUDDY) {
        text_add(text, "It halves the block until it just fits, and goes on with the lower half. ");
        return;
    }
    if (settings->split_below == 0) {
        text_add(text, "It never splits a block. ");
        return;
    }
    text_addf(text, "It uses the %s end, and splits off the rest", end);
    const bool has_least = scene->traits.min_block > 1;
    if (has_least)
        text_addf(text, " if that is at least %" PRIu64 " B", scene->traits.min_block);
    if (settings->split_below < 100)
        text_addf(text, "%s if it needs at most %" PRIu64 "%% of the block",
                  has_least ? " and" : "", settings->split_below);
    text_add(text,
             settings->slack == SLACK_LOSE ? "; a rest that is not split off is lost. " : ". ");
}

static const char *merging_rule(const Settings *settings)
{
    const bool is_buddy = settings->list == LIST_BUDDY;
    const bool merges_at_once =
        settings->coalesce == COALESCE_LISTED && (is_buddy || settings->list == LIST_IMPLICIT);
    switch (merges_at_once ? COALESCE_IMMEDIATE : settings->coalesce) {
    case COALESCE_IMMEDIATE:
        return is_buddy ? "free merges a block with its buddy, for as long as that is free"
                        : "free merges a block with its free neighbours";
    case COALESCE_RIGHT:
        return is_buddy ? "free merges a block once, with a free buddy to its right"
                        : "free merges a block only with the one free block to its right";
    case COALESCE_DEFERRED:
        return "free merges nothing, but a malloc that finds no fit first merges all that it can";
    case COALESCE_LISTED:
        return "free merges the blocks that follow one another both on the list and in memory";
    case COALESCE_NONE:
        break;
    }
    return "Free blocks never merge";
}

static const char *order_rule(Order order)
{
    switch (order) {
    case ORDER_LIFO:
        return "A freed block goes to the front of its list";
    case ORDER_FIFO:
        return "A freed block goes to the back of its list";
    case ORDER_SIZE:
        return "A list is kept in order of size, and then of address";
    case ORDER_SMALLEST:
        return "A freed block goes to the back, and the list is then sorted, smallest first";
    case ORDER_LARGEST:
        return "A freed block goes to the back, and the list is then sorted, largest first";
    case ORDER_ADDRESS:
        break;
    }
    return "A list is kept in address order";
}

static void add_classes(Text *text, const Scene *scene)
{
    text_add(text, " The classes of block sizes are");
    for (unsigned list = 0; list < scene->traits.list_count; list++) {
        Listing listing = listing_open(scene, list);
        const bool is_last = list + 1 == scene->traits.list_count || listing.largest >= 1024;
        text_addf(text, " %s%s", listing.name.text,
                  !is_last                              ? ","
                  : list + 1 < scene->traits.list_count ? " and larger ones."
                                                        : ".");
        listing_close(&listing);
        if (is_last)
            break;
    }
}

void rules_add_policies(Text *text, const Scene *scene)
{
    const Settings *settings = scene->settings;
    add_search(text, settings);
    add_splitting(text, scene);
    text_addf(text, "%s.", merging_rule(settings));
    if (settings->list != LIST_IMPLICIT)
        text_addf(text, " %s.", order_rule(settings->order));
    if (settings->list == LIST_SEGREGATED)
        add_classes(text, scene);
    if (scene->traits.footer == FOOTER_FREE)
        text_addf(text, " Only a free block has a footer, of %u B.", scene->traits.tag);
    if (scene->traits.header)
        text_add(text, " A block's address is that of its header.");
}
