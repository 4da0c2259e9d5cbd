#ifndef HEAPSCOPE_TESTS_SCHEMA_H
#define HEAPSCOPE_TESTS_SCHEMA_H

#include <stdbool.h>

/* Whether a JSON text is valid under schema/snapshot.schema.json. Knows only the keywords that this
 * schema uses, and fails the test if it meets another. */
bool fits_snapshot_schema(const char *json);

#endif
