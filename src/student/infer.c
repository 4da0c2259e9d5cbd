/* Infers a format field by field, and then decides which rules the allocator holds itself to. */
#include "heapscope/student/rules.h"
#include "probing.h"

/* How one probe treated the rules. */
typedef struct {
    uint64_t standing[RULE_COUNT]; /* breaches at the moment */
    uint64_t slips[RULE_COUNT];    /* requests that added to them */
    RuleSet broken_at_once;
    uint64_t requests;
    Breaches breaches;
} Conduct;

static bool note_breaches(const StudentHeap *heap, void *context)
{
    Conduct *conduct = context;
    uint64_t now[RULE_COUNT] = {[RULE_WALK] = heap->walk_broke};
    conduct->breaches.count = 0;
    if (!heap->walk_broke)
        student_check(heap, &conduct->breaches);
    for (size_t i = 0; i < conduct->breaches.count; i++)
        now[conduct->breaches.items[i].rule]++;
    conduct->requests = heap->totals.requests;
    for (Rule rule = 0; rule < RULE_COUNT; rule++) {
        conduct->slips[rule] += now[rule] > conduct->standing[rule];
        conduct->standing[rule] = now[rule];
        if (now[rule] && conduct->requests <= PROBE_OPENING)
            conduct->broken_at_once |= rule_bit(rule);
    }
    return !heap->walk_broke;
}

/* About the probes that broke one rule. */
typedef struct {
    unsigned all, without_realloc, at_once;
    unsigned harmed, unharmed; /* only a long probe can show that no harm follows */
    uint64_t slips, requests;
} Breaking;

/* What many a sound allocator does not bother with, and never reads. */
static bool is_optional(Rule rule)
{
    return rule == RULE_USED_FOOTER || rule == RULE_FOOTER_BIT || rule == RULE_FIRST_PREV;
}

/* A rule that was broken in the probing may be no rule of this allocator's, and then a warning
 * would be a false alarm. But a design shows at once or often, and does no harm. */
static bool is_rule(Rule rule, Breaking breaking)
{
    enum { RARELY_ONE_IN = 25, HARDLY_EVER_ONE_IN = 150 };
    /* The probes could miss a cache for one size, or the few requests that reach the epilogue. */
    if (rule == RULE_FREED_BIT || rule == RULE_END_BIT)
        return false;
    if (breaking.all == 0)
        return true;
    if (rule == RULE_WALK)
        return breaking.harmed > 0;
    const bool at_once = 2 * breaking.at_once >= breaking.all && breaking.at_once > 1;
    const bool did_harm = breaking.harmed > breaking.unharmed;
    if (is_optional(rule))
        return !at_once && (did_harm || breaking.slips * HARDLY_EVER_ONE_IN < breaking.requests);
    return did_harm || breaking.without_realloc == 0 ||
           (!at_once && breaking.slips * RARELY_ONE_IN < breaking.requests);
}

static void count_breaking(const Probes *probes, const Probe *probe, const BlockFormat *format,
                           Breaking breaking[RULE_COUNT])
{
    Conduct conduct = {0};
    probe_visit(probes, probe, format, 1, note_breaches, &conduct);
    ARRAY_FREE(conduct.breaches);
    for (Rule rule = 0; rule < RULE_COUNT; rule++) {
        if (conduct.slips[rule] == 0)
            continue;
        const bool was_harmed = probe->failed || (rule != RULE_WALK && conduct.slips[RULE_WALK]);
        breaking[rule].all++;
        breaking[rule].without_realloc += !probe->has_reallocs;
        breaking[rule].at_once += (conduct.broken_at_once & rule_bit(rule)) != 0;
        breaking[rule].harmed += was_harmed;
        breaking[rule].unharmed += !was_harmed && probe->is_long;
        breaking[rule].slips += conduct.slips[rule];
        breaking[rule].requests += conduct.requests;
    }
}

static void decide_rules(const Probes *probes, BlockFormat *format)
{
    /* A rule means nothing without the one that it refines, which comes earlier. */
    static const Rule REFINES[RULE_COUNT] = {
        [RULE_FOOTER_BIT] = RULE_FREE_FOOTER,
        [RULE_PREV] = RULE_LINK,
        [RULE_FIRST_PREV] = RULE_PREV,
        [RULE_LISTED] = RULE_LINK,
    };
    Breaking breaking[RULE_COUNT] = {0};
    for (size_t i = 0; i < PROBE_COUNT; i++)
        count_breaking(probes, &probes->each[i], format, breaking);
    for (Rule rule = 0; rule < RULE_COUNT; rule++)
        if (is_rule(rule, breaking[rule]) &&
            (REFINES[rule] == RULE_WALK || format->rules & rule_bit(REFINES[rule])))
            format->rules |= rule_bit(rule);
}

static bool infer_links_and_lists(const Probes *probes, BlockFormat *format)
{
    infer_links(probes, format);
    if (format->next.width)
        infer_lists(probes, format, false);
    return format->next.width > 0;
}

/* A bug in coalescing can leave the lists in ruins for most of every probe. But no blocks merge in
 * the openings. */
static void infer_lists_from_openings(const Probes *probes, BlockFormat *format)
{
    Probes openings = *probes;
    bool has_failed = false;
    for (Probe *probe = openings.each; probe < openings.each + PROBE_COUNT; probe++) {
        has_failed |= probe->failed && !probe->has_reallocs;
        probe->length = min_u64(probe->length, PROBE_OPENING);
    }
    BlockFormat guess = *format;
    if (has_failed && infer_links_and_lists(&openings, &guess))
        *format = guess;
}

static bool infer_fields(const Probes *probes, const BlockFormat *given, BlockFormat *format)
{
    *format = *given;
    format->origin = given->size.width ? FORMAT_GIVEN : FORMAT_INFERRED;
    /* Links mean nothing until it is known how lists end. */
    format->next.width = format->prev.width = 0;
    if ((!given->size.width && !infer_size(probes, format)) || !infer_extent(probes, format))
        return false;
    if (!given->used.mask)
        infer_used_flag(probes, format);
    if (!given->left_used.mask)
        infer_left_flag(probes, format);
    if (!given->footer)
        infer_footer(probes, format);
    if (given->next.width) {
        format->next = given->next;
        format->prev = given->prev;
        infer_lists(probes, format, true);
    } else if (!infer_links_and_lists(probes, format)) {
        infer_lists_from_openings(probes, format);
    }
    return true;
}

bool block_format_infer(const Allocator *allocator, const char *given, BlockFormat *format,
                        const Progress *progress, Error *error)
{
    BlockFormat told = {0};
    *format = told;
    if (given && !block_format_parse(given, &told, error))
        return false;
    if (given && told.origin == FORMAT_PAYLOADS)
        return true;
    Probes probes;
    const bool ran = probes_run(&probes, allocator, progress, error);
    bool fits = ran && infer_fields(&probes, &told, format);
    if (fits) {
        decide_rules(&probes, format);
        fits = given || format->rules & rule_bit(RULE_WALK);
    }
    /* Of one that fails at once, the user wants to hear that, whatever the layout. */
    const bool has_payloads = probes.each[0].length > 0;
    probes_free(&probes);
    if (ran && !fits && given && has_payloads)
        return FAIL(error, "--layout: the payloads of %s have no such header before them%s",
                    allocator->file, told.size.width ? "" : ", or else it needs size=");
    if (!fits)
        *format = (BlockFormat){.origin = FORMAT_PAYLOADS};
    else if (given)
        format->origin = FORMAT_GIVEN;
    if (fits && given)
        format->rules |= rule_bit(RULE_WALK);
    return ran;
}
