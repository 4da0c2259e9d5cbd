/* Infers a format field by field, and then decides which rules the allocator holds itself to. */
#include "heapscope/student/rules.h"
#include "probing.h"

/* The rules that one probe broke. */
typedef struct {
    RuleSet broken, broken_at_once;
    Breaches breaches;
} Conduct;

static bool note_breaches(const StudentHeap *heap, void *context)
{
    Conduct *conduct = context;
    if (heap->walk_broke) {
        conduct->broken |= rule_bit(RULE_WALK);
        return false;
    }
    conduct->breaches.count = 0;
    student_check(heap, &conduct->breaches);
    for (size_t i = 0; i < conduct->breaches.count; i++)
        conduct->broken |= rule_bit(conduct->breaches.items[i].rule);
    if (heap->totals.requests <= PROBE_OPENING)
        conduct->broken_at_once = conduct->broken;
    return true;
}

/* The numbers of probes that broke one rule. */
typedef struct {
    unsigned all, without_realloc, at_once;
    unsigned harmed, unharmed; /* only a long probe can show that no harm follows */
} Breaking;

/* What many a sound allocator does not bother with, and never reads. */
static bool is_optional(Rule rule)
{
    return rule == RULE_FREED_BIT || rule == RULE_END_BIT || rule == RULE_USED_FOOTER ||
           rule == RULE_FOOTER_BIT || rule == RULE_FIRST_PREV;
}

/* A rule that was broken in the probing may be no rule of this allocator's, and then a warning
 * would be a false alarm. It is still a rule if errors followed where it was broken, or if malloc
 * and free always keep it and only realloc does not. */
static bool is_rule(Rule rule, Breaking breaking)
{
    if (breaking.all == 0)
        return true;
    if (rule == RULE_WALK)
        return breaking.harmed > 0;
    if (is_optional(rule))
        return 2 * breaking.at_once < breaking.all && breaking.harmed > breaking.unharmed;
    return breaking.harmed > breaking.unharmed || breaking.without_realloc == 0;
}

static void count_breaking(const Probes *probes, const Probe *probe, const BlockFormat *format,
                           Breaking breaking[RULE_COUNT])
{
    Conduct conduct = {0};
    probe_visit(probes, probe, format, 1, note_breaches, &conduct);
    ARRAY_FREE(conduct.breaches);
    for (Rule rule = 0; rule < RULE_COUNT; rule++) {
        if (!(conduct.broken & rule_bit(rule)))
            continue;
        const bool was_harmed =
            probe->failed || (rule != RULE_WALK && conduct.broken & rule_bit(RULE_WALK));
        breaking[rule].all++;
        breaking[rule].without_realloc += !probe->has_reallocs;
        breaking[rule].at_once += (conduct.broken_at_once & rule_bit(rule)) != 0;
        breaking[rule].harmed += was_harmed;
        breaking[rule].unharmed += !was_harmed && probe->is_long;
    }
}

static void decide_rules(const Probes *probes, BlockFormat *format)
{
    /* A rule means nothing without the one that it refines, which comes earlier. */
    static const Rule REFINES[RULE_COUNT] = {
        [RULE_END_BIT] = RULE_LEFT_BIT, [RULE_FOOTER_BIT] = RULE_FREE_FOOTER,
        [RULE_PREV] = RULE_LINK,        [RULE_FIRST_PREV] = RULE_PREV,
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
    } else {
        infer_links(probes, format);
    }
    if (format->next.width)
        infer_lists(probes, format, given->next.width > 0);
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
    probes_free(&probes);
    if (ran && !fits && told.size.width)
        return FAIL(error, "--layout: %s hands out no payload that such a header fits before",
                    allocator->file);
    if (!fits)
        *format = (BlockFormat){.origin = FORMAT_PAYLOADS};
    else if (given)
        format->origin = FORMAT_GIVEN;
    if (fits && given)
        format->rules |= rule_bit(RULE_WALK);
    return ran;
}
