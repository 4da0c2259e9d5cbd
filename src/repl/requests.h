/* What typed statements and trace lines share. */
#ifndef HEAPSCOPE_REPL_REQUESTS_H
#define HEAPSCOPE_REPL_REQUESTS_H

#include "heapscope/repl/session.h"
#include "heapscope/trace/statement.h"

/* Inserts and runs the requests of one statement: all of them, or if one is refused, none. */
bool session_insert(Session *session, StatementRequest *requests, size_t count, Error *error);

/* pointers.c: the members of a StatementHost. `context` is a Session. */
bool session_has_pointer(const void *context, const char *word);
bool session_find_passed(const void *context, const char *word, NameId *name, Error *error);
bool session_find_pointer(const void *context, Value pointer, NameId *name, Error *error);
Label session_unused_name(const void *context);

#endif
