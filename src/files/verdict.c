#include "heapscope/files/verdict.h"

#include "heapscope/student/student.h"
#include "verdict_json.h"

static cJSON *json_finding(const Finding *finding)
{
    const SourcePlace place = finding->place;
    cJSON *object = json_object();
    json_put(object, "severity", json_string(finding_is_error(finding) ? "error" : "warning"));
    json_put(object, "kind", json_string(finding_kind_name(finding->kind)));
    json_put(object, "request", json_integer(finding->request));
    json_put(object, "file", place.line ? json_string(place.file) : cJSON_CreateNull());
    json_put(object, "line", place.line ? json_integer(place.line) : cJSON_CreateNull());
    Text message = {0};
    text_add(&message, finding->message);
    finding_add_callers(&message, finding, " Called from ", ".");
    json_put(object, "message", json_string(text_string(&message)));
    text_free(&message);
    return object;
}

static cJSON *json_allocator(const Student *student)
{
    cJSON *object = json_object();
    json_put(object, "file", json_string(student->allocator->file));
    json_put(object, "course", json_string(student->allocator->course));
    json_put(object, "bits", json_integer(student->allocator->bits));
    json_put(object, "layout", json_string(format_origin_name(student->format.origin)));
    return object;
}

cJSON *json_known_stats(const Verdict *verdict, const Stats *stats)
{
    cJSON *object = json_stats(stats);
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++)
        if (!student_knows_statistic(statistic, verdict->has_blocks))
            cJSON_ReplaceItemInObjectCaseSensitive(object, statistic->name, cJSON_CreateNull());
    return object;
}

cJSON *json_verdict(const char *trace_name, const Student *student, const Verdict *verdict)
{
    cJSON *entry = json_object(), *settings = json_object(), *findings = cJSON_CreateArray();
    json_put(entry, "trace", json_string(trace_name));
    json_put(settings, "align", json_integer(student->allocator->alignment));
    json_put(entry, "settings", settings);
    json_put(entry, "stats", json_known_stats(verdict, &verdict->stats));
    if (verdict_error(verdict))
        json_put(entry, "crashed", cJSON_CreateTrue());
    json_put(entry, "words_read", json_integer(verdict->words_read));
    json_put(entry, "words_written", json_integer(verdict->words_written));
    json_put(entry, "allocator", json_allocator(student));
    for (size_t i = 0; i < verdict->findings.count; i++)
        cJSON_AddItemToArray(findings, json_finding(&verdict->findings.items[i]));
    json_put(entry, "findings", findings);
    return entry;
}

void verdict_write_json(FILE *stream, const char *trace_name, const Student *student,
                        const Verdict *verdict)
{
    json_print(stream, json_verdict(trace_name, student, verdict));
}
