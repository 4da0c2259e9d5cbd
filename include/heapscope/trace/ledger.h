/* Turns a real program's calls, which speak of addresses, into requests, which speak of ids. Blocks
 * are numbered from 0 as they are allocated, and keep their number through realloc. */
#ifndef HEAPSCOPE_TRACE_LEDGER_H
#define HEAPSCOPE_TRACE_LEDGER_H

#include "heapscope/trace/call.h"
#include "heapscope/trace/oddity.h"
#include "heapscope/trace/trace.h"

typedef struct {
    NameId name; /* of the block last seen at this address, or NULL_NAME */
    bool live;
} Tenant;

/* Set `trace`, which is empty, and `sees_every_call`; zero the rest. */
typedef struct {
    Trace *trace;
    bool sees_every_call; /* if not, a second free may be that of a block allocated unseen */
    Names addresses;      /* an address is interned as a name is, to get its place in `tenants` */
    ARRAY(Tenant) tenants;
    Oddity failed_calls, unknown_addresses, unseen_frees, double_frees;
} Ledger;

/* `line` is where the call was read, for warnings. Fails if the trace can hold no more. */
bool ledger_add(Ledger *ledger, Call call, uint64_t line, Error *error);

void ledger_warn(const Ledger *ledger, const char *file, Words *warnings);

/* Leaves the trace alone. */
void ledger_free(Ledger *ledger);

#endif
