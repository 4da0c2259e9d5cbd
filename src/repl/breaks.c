/* Setting and removing breakpoints. */
#include <string.h>

#include "heapscope/repl/commands.h"
#include "heapscope/repl/parse.h"

void breakpoint_add_condition(Text *text, const Breakpoint *breakpoint)
{
    static const char *const fixed[] = {[BREAK_GROWTH] = "the heap grows",
                                        [BREAK_FAILURE] = "a request fails",
                                        [BREAK_DIVERGENCE] = "A and B place a block differently"};
    if (breakpoint->kind == BREAK_POSITION)
        text_addf(text, "position %s", number_grouped(breakpoint->position).text);
    else if (breakpoint->kind == BREAK_NAME)
        text_addf(text, "a request names %s", breakpoint->name.text);
    else if (breakpoint->kind == BREAK_LINE)
        text_addf(text, "a request comes from %s:%u", breakpoint->name.text,
                  (unsigned)breakpoint->line);
    else if (breakpoint->kind == BREAK_WORD)
        text_addf(text, "%s changes", breakpoint->name.text);
    else if (!breakpoint->statistic)
        text_add(text, fixed[breakpoint->kind]);
    else
        text_addf(text, "%s %s%s %s", breakpoint->statistic->name,
                  breakpoint->kind == BREAK_ABOVE ? ">" : "<", breakpoint->inclusive ? "=" : "",
                  breakpoint->statistic->kind == STATISTIC_RATIO
                      ? number_percent(breakpoint->threshold).text
                      : label_format("%.0f", breakpoint->threshold).text);
}

static void add_breakpoint(Text *text, const Breakpoint *breakpoint)
{
    text_addf(text, "Breakpoint %u: ", breakpoint->number);
    breakpoint_add_condition(text, breakpoint);
    text_add(text, ".\n");
}

/* "external" and "internal" are what the screen calls them. */
static const Statistic *find_statistic(const char *name, Error *error)
{
    const Statistic *statistic = statistic_find(name);
    if (!statistic)
        statistic = statistic_find(label_format("%s_fragmentation", name).text);
    if (!statistic) {
        Words names = {0};
        statistics_add_names(&names);
        words_reject(&names, "statistic", name, error);
    }
    return statistic;
}

static bool parse_threshold(const char *condition, Breakpoint *breakpoint, Error *error)
{
    const char *sign = strpbrk(condition, "<>");
    breakpoint->kind = *sign == '>' ? BREAK_ABOVE : BREAK_BELOW;
    breakpoint->inclusive = sign[1] == '=';
    breakpoint->statistic = find_statistic(
        label_format("%.*s", (int)strcspn(condition, " \t<>"), condition).text, error);
    const char *value = sign + 1 + breakpoint->inclusive;
    value += strspn(value, " \t");
    if (!breakpoint->statistic)
        return false;
    if (breakpoint->statistic->kind == STATISTIC_RATIO)
        return parse_ratio(value, &breakpoint->threshold, error);
    uint64_t number = 0;
    const bool parsed = number_parse(value, "threshold", &number, error);
    breakpoint->threshold = (double)number;
    return parsed;
}

static bool parse_name(const Session *session, const char *word, Breakpoint *breakpoint,
                       Error *error)
{
    NameId name;
    if (statistic_find(word) && !names_find(&session->timeline.trace.names, word, &name))
        return FAIL(error, "a statistic needs a threshold, as in break %s > 1", word);
    if (!names_find(&session->timeline.trace.names, word, &name))
        return FAIL(error,
                    "no request names '%.60s'. Conditions: a position, a name, grow, fail, "
                    "diverge, or STATISTIC > VALUE.",
                    word);
    *breakpoint =
        (Breakpoint){.kind = BREAK_NAME, .name = names_label(&session->timeline.trace.names, name)};
    return true;
}

/* "list.c:16" */
static bool parse_line(const Trace *trace, const char *place, Breakpoint *breakpoint, Error *error)
{
    const char *colon = strrchr(place, ':');
    uint64_t line;
    if (!number_parse(colon + 1, "line", &line, error))
        return false;
    *breakpoint = (Breakpoint){.kind = BREAK_LINE,
                               .name = label_format("%.*s", (int)(colon - place), place),
                               .line = (uint32_t)min_u64(line, UINT32_MAX)};
    for (SiteId site = 1; site <= sites_count(&trace->sites); site++)
        if (breakpoint_is_at(breakpoint, sites_get(&trace->sites, site)))
            return true;
    return FAIL(error,
                "no request comes from %.60s. In a recorded program, only a line that allocates, "
                "frees or has a heap bug can stop a run. In your allocator, use watch.",
                place);
}

static bool parse_condition(Session *session, const Call *call, Breakpoint *breakpoint,
                            Error *error)
{
    static const struct {
        const char *word;
        BreakKind kind;
    } events[] = {{"grow", BREAK_GROWTH},     {"growth", BREAK_GROWTH},
                  {"fail", BREAK_FAILURE},    {"failed", BREAK_FAILURE},
                  {"failure", BREAK_FAILURE}, {"diverge", BREAK_DIVERGENCE}};
    const char *first = call->words.items[0];
    if (strpbrk(call->rest, "<>"))
        return parse_threshold(call->rest, breakpoint, error) &&
               session_knows(session, breakpoint->statistic, error);
    if (strchr(call->rest, ':') &&
        !names_find(&session->timeline.trace.names, call->rest, &(NameId){0}))
        return parse_line(&session->timeline.trace, call->rest, breakpoint, error);
    if (call->words.count == 2 && (string_equals(first, "name") || string_equals(first, "id")))
        return parse_name(session, call->words.items[1], breakpoint, error);
    for (size_t i = 0; i < COUNT_OF(events); i++) {
        breakpoint->kind = events[i].kind;
        if (string_equals(call->rest, events[i].word))
            return events[i].kind != BREAK_DIVERGENCE || session->timeline.rival ||
                   FAIL(error, "there is no second heap to diverge from; try versus fit=best");
    }
    if (first[0] < '0' || first[0] > '9')
        return parse_name(session, call->rest, breakpoint, error);
    breakpoint->kind = BREAK_POSITION;
    return timeline_parse_position(&session->timeline, call->rest, &breakpoint->position, error);
}

bool run_break(Session *session, const Call *call, Error *error)
{
    Breakpoints *breakpoints = &session->timeline.breakpoints;
    if (call->words.count == 0) {
        for (size_t i = 0; i < breakpoints->set.count; i++)
            add_breakpoint(&session->output, &breakpoints->set.items[i]);
        text_add(&session->output,
                 breakpoints->set.count
                     ? ""
                     : "There are no breakpoints. help break says how to set one.\n");
        return true;
    }
    Breakpoint breakpoint = {0};
    if (!parse_condition(session, call, &breakpoint, error))
        return false;
    add_breakpoint(&session->output, breakpoints_add(breakpoints, breakpoint));
    return true;
}

bool run_delete(Session *session, const Call *call, Error *error)
{
    Breakpoints *breakpoints = &session->timeline.breakpoints;
    const size_t before = breakpoints->set.count;
    uint64_t number;
    if (call->words.count == 0)
        breakpoints->set.count = 0;
    else if (!number_parse(call->rest, "breakpoint", &number, error))
        return false;
    else if (!breakpoints_delete(breakpoints, number))
        return FAIL(error, "there is no breakpoint %s; break lists them", call->rest);
    text_addf(&session->output, "Deleted %s.\n",
              number_of(before - breakpoints->set.count, "breakpoint").text);
    return true;
}
