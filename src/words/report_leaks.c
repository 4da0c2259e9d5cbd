/* The blocks that a program would leave behind: by source line where the trace has lines. */
#include <inttypes.h>
#include <string.h>

#include "heapscope/base/must.h"
#include "heapscope/trace/writer.h"
#include "heapscope/words/report.h"

enum { MOST_NAMED = 3 };

typedef struct {
    uint64_t blocks, bytes;
} Amount;

typedef struct {
    const CallSite *site;
    Amount amount;
    NameId first_names[MOST_NAMED];
} LineLeak;

typedef struct {
    LineLeak *lines; /* those with blocks come first, the largest at the top */
    size_t line_count;
    Amount on_lines, library;
} Leaks;

static void count_block(Amount *amount, uint64_t bytes)
{
    amount->blocks++;
    amount->bytes += bytes;
}

static bool is_listed_singly(const CallSite *site)
{
    return !site || (!site->is_library && !site->line);
}

static int compare_lines(const void *left, const void *right)
{
    const LineLeak *const a = left, *const b = right;
    if (a->amount.bytes != b->amount.bytes)
        return a->amount.bytes > b->amount.bytes ? -1 : 1;
    const int by_file = strcmp(a->site->file, b->site->file);
    return by_file ? by_file : (a->site->line > b->site->line) - (a->site->line < b->site->line);
}

static Leaks group_by_line(const Scene *scene)
{
    const uint32_t site_count = sites_count(&scene->trace->sites);
    Leaks leaks = {.lines = must_alloc((size_t)site_count + 1, sizeof(LineLeak))};
    if (site_count == 0)
        return leaks;
    FOR_EACH_BLOCK (owned, scene) {
        const Request *const origin = scene_origin(scene, owned);
        const CallSite *const site = origin ? trace_site(scene->trace, *origin) : NULL;
        if (is_listed_singly(site))
            continue;
        count_block(site->is_library ? &leaks.library : &leaks.on_lines, origin->size);
        if (site->is_library)
            continue;
        LineLeak *const line = &leaks.lines[trace_detail(scene->trace, *origin).site];
        line->site = site;
        if (line->amount.blocks < MOST_NAMED)
            line->first_names[line->amount.blocks] = origin->name;
        count_block(&line->amount, origin->size);
    }
    for (size_t i = 1; i <= site_count; i++)
        if (leaks.lines[i].site)
            leaks.lines[leaks.line_count++] = leaks.lines[i];
    qsort(leaks.lines, leaks.line_count, sizeof *leaks.lines, compare_lines);
    return leaks;
}

static void add_amount(Text *text, const Scene *scene, Amount amount)
{
    text_addf(text, "%s in %s", scene_bytes(scene, amount.bytes).text,
              number_of(amount.blocks, "block").text);
}

static void add_line(Text *text, const Scene *scene, const LineLeak *line)
{
    text_add(text, "  " IN_BOLD);
    text_add_safely(text, line->site->file);
    text_addf(text, ":%" PRIu32 IN_PLAIN "%s", line->site->line,
              *line->site->function ? " in " : "");
    text_add_safely(text, line->site->function);
    text_add(text, ": ");
    add_amount(text, scene, line->amount);
    for (size_t i = 0; i < line->amount.blocks && i < MOST_NAMED; i++)
        text_addf(text, "%s%s", i ? ", " : " (",
                  names_label(&scene->trace->names, line->first_names[i]).text);
    text_add(text, line->amount.blocks > MOST_NAMED ? ", ...)\n" : ")\n");
}

/* Returns the amount of them all, shown or not. */
static Amount add_single_blocks(Text *text, const Scene *scene, uint64_t most)
{
    Amount amount = {0};
    FOR_EACH_BLOCK (owned, scene) {
        const Request *const origin = scene_origin(scene, owned);
        if (!origin || !is_listed_singly(trace_site(scene->trace, *origin)))
            continue;
        count_block(&amount, scene_requested(scene, owned));
        if (amount.blocks > most)
            continue;
        text_addf(text, "  %-*s %9" PRIu64 " B  request %" PRIu32 ": ", report_address_width(scene),
                  scene_address(scene, owned.block.address).text, scene_requested(scene, owned),
                  owned.owner + 1);
        scene_add_call(text, scene, *origin);
        text_add(text, scene_is_unreachable(scene, owned) ? IN_ALERT
                           "  (no pointer to it is left)\n"
                                                          : "\n");
    }
    report_left_out(text, amount.blocks, most);
    return amount;
}

static void add_leaks(Text *text, const Scene *scene, const Leaks *leaks, Amount leaked,
                      uint64_t most)
{
    text_add(text, "If the program ended here it would leak ");
    add_amount(text, scene, leaked);
    text_add(text, ":\n");
    for (size_t i = 0; i < leaks->line_count && i < most; i++)
        add_line(text, scene, &leaks->lines[i]);
    report_left_out(text, leaks->line_count, most);
    const Amount singles = add_single_blocks(text, scene, most);
    if (scene->damage.count && singles.bytes + leaks->on_lines.bytes < leaked.bytes)
        text_add(text, "The heap is damaged: a pointer that has no block to itself is in the "
                       "total, but not in the list.\n");
}

static Amount count_stated(const Scene *scene)
{
    Amount stated = {0};
    if (scene->trace->start.blocks.count == 0)
        return stated;
    FOR_EACH_BLOCK (owned, scene)
        if (owned.block.state == BLOCK_USED && !scene_origin(scene, owned))
            count_block(&stated, scene_requested(scene, owned));
    return stated;
}

void report_leaks(Text *text, const Scene *scene, uint64_t most)
{
    const Leaks leaks = group_by_line(scene);
    const Amount stated = count_stated(scene);
    const Amount others = {leaks.library.blocks + stated.blocks,
                           leaks.library.bytes + stated.bytes};
    const Amount leaked = {minus_or_zero(scene->stats.used_blocks, others.blocks),
                           minus_or_zero(scene->stats.payload, others.bytes)};
    if (leaked.blocks > 0)
        add_leaks(text, scene, &leaks, leaked, most);
    else
        text_addf(text, "No block %sis live, so nothing would leak.\n",
                  others.blocks ? "of the program's " : "");
    if (stated.blocks > 0) {
        text_add(text, "What was stated at the start is not counted: ");
        add_amount(text, scene, stated);
        text_add(text, ".\n");
    }
    if (leaks.library.blocks > 0) {
        text_add(text, "The C library keeps ");
        add_amount(text, scene, leaks.library);
        text_add(text, " for itself, as for printf's buffer. That is no leak.\n");
    }
    free(leaks.lines);
}
