/* Infers a format field by field, and then decides which rules the allocator holds itself to. */
#include "heapscope/student/rules.h"
#include "probing.h"

typedef struct {
    RuleSet broken;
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
    return true;
}

typedef struct {
    unsigned runs, runs_without_realloc;
    unsigned harmful, harmless; /* only a long run can show that it is harmless */
} Breaking;

/* A rule that was broken in the probing may be no rule of this allocator's, and then a warning
 * would be a false alarm. It is still a rule if breaking it led to errors, or if malloc and free
 * always keep it and only realloc does not. */
static bool is_rule(Rule rule, Breaking breaking)
{
    const bool only_in_realloc = breaking.runs_without_realloc == 0;
    const bool may_be_habit = rule == RULE_WALK || rule == RULE_USED_FOOTER ||
                              rule == RULE_FREED_BIT || rule == RULE_END_BIT;
    return breaking.runs == 0 || breaking.harmful > breaking.harmless ||
           (rule == RULE_WALK && breaking.harmful > 0) || (only_in_realloc && !may_be_habit);
}

static void decide_rules(const Probes *probes, BlockFormat *format)
{
    Breaking breaking[RULE_COUNT] = {0};
    for (const Probe *probe = probes->each; probe < probes->each + PROBE_COUNT; probe++) {
        Conduct conduct = {0};
        probe_visit(probes, probe, format, 1, note_breaches, &conduct);
        ARRAY_FREE(conduct.breaches);
        for (Rule rule = 0; rule < RULE_COUNT; rule++) {
            if (!(conduct.broken & rule_bit(rule)))
                continue;
            const bool did_harm =
                probe->failed || (rule != RULE_WALK && conduct.broken & rule_bit(RULE_WALK));
            breaking[rule].runs++;
            breaking[rule].runs_without_realloc += !probe->has_reallocs;
            breaking[rule].harmful += did_harm;
            breaking[rule].harmless += !did_harm && probe->is_long;
        }
    }
    for (Rule rule = 0; rule < RULE_COUNT; rule++)
        if (is_rule(rule, breaking[rule]))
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
