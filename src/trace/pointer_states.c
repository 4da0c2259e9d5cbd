#include "pointer_states.h"

bool pointer_states_extend(PointerStates *pointers, const Names *names, NameState state,
                           Error *error)
{
    const size_t known = pointers->states.count, count = names->keys.count;
    if (!ARRAY_TRY_RESERVE(pointers->states, count))
        return FAIL(error, "out of memory after %s", number_of(known, "name").text);
    while (pointers->states.count < count)
        pointers->states.items[pointers->states.count++] = (uint8_t)state;
    return true;
}

void pointer_states_alias(PointerStates *pointers, const Trace *trace, Request request)
{
    const Detail detail = trace_detail(trace, request);
    if (request.kind == REQUEST_ASSIGN)
        pointers->states.items[request.name] = NAME_ALIASED;
    if ((request.kind == REQUEST_ASSIGN || detail.stores_pointer) && detail.source != NULL_NAME)
        pointers->states.items[detail.source] = NAME_ALIASED;
}

void pointer_states_warn(const PointerStates *pointers, const Names *names, const char *file,
                         Words *warnings)
{
    if (pointers->leaks.count)
        warning_add(&pointers->leaks, file, warnings,
                    "id %s is allocated while still live, so its old block leaks",
                    names_label(names, (NameId)pointers->leaks.subject).text);
    if (pointers->double_frees.count)
        warning_add(&pointers->double_frees, file, warnings, "double free of id %s, ignored",
                    names_label(names, (NameId)pointers->double_frees.subject).text);
}
