/* The pieces of a verdict that `compare` needs too. */
#ifndef HEAPSCOPE_FILES_VERDICT_JSON_H
#define HEAPSCOPE_FILES_VERDICT_JSON_H

#include "heapscope/student/student.h"
#include "json.h"

cJSON *json_verdict(const char *trace_name, const Student *student, const Verdict *verdict);

/* With null for what the stores do not tell. */
cJSON *json_known_stats(const Verdict *verdict, const Stats *stats);

#endif
