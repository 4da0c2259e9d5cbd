/* Follows a trace's pointers as it is read, to notice leaks and double frees whatever the
 * allocator. Inline, because it runs for every request. */
#ifndef HEAPSCOPE_TRACE_POINTER_STATES_H
#define HEAPSCOPE_TRACE_POINTER_STATES_H

#include "heapscope/trace/trace.h"
#include "heapscope/trace/warning_count.h"

/* Nothing is claimed of a pointer that has an alias. */
typedef enum { NAME_NULL, NAME_LIVE, NAME_FREED, NAME_ALIASED } NameState;

/* A zeroed PointerStates has seen nothing. */
typedef struct {
    ARRAY(uint8_t) states; /* a NameState for each name */
    WarningCount leaks, double_frees;
} PointerStates;

/* Gives `state` to the names that have none yet. Fails if memory runs out. */
bool pointer_states_extend(PointerStates *pointers, const Names *names, NameState state,
                           Error *error);
void pointer_states_alias(PointerStates *pointers, const Trace *trace, Request request);
void pointer_states_warn(const PointerStates *pointers, const Names *names, const char *file,
                         Words *warnings);

static inline void pointer_states_assign(PointerStates *pointers, NameId name, NameState state,
                                         uint64_t line)
{
    if (pointers->states.items[name] == NAME_LIVE)
        warning_count(&pointers->leaks, line, name);
    pointers->states.items[name] = (uint8_t)state;
}

static inline void pointer_states_release(PointerStates *pointers, NameId name)
{
    if (name != NULL_NAME && pointers->states.items[name] == NAME_LIVE)
        pointers->states.items[name] = NAME_FREED;
}

static inline bool pointer_states_follow(PointerStates *pointers, const Trace *trace,
                                         Request request, uint64_t line, Error *error)
{
    const NameId name = request.name;
    if (name == NULL_NAME)
        return true;
    if (pointers->states.count < trace->names.keys.count &&
        !pointer_states_extend(pointers, &trace->names, NAME_NULL, error))
        return false;
    switch ((RequestKind)request.kind) {
    case REQUEST_MALLOC:
    case REQUEST_CALLOC:
        pointer_states_assign(pointers, name, NAME_LIVE, line);
        break;
    case REQUEST_REALLOC:
        pointer_states_release(pointers, trace_source(trace, request));
        pointer_states_assign(pointers, name, request.size ? NAME_LIVE : NAME_NULL, line);
        break;
    case REQUEST_FREE:
        if (pointers->states.items[name] == NAME_FREED)
            warning_count(&pointers->double_frees, line, name);
        pointer_states_release(pointers, name);
        break;
    case REQUEST_FORCE_FREE:
        pointer_states_release(pointers, name);
        break;
    case REQUEST_ASSIGN:
    case REQUEST_WRITE:
        pointer_states_alias(pointers, trace, request);
        break;
    case REQUEST_TOUCH:
    case REQUEST_COMPACT:
    case REQUEST_DECLARE:
        break;
    }
    return true;
}

#endif
