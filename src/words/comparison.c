/* The tables of `compare`. */
#include <math.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"
#include "heapscope/student/student.h"
#include "heapscope/words/results.h"
#include "heapscope/words/table.h"

typedef enum {
    UTILIZATION,
    FOOTPRINT,
    INTERNAL,
    EXTERNAL,
    PROBES,
    COPIED,
    FAILED,
    MEASURES
} Measure;

static const struct {
    const char *heading, *short_heading;
} HEADINGS[MEASURES] = {
    {"utilization", "util."},     {"footprint", "heap"}, {"internal", "int."}, {"external", "ext."},
    {"probes/request", "probes"}, {"copied", "copied"},  {"failed", "fail"},
};

enum { SHORTEST_BAR = 4, LONGEST_BAR = 16 };

typedef struct {
    double of[MEASURES]; /* NAN where it is not known */
    bool has_crashed; /* its figures are of only a part of the trace, so it is out of the running */
} Score;

typedef struct {
    const Results *results;
    const Sweep *sweep;
    const Score *scores;
    size_t count;
    Score best, worst;
    bool is_brief;
    int bar_width; /* 0 for no bars */
} Ranking;

static Score score_of(const Trial *trial)
{
    const Stats *stats = &trial->stats;
    Score score = {{stats->utilization, (double)stats->footprint,
                    trial->at_peak.internal_fragmentation, trial->at_peak.external_fragmentation,
                    trial_probes_per_request(trial), (double)stats->counts.bytes_copied,
                    (double)stats->counts.failed},
                   trial_has_crashed(trial)};
    static const char *const STATISTIC_OF[MEASURES] = {
        "utilization",  "footprint", "internal_fragmentation", "external_fragmentation", "probes",
        "bytes_copied", "failed"};
    for (Measure measure = 0; measure < MEASURES && trial->student; measure++)
        if (!student_knows_statistic(statistic_find(STATISTIC_OF[measure]),
                                     trial->verdict->has_blocks))
            score.of[measure] = NAN;
    return score;
}

static Rating rating_of(Score score)
{
    return (Rating){score.of[UTILIZATION], score.of[PROBES], score.has_crashed};
}

static Label value_label(Measure measure, double value, bool is_brief)
{
    if (isnan(value))
        return (Label){"-"};
    if (measure == UTILIZATION || measure == INTERNAL || measure == EXTERNAL)
        return number_percent(value);
    if (measure == PROBES)
        return label_format("%.*f", is_brief && value >= 100 ? 0 : 2, value);
    if (measure == FAILED && value != floor(value))
        return label_format("%.2f", value);
    return is_brief ? number_brief((uint64_t)(value + 0.5)) : label_format("%.0f", value);
}

/* Stars go by what is printed, or two equal figures might get one star between them. */
static bool looks_same(Measure measure, Score a, Score b)
{
    return string_equals(value_label(measure, a.of[measure], false).text,
                         value_label(measure, b.of[measure], false).text);
}

static void add_bar(Table *table, const Ranking *ranking, Measure measure, double value)
{
    Text bar = {0};
    const double full = measure == PROBES ? ranking->worst.of[PROBES] : 1;
    markup_add_bar(&bar, ranking->bar_width, full > 0 && !isnan(value) ? value / full : 0,
                   measure == PROBES ? STYLE_WARM : STYLE_COOL);
    table_add(table, "%s", text_string(&bar));
    text_free(&bar);
}

static bool has_bar(const Ranking *ranking, Measure measure)
{
    return ranking->bar_width && (measure == UTILIZATION || measure == PROBES);
}

static void add_row(Table *table, const Ranking *ranking, size_t design)
{
    const Score score = ranking->scores[design];
    const size_t built_in = sweep_size(ranking->sweep);
    bool is_unbeaten = design < built_in;
    for (size_t other = 0; other < built_in && is_unbeaten; other++)
        is_unbeaten = !rating_beats(rating_of(ranking->scores[other]), rating_of(score));
    table_add(table, "%s", is_unbeaten ? IN_WARM "▶" : " ");
    for (size_t axis = 0; axis < ranking->sweep->axes.count; axis++) {
        Text value = {0};
        text_add_safely(&value, results_value(ranking->results, design, axis));
        table_add(table, "%s", text_string(&value));
        text_free(&value);
    }
    for (Measure measure = 0; measure < MEASURES; measure++) {
        const bool is_best = looks_same(measure, score, ranking->best) &&
                             !looks_same(measure, score, ranking->worst);
        if (score.has_crashed)
            table_add(table, measure == UTILIZATION ? IN_ALERT "crashed " : "- ");
        else
            table_add(table, "%s%s%s", is_best ? IN_BOLD : "",
                      value_label(measure, score.of[measure], ranking->is_brief).text,
                      is_best ? "*" : " ");
        if (has_bar(ranking, measure))
            add_bar(table, ranking, measure, score.has_crashed ? 0 : score.of[measure]);
    }
}

static Table table_of(const Ranking *ranking)
{
    Table table = {.left_columns = 1 + ranking->sweep->axes.count, .gap = 1};
    table_add(&table, " ");
    for (size_t axis = 0; axis < ranking->sweep->axes.count; axis++)
        table_add(&table, "%s", axis_name(&ranking->sweep->axes.items[axis]));
    for (Measure measure = 0; measure < MEASURES; measure++) {
        table_add(&table, "%s ",
                  ranking->is_brief ? HEADINGS[measure].short_heading : HEADINGS[measure].heading);
        if (has_bar(ranking, measure))
            table_add(&table, " ");
    }
    table.columns = table.cells.count;
    for (size_t design = 0; design < ranking->count; design++)
        add_row(&table, ranking, design);
    return table;
}

/* How long each of the two bars could be. */
static int room_for_bars(const Ranking *ranking, int width)
{
    Table table = table_of(ranking);
    const int room = (width - table_width(&table)) / 2 - 1;
    table_free(&table);
    return room;
}

static void add_ranking(Text *text, const Results *results, const Score *scores, Display display)
{
    Ranking ranking = {.results = results,
                       .sweep = results->sweep,
                       .scores = scores,
                       .count = results_designs(results),
                       .best = scores[0],
                       .worst = scores[0]};
    for (size_t design = 0; design < ranking.count; design++) {
        if (ranking.best.has_crashed)
            ranking.best = ranking.worst = scores[design];
        for (Measure measure = 0; measure < MEASURES && !scores[design].has_crashed; measure++) {
            double *low =
                measure == UTILIZATION ? &ranking.worst.of[measure] : &ranking.best.of[measure];
            double *high =
                measure == UTILIZATION ? &ranking.best.of[measure] : &ranking.worst.of[measure];
            *low = fmin(*low, scores[design].of[measure]);
            *high = fmax(*high, scores[design].of[measure]);
        }
    }
    if (display.is_terminal) {
        ranking.is_brief = room_for_bars(&ranking, display.width) < SHORTEST_BAR;
        const int room = room_for_bars(&ranking, display.width);
        ranking.bar_width = room < SHORTEST_BAR ? 0 : min_int(room, LONGEST_BAR);
    }
    Table table = table_of(&ranking);
    table_add_markup(text, &table);
    table_free(&table);
}

void results_add_comparison(Text *text, const Results *results, Display display)
{
    const size_t designs = results_designs(results), traces = results->traces.count;
    Score *scores = must_alloc(designs, sizeof *scores),
          *means = must_alloc(designs, sizeof *means);
    for (size_t trace = 0; trace < traces; trace++) {
        const Trial *trials = &results->trials.items[trace * designs];
        for (size_t design = 0; design < designs; design++) {
            scores[design] = score_of(&trials[design]);
            means[design].has_crashed |= scores[design].has_crashed;
            for (Measure measure = 0; measure < MEASURES; measure++)
                means[design].of[measure] += scores[design].of[measure] / (double)traces;
        }
        text_add(text, trace ? "\n" IN_BOLD : IN_BOLD);
        text_add_safely(text, results->traces.items[trace]);
        text_addf(text, IN_PLAIN ", %s\n",
                  number_of(trials->trace->requests.count, "request").text);
        add_ranking(text, results, scores, display);
    }
    if (traces > 1) {
        text_addf(text, "\n" IN_BOLD "Mean of %zu traces\n", traces);
        add_ranking(text, results, means, display);
    }
    text_add(text, IN_DIM
             "* best in its column   ▶ no other beats it on both utilization and probes\n" IN_DIM
             "Fragmentation, internal and external, is at the peak. Probes are per request.\n");
    free(scores);
    free(means);
}
