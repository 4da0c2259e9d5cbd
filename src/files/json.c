#include "json.h"

#include "heapscope/base/must.h"
#include "heapscope/base/number.h"
#include "heapscope/design/layout.h"

static cJSON *made(cJSON *value)
{
    if (!value)
        must_fail();
    return value;
}

cJSON *json_integer(uint64_t value)
{
    return made(cJSON_CreateRaw(number_digits(value).text));
}

cJSON *json_ratio(double value)
{
    return made(cJSON_CreateRaw(label_format("%.6f", value).text));
}

cJSON *json_string(const char *string)
{
    Text safe = {0};
    text_add_safely(&safe, string);
    cJSON *value = made(cJSON_CreateString(text_string(&safe)));
    text_free(&safe);
    return value;
}

cJSON *json_object(void)
{
    return made(cJSON_CreateObject());
}

void json_put(cJSON *object, const char *name, cJSON *value)
{
    cJSON_AddItemToObjectCS(object, name, made(value));
}

void json_print(FILE *stream, cJSON *value)
{
    /* A snapshot prints millions of small values, which this spares an allocation each. */
    char small[256];
    const bool is_small = cJSON_PrintPreallocated(made(value), small, sizeof small, false);
    char *printed = is_small ? small : cJSON_PrintUnformatted(value);
    if (!printed)
        must_fail();
    fputs(printed, stream);
    if (!is_small)
        cJSON_free(printed);
    cJSON_Delete(value);
}

static cJSON *json_setting(const Setting *setting, const Settings *settings)
{
    if (setting->kind == SETTING_SWITCH)
        return cJSON_CreateBool(setting_number(setting, settings) != 0);
    if (setting->kind == SETTING_WIDTH || setting->kind == SETTING_NUMBER)
        return json_integer(setting_number(setting, settings));
    Text word = {0};
    setting_add_value(&word, setting, settings);
    cJSON *value = json_string(text_string(&word));
    text_free(&word);
    return value;
}

cJSON *json_settings(const Settings *settings)
{
    const Settings effective = layout_effective_settings(settings);
    cJSON *object = json_object();
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        json_put(object, setting->name, json_setting(setting, &effective));
    return object;
}

cJSON *json_stats(const Stats *stats)
{
    cJSON *object = json_object();
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++)
        json_put(object, statistic->name,
                 statistic->kind == STATISTIC_RATIO
                     ? json_ratio(statistic_value(statistic, stats))
                     : json_integer(statistic_integer(statistic, stats)));
    return object;
}
