/* The pieces of JSON that snapshots and results share. */
#ifndef HEAPSCOPE_FILES_JSON_H
#define HEAPSCOPE_FILES_JSON_H

#include <cJSON.h>
#include <stdio.h>

#include "heapscope/design/settings.h"
#include "heapscope/index/stats.h"

/* cJSON's own numbers are doubles, which may print with an exponent. These print as people expect.
 */
cJSON *json_integer(uint64_t value);
cJSON *json_ratio(double value);

/* For a user's string, which may not be valid UTF-8. */
cJSON *json_string(const char *string);

cJSON *json_object(void);
cJSON *json_settings(const Settings *settings);
cJSON *json_stats(const Stats *stats);

/* Both take over `value`. `name` must outlive the object. */
void json_put(cJSON *object, const char *name, cJSON *value);
void json_print(FILE *stream, cJSON *value);

#endif
