/* What names have been declared to mean. A new meaning hides the old one and does not replace it,
 * so the table can go back in time. */
#ifndef HEAPSCOPE_CEXPR_IDENTIFIERS_H
#define HEAPSCOPE_CEXPR_IDENTIFIERS_H

#include "heapscope/cexpr/value.h"

typedef enum {
    IDENTIFIER_POINTER,  /* into the heap: only its type is known here */
    IDENTIFIER_VARIABLE, /* a number, a string literal, or an array outside the heap */
    IDENTIFIER_UNSET,    /* a number that has no value yet */
    IDENTIFIER_TYPEDEF,
    IDENTIFIER_MACRO,   /* `value.text` is what follows the name in its #define */
    IDENTIFIER_NO_MACRO /* after #undef */
} IdentifierKind;

typedef struct {
    Label name;
    IdentifierKind kind;
    bool is_inferred; /* a pointer that was never declared has the type of what it was given */
    Value value;
} Identifier;

typedef struct Identifiers Identifiers;

Identifiers *identifiers_new(void);
void identifiers_free(Identifiers *identifiers); /* NULL is fine */

/* Macros and other names do not hide each other. NULL if there is none; valid until a change. */
const Identifier *identifiers_find(const Identifiers *identifiers, const char *name);
const Identifier *identifiers_find_macro(const Identifiers *identifiers, const char *name);

/* Copies the identifier and its text. */
void identifiers_add(Identifiers *identifiers, const Identifier *identifier);

/* Forgets what was added at `time` or later. What is added next, is added at `time`. */
void identifiers_set_time(Identifiers *identifiers, size_t time);

/* Those added at the present time, the newest first. NULL past the last. */
const Identifier *identifiers_recent(const Identifiers *identifiers, size_t index);

/* Each that is not hidden, the oldest first, and then NULL. `*place` starts at 0. */
const Identifier *identifiers_next(const Identifiers *identifiers, size_t *place);

#endif
