/* The names that requests give to pointers: a trace's ids ("17") and typed ones ("p"). Each gets
 * a small dense number, so an id of 4000000000 costs no more than an id of 4. */
#ifndef HEAPSCOPE_TRACE_NAMES_H
#define HEAPSCOPE_TRACE_NAMES_H

#include <stdbool.h>
#include <stdint.h>

#include "heapscope/base/error.h"
#include "heapscope/base/number.h"

typedef uint32_t NameId; /* from 0 to names_count() - 1, in order of first appearance */

#define NULL_NAME UINT32_MAX /* the null pointer: "NULL", or -1 in a trace */

enum { NAME_MAX_LENGTH = 40 };

/* A zeroed Names is empty. */
typedef struct {
    uint32_t count;
} Names;

/* A name is a whole number, or a letter or _ followed by letters, digits and _. Fails on any other
 * word, and if memory runs out. */
bool names_intern(Names *names, const char *word, NameId *name, Error *error);
bool names_find(const Names *names, const char *word, NameId *name);
Label names_label(const Names *names, NameId name);
uint32_t names_count(const Names *names);
void names_free(Names *names);

#endif
