#include "heapscope/timeline/sweep.h"

#include <string.h>

#include "heapscope/base/must.h"
#include "heapscope/base/number.h"
#include "heapscope/design/presets.h"

const char *axis_name(const Axis *axis)
{
    return axis->setting ? axis->setting->name : "preset";
}

static bool add_value(Axis *axis, const char *value, Error *error)
{
    Settings trial = settings_default();
    if (axis->setting ? !setting_parse(axis->setting, value, &trial, error)
                      : !preset_find(value, error))
        return false;
    words_add(&axis->values, value);
    return true;
}

/* "40..100:5", cut at its dots. */
static bool add_range(Axis *axis, const char *first, char *rest, Error *error)
{
    char *colon = strchr(rest, ':');
    uint64_t low, high, step = 1;
    if (colon)
        *colon = '\0';
    if (!number_parse(first, "start of the range", &low, error) ||
        !number_parse(rest, "end of the range", &high, error) ||
        (colon && !number_parse(colon + 1, "step", &step, error)))
        return false;
    if (step == 0 || high < low)
        return FAIL(error, "a range runs upward by at least 1, as in 40..100:5");
    if ((high - low) / step >= MOST_DESIGNS)
        return FAIL(error, "that range has more than %d values; give it a step, as in 40..100:5",
                    MOST_DESIGNS);
    for (uint64_t i = 0; i <= (high - low) / step; i++)
        if (!add_value(axis, number_size(low + i * step).text, error))
            return false;
    return true;
}

static bool leading_number(const char *list, uint64_t *number)
{
    Error ignored;
    return number_parse(label_format("%.*s", (int)strcspn(list, ","), list).text, "", number,
                        &ignored);
}

/* Commas part the values, but also the bounds of `classes`, where a value goes on as long as it
 * rises. */
static char *end_of_value(const Axis *axis, char *value)
{
    const bool takes_bounds = axis->setting && axis->setting->kind == SETTING_CLASSES;
    for (uint64_t bound, next;; value++) {
        const bool is_bound = takes_bounds && leading_number(value, &bound);
        value += strcspn(value, ",");
        if (!is_bound || !*value || !leading_number(value + 1, &next) || next <= bound)
            return value;
    }
}

static bool add_values(Axis *axis, char *list, Error *error)
{
    for (bool more = true; more;) {
        char *end = end_of_value(axis, list);
        more = *end == ',';
        *end = '\0';
        char *dots = strstr(list, "..");
        if (dots)
            *dots = '\0';
        if (dots ? !add_range(axis, list, dots + 2, error) : !add_value(axis, list, error))
            return false;
        list = end + 1;
    }
    return true;
}

static bool add_every_choice(Axis *axis, Error *error)
{
    if (!axis->setting)
        presets_add_names(&axis->values);
    else if (axis->setting->kind == SETTING_NUMBER)
        return FAIL(error, "%s needs a list or a range of values, as in split-below=40..100:5",
                    axis_name(axis));
    else
        words_add_all(&axis->values, axis->setting->choices);
    return true;
}

static bool parse_axis(const Sweep *sweep, char *vary, Axis *axis, Error *error)
{
    char *equals = strchr(vary, '=');
    if (equals)
        *equals = '\0';
    axis->setting = setting_find(vary, error);
    if (!axis->setting && !string_equals(vary, "preset"))
        return false;
    for (size_t i = 0; i < sweep->axes.count; i++)
        if (sweep->axes.items[i].setting == axis->setting)
            return FAIL(error, "%s is varied twice; put all of its values in one list", vary);
    if (equals ? !add_values(axis, equals + 1, error) : !add_every_choice(axis, error))
        return false;
    if (sweep_size(sweep) * axis->values.count > MOST_DESIGNS)
        return FAIL(error, "that makes more than %d designs", MOST_DESIGNS);
    return true;
}

bool sweep_add(Sweep *sweep, const char *vary, Error *error)
{
    Axis axis = {0};
    char *copy = must_copy_string(vary);
    const bool parsed = parse_axis(sweep, copy, &axis, error);
    free(copy);
    if (parsed)
        ARRAY_PUSH(sweep->axes, axis);
    else
        words_free(&axis.values);
    return parsed;
}

void sweep_fill_if_empty(Sweep *sweep)
{
    Error never;
    if (sweep->axes.count == 0 && sweep_add(sweep, "list=implicit,explicit,segregated", &never))
        sweep_add(sweep, "fit", &never);
}

void sweep_free(Sweep *sweep)
{
    for (size_t i = 0; i < sweep->axes.count; i++)
        words_free(&sweep->axes.items[i].values);
    ARRAY_FREE(sweep->axes);
}

size_t sweep_size(const Sweep *sweep)
{
    size_t size = 1;
    for (size_t i = 0; i < sweep->axes.count; i++)
        size *= sweep->axes.items[i].values.count;
    return size;
}

const char *sweep_value(const Sweep *sweep, size_t design, size_t axis)
{
    for (size_t later = sweep->axes.count - 1; later > axis; later--)
        design /= sweep->axes.items[later].values.count;
    const Words *values = &sweep->axes.items[axis].values;
    return values->items[design % values->count];
}

Settings sweep_settings(const Sweep *sweep, size_t design, const Settings *base,
                        const char *changes)
{
    Settings settings = *base;
    Error never;
    for (size_t i = 0; i < sweep->axes.count; i++)
        if (!sweep->axes.items[i].setting &&
            settings_apply(&settings, sweep_value(sweep, design, i), &never))
            settings_apply(&settings, changes, &never);
    for (size_t i = 0; i < sweep->axes.count; i++)
        if (sweep->axes.items[i].setting)
            setting_parse(sweep->axes.items[i].setting, sweep_value(sweep, design, i), &settings,
                          &never);
    return settings;
}
