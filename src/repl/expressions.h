/* C expressions that can see the heap, as those of print can. */
#ifndef HEAPSCOPE_REPL_EXPRESSIONS_H
#define HEAPSCOPE_REPL_EXPRESSIONS_H

#include "heapscope/cexpr/parser.h"
#include "heapscope/repl/session.h"

/* In it, an address is the number that the user sees: it includes the heap's base. */
Scope session_scope(const Session *session);

/* Members of that scope. `session` is a Session. */
bool session_has_pointer(const void *session, const char *name);
bool session_locate(const void *session, Value *pointer, Error *error);
bool session_read(const void *session, uint64_t shown, unsigned size, uint64_t *word, Error *error);

/* From an address as the user sees it to one in the heap, where `size` bytes must lie. */
bool session_place(const Session *session, uint64_t shown, uint64_t size, Address *address,
                   Error *error);
Label session_address_label(const Session *session, uint64_t shown);

/* The address that an expression gives, as the user sees it. It may be a name such as node#2. */
bool session_evaluate_address(const Session *session, const char *text, uint64_t *shown,
                              Error *error);

/* As gdb shows a value. `format` is one of its letters, or 0. */
void value_add_markup(Text *text, const Session *session, const Value *value, char format);
/* The string at an address, as far as it lies in the heap. Returns its size, with the NUL. */
uint64_t string_add_markup(Text *text, const Session *session, uint64_t shown);

#endif
