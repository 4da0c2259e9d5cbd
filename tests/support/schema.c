#include "schema.h"

#include <cJSON.h>
#include <math.h>
#include <string.h>

#include "testing.h"

static bool fits(const cJSON *root, const cJSON *schema, const cJSON *value);

static const cJSON *field(const cJSON *object, const char *name)
{
    return cJSON_GetObjectItemCaseSensitive(object, name);
}

static bool has_type(const cJSON *type, const cJSON *value)
{
    if (cJSON_IsArray(type))
        return has_type(type->child, value) || has_type(type->child->next, value);
    const char *name = type->valuestring;
    if (cJSON_IsNumber(value))
        return string_equals(name, "number") ||
               (string_equals(name, "integer") && value->valuedouble == floor(value->valuedouble));
    return string_equals(name, cJSON_IsObject(value)   ? "object"
                               : cJSON_IsArray(value)  ? "array"
                               : cJSON_IsString(value) ? "string"
                               : cJSON_IsBool(value)   ? "boolean"
                                                       : "null");
}

/* For the keywords that are a list of rules, or a rule for a list. */
static bool fits_each(const cJSON *root, const cJSON *rule, const cJSON *value)
{
    const bool is_items = string_equals(rule->string, "items"),
               is_required = string_equals(rule->string, "required");
    for (const cJSON *each = is_items ? value->child : rule->child; each; each = each->next) {
        const cJSON *member =
            is_items ? each : field(value, is_required ? each->valuestring : each->string);
        if (member ? !is_required && !fits(root, is_items ? rule : each, member) : is_required)
            return false;
    }
    return true;
}

static bool fits_keyword(const cJSON *root, const cJSON *schema, const cJSON *rule,
                         const cJSON *value)
{
    const char *keyword = formatted(" %s ", rule->string);
    if (strstr(" items required properties ", keyword))
        return fits_each(root, rule, value);
    if (strstr(" minimum maximum ", keyword))
        return !cJSON_IsNumber(value) ||
               (keyword[2] == 'i' ? value->valuedouble >= rule->valuedouble
                                  : value->valuedouble <= rule->valuedouble);
    if (string_equals(keyword, " type "))
        return has_type(rule, value);
    if (string_equals(keyword, " $ref "))
        return fits(root, field(field(root, "$defs"), strrchr(rule->valuestring, '/') + 1), value);
    if (string_equals(keyword, " if "))
        return !fits(root, rule, value) || fits(root, field(schema, "then"), value);
    if (string_equals(keyword, " enum ")) {
        const cJSON *choice = rule->child;
        while (choice && !cJSON_Compare(choice, value, true))
            choice = choice->next;
        return choice != NULL;
    }
    assert_contains(" $schema $defs title description then ", keyword);
    return true;
}

static bool fits(const cJSON *root, const cJSON *schema, const cJSON *value)
{
    for (const cJSON *rule = schema->child; rule; rule = rule->next)
        if (!fits_keyword(root, schema, rule, value))
            return false;
    return true;
}

bool fits_snapshot_schema(const char *json)
{
    cJSON *schema = cJSON_Parse(file_content("schema/snapshot.schema.json")),
          *value = cJSON_Parse(json);
    const bool is_valid = schema && value && fits(schema, schema, value);
    cJSON_Delete(schema);
    cJSON_Delete(value);
    return is_valid;
}
