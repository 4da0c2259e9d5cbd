/* A statement while it is being read. */
#ifndef HEAPSCOPE_TRACE_STATEMENT_READER_H
#define HEAPSCOPE_TRACE_STATEMENT_READER_H

#include "heapscope/trace/statement.h"

typedef struct {
    Parser parser;
    Trace *trace;
    const StatementHost *host;   /* may be NULL */
    StatementRequests *requests; /* NULL if it is read again, only for what it declares */
    bool needs_text;             /* the requests alone do not say all that it does */
    Label unused_name;           /* what its block was called, if it named none */
} StatementReader;

/* statement_emit.c. A request takes over the Detail's bytes. */
void statement_emit(StatementReader *reader, Request request, const Detail *detail);
bool statement_intern(StatementReader *reader, const char *word, NameId *name);
/* `bytes` may be NULL, for `size` times `filler`. */
bool statement_emit_write(StatementReader *reader, const Value *where, const char *bytes,
                          char filler, uint64_t size);
bool statement_emit_store(StatementReader *reader, const Value *object, Value value);
bool statement_emit_assign(StatementReader *reader, const char *name, const Value *pointer);

/* statement_calls.c */
/* How far ahead the bracket closes that opens `ahead` tokens on, or the end. Counts its commas. */
size_t statement_find_closing(const Parser *parser, size_t ahead, size_t *commas);
/* Whether malloc or another function that returns a block is called next, cast or not. */
bool statement_sees_allocation(const StatementReader *reader);
/* Reads that call. `target` may be NULL. The result is the pointer that holds the block. */
bool statement_allocation(StatementReader *reader, const char *target, Value *result);
/* Whether free, strcpy or memset is called next. */
bool statement_sees_action(const StatementReader *reader);
bool statement_action(StatementReader *reader);

/* statement_assign.c: the whole statement, whatever its kind. */
bool statement_read(StatementReader *reader);

#endif
