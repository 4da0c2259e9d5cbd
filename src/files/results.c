#include "heapscope/files/results.h"

#include <inttypes.h>
#include <string.h>

#include "heapscope/design/layout.h"
#include "heapscope/student/student.h"
#include "verdict_json.h"

static cJSON *json_student_result(const char *trace_name, const Trial *trial)
{
    cJSON *result = json_verdict(trace_name, trial->student, trial->verdict);
    if (trial->refusal)
        json_put(result, "crashed", cJSON_CreateTrue());
    json_put(result, "varied", json_object());
    json_put(result, "at_peak", json_known_stats(trial->verdict, &trial->at_peak));
    json_put(result, "unbeaten", cJSON_CreateFalse());
    return result;
}

static cJSON *json_result(const Results *results, size_t number)
{
    const Trial *trial = &results->trials.items[number];
    if (trial->student)
        return json_student_result(results_trace_of(results, number), trial);
    cJSON *result = json_object();
    json_put(result, "trace", json_string(results_trace_of(results, number)));
    json_put(result, "settings", json_settings(&trial->settings));
    json_put(result, "stats", json_stats(&trial->stats));
    if (trial->crash.kind != CRASH_NONE)
        json_put(result, "crashed", cJSON_CreateTrue());
    if (!results->sweep)
        return result;
    cJSON *varied = json_object();
    for (size_t axis = 0; axis < results->sweep->axes.count; axis++)
        json_put(varied, axis_name(&results->sweep->axes.items[axis]),
                 json_string(sweep_value(results->sweep, number % results_designs(results), axis)));
    json_put(result, "varied", varied);
    json_put(result, "at_peak", json_stats(&trial->at_peak));
    json_put(result, "unbeaten", cJSON_CreateBool(results_is_unbeaten(results, number)));
    return result;
}

void results_write_json(FILE *stream, const Results *results)
{
    fputs("[", stream);
    for (size_t i = 0; i < results->trials.count; i++) {
        fputs(i ? ",\n  " : "\n  ", stream);
        json_print(stream, json_result(results, i));
    }
    fputs("\n]\n", stream);
}

/* A spreadsheet would run a field that starts like a formula, so that gets an apostrophe. */
static void write_csv_field(FILE *stream, const char *string)
{
    Text safe = {0};
    text_add(&safe, string[0] && string[1] && strchr("=+-@", string[0]) ? "'" : "");
    text_add_safely(&safe, string);
    const char *quote = strpbrk(text_string(&safe), ",;\"") ? "\"" : "";
    fputs(quote, stream);
    for (const char *at = text_string(&safe); *at; at++)
        fprintf(stream, "%c%s", *at, *at == '"' ? "\"" : "");
    fputs(quote, stream);
    text_free(&safe);
}

static void write_csv_text(FILE *stream, const char *string)
{
    write_csv_field(stream, string);
    fputs(",", stream);
}

/* A student's allocator has none. */
static void write_csv_setting(FILE *stream, const Trial *trial, const Setting *setting)
{
    if (trial->student)
        return;
    const Settings effective = layout_effective_settings(&trial->settings);
    Text value = {0};
    if (setting->kind == SETTING_NUMBER)
        text_add_number(&value, setting_number(setting, &effective));
    else
        setting_add_value(&value, setting, &effective);
    write_csv_field(stream, text_string(&value));
    text_free(&value);
}

static bool is_known(const Trial *trial, const Statistic *statistic)
{
    return !trial->student || (!trial_has_crashed(trial) &&
                               student_knows_statistic(statistic, trial->verdict->has_blocks));
}

static void write_csv_statistics(FILE *stream, const Trial *trial)
{
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++) {
        if (!is_known(trial, statistic))
            fputs(",", stream);
        else if (statistic->kind == STATISTIC_RATIO)
            fprintf(stream, "%.6f,", statistic_value(statistic, &trial->stats));
        else
            fprintf(stream, "%" PRIu64 ",", statistic_integer(statistic, &trial->stats));
    }
}

/* What is not known is empty. */
static void write_csv_rating(FILE *stream, const Results *results, size_t number)
{
    const Trial *trial = &results->trials.items[number];
    if (is_known(trial, statistic_find("internal_fragmentation")))
        fprintf(stream, "%.6f,%.6f,", trial->at_peak.internal_fragmentation,
                trial->at_peak.external_fragmentation);
    else
        fputs(",,", stream);
    if (trial->student)
        fputs(",", stream);
    else
        fprintf(stream, "%.6f,%s", trial_probes_per_request(trial),
                results_is_unbeaten(results, number) ? "yes" : "no");
}

/* Settings that came later stand at the end, so that no column that a script counts on moves. */
static void write_csv_row(FILE *stream, const Results *results, size_t number)
{
    const Trial *trial = &results->trials.items[number];
    const char *preset = trial->student ? trial->student->allocator->file : "";
    for (size_t axis = 0; axis < results->sweep->axes.count && !trial->student; axis++)
        if (!results->sweep->axes.items[axis].setting)
            preset = sweep_value(results->sweep, number % results_designs(results), axis);
    write_csv_text(stream, results_trace_of(results, number));
    write_csv_text(stream, preset);
    for (size_t i = 0; i < ORIGINAL_SETTINGS; i++) {
        write_csv_setting(stream, trial, &SETTINGS[i]);
        fputs(",", stream);
    }
    write_csv_statistics(stream, trial);
    write_csv_rating(stream, results, number);
    for (const Setting *setting = SETTINGS + ORIGINAL_SETTINGS; setting->name; setting++) {
        fputs(",", stream);
        write_csv_setting(stream, trial, setting);
    }
    fputs("\n", stream);
}

void results_write_csv(FILE *stream, const Results *results)
{
    fputs("trace,preset,", stream);
    for (size_t i = 0; i < ORIGINAL_SETTINGS; i++)
        fprintf(stream, "%s,", SETTINGS[i].name);
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++)
        fprintf(stream, "%s,", statistic->name);
    fputs("internal_at_peak,external_at_peak,probes_per_request,unbeaten", stream);
    for (const Setting *setting = SETTINGS + ORIGINAL_SETTINGS; setting->name; setting++)
        fprintf(stream, ",%s", setting->name);
    fputs("\n", stream);
    for (size_t i = 0; i < results->trials.count; i++)
        write_csv_row(stream, results, i);
}
