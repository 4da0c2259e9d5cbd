/* The names that requests give to pointers: a trace's ids ("17") and typed ones ("p"). Each gets
 * a small dense number, so an id of 4000000000 costs no more than an id of 4. */
#ifndef HEAPSCOPE_TRACE_NAMES_H
#define HEAPSCOPE_TRACE_NAMES_H

#include <stdbool.h>
#include <stdint.h>

#include "heapscope/base/array.h"
#include "heapscope/base/error.h"
#include "heapscope/base/number.h"

typedef uint32_t NameId; /* from 0 to names_count() - 1, in order of first appearance */

#define NULL_NAME UINT32_MAX /* the null pointer: "NULL", or -1 in a trace */

enum { NAME_MAX_LENGTH = 40 };

/* A zeroed Names is empty. */
typedef struct {
    ARRAY(uint64_t) keys;    /* by NameId: the number itself, or where the word is spelled */
    ARRAY(char) spellings;   /* the words, each ended by NUL */
    ARRAY(NameId) by_number; /* most traces count up from 0, so most names are found here */
    NameId *slots;           /* a hash table of the rest. NULL_NAME marks a gap in either. */
    size_t slot_count, slots_used;
} Names;

/* A name is a whole number, a C identifier, or a place that C assigns to, without blanks, such as
 * list->next, rows[i] or *out. One that is no number may end as in node#2. Fails on any other word,
 * and if memory runs out. 7, 007 and 0x7 are one name; p and P are two; "NULL" is NULL_NAME. */
bool names_intern(Names *names, const char *word, NameId *name, Error *error);
bool names_find(const Names *names, const char *word, NameId *name);
Label names_label(const Names *names, NameId name);
/* As they are in course traces. Goes by the first. */
bool names_are_numbers(const Names *names);

/* For a pointer that was given none: a to z, then p1, p2 and so on. */
Label names_stock(uint32_t number);

uint32_t names_count(const Names *names);
void names_free(Names *names);

/* As names_intern, for a name that is a number already. */
bool names_intern_number(Names *names, uint64_t number, NameId *name, Error *error);
bool names_find_number(const Names *names, uint64_t number, NameId *name);

/* Whether names_intern would take `word`, and not as a number or as NULL. */
bool names_is_word(const char *word);

#endif
