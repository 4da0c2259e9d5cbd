/* Turns a real program's calls, which speak of addresses, into requests, which speak of ids. Blocks
 * are numbered from 0 as they are allocated, and keep their number through realloc. */
#ifndef HEAPSCOPE_TRACE_CALL_CONVERTER_H
#define HEAPSCOPE_TRACE_CALL_CONVERTER_H

#include "heapscope/trace/call.h"
#include "heapscope/trace/trace.h"
#include "heapscope/trace/warning_count.h"

typedef struct {
    NameId name; /* of the block last seen at this address, or NULL_NAME */
    bool live;
} AddressUse;

/* Set `trace`, which is empty, `sees_every_call` and `keeps_bugs`; zero the rest. */
typedef struct {
    Trace *trace;
    bool sees_every_call; /* if not, a second free may be that of a block allocated unseen */
    bool keeps_bugs; /* no address is reused, so a second free is forced, and realloc renumbers */
    Names addresses; /* an address is interned as a name is, to get its place in `uses` */
    ARRAY(AddressUse) uses;
    WarningCount failed_calls, unknown_addresses, unseen_frees, double_frees;
} CallConverter;

/* `line` is where the call was read, for warnings. Fails if the trace can hold no more. */
bool converter_add(CallConverter *converter, Call call, uint64_t line, Error *error);

/* The block last seen at `address`, live or freed, or NULL_NAME. */
NameId converter_name_at(const CallConverter *converter, uint64_t address);

void converter_warn(const CallConverter *converter, const char *file, Words *warnings);

/* Leaves the trace alone. */
void converter_free(CallConverter *converter);

#endif
