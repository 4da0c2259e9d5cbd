/* Names a checked program's blocks after what its source assigns them to: node, node#2 and so on.
 */
#include <string.h>

#include "heapscope/base/must.h"
#include "heapscope/process/sources.h"
#include "record_log.h"
#include "record_source.h"

enum { LONGEST_STEM = NAME_MAX_LENGTH - (sizeof "#1000000" - 1) };

typedef struct {
    ProgramLog *log;
    bool *allocates; /* by StackId: a block of the program's comes from it */
    Label *stems;    /* by StackId; "" until it is needed */
    Names names, used_stems;
    ARRAY(uint32_t) uses; /* by the stem's place in used_stems */
} Namer;

static bool allocates(Request request)
{
    return request.kind == REQUEST_MALLOC || request.kind == REQUEST_CALLOC ||
           request.kind == REQUEST_REALLOC;
}

/* A line may have several calls. Without optimization, their code is in the same order. */
static Label assigned_name(const Namer *namer, CallStack stack)
{
    const CallStacks *const stacks = &namer->log->stacks;
    ARRAY(Frame) calls = {0};
    size_t rank = 0;
    for (StackId id = 1; id <= stacks->stacks.count; id++) {
        const CallStack other = stacks_get(stacks, id);
        bool is_new = namer->allocates[id] && other.place.line == stack.place.line &&
                      string_equals(other.place.path, stack.place.path);
        for (size_t i = 0; is_new && i < calls.count; i++)
            is_new = calls.items[i] != other.frame;
        if (is_new)
            ARRAY_PUSH(calls, other.frame);
        rank += is_new && other.frame < stack.frame;
    }
    Text source = {0};
    source_read(stack.place.path, &source);
    char *const code = code_of(text_string(&source));
    const Label name = code_assigned_name(code, stack.place.line, rank, calls.count);
    free(code);
    text_free(&source);
    ARRAY_FREE(calls);
    return name;
}

static bool shorten_to_stem(Label *name)
{
    name->text[LONGEST_STEM] = '\0';
    return names_is_word(name->text);
}

/* A block that is assigned to nothing, as in `return malloc(n)`, is named after its function. */
static const char *stem_of(const Namer *namer, StackId id)
{
    Label *const stem = &namer->stems[id];
    const CallStack stack = stacks_get(&namer->log->stacks, id);
    if (*stem->text)
        return stem->text;
    if (stack.place.line)
        *stem = assigned_name(namer, stack);
    if (!shorten_to_stem(stem) && stack.place.function)
        *stem = label_format("%s", stack.place.function);
    if (!shorten_to_stem(stem))
        *stem = (Label){"block"};
    return stem->text;
}

static bool next_name(Namer *namer, const char *stem, NameId *name, Error *error)
{
    NameId place;
    if (!names_intern(&namer->used_stems, stem, &place, error))
        return false;
    if (place == namer->uses.count)
        ARRAY_PUSH(namer->uses, 0);
    const uint32_t number = ++namer->uses.items[place];
    return names_intern(&namer->names, number > 1 ? label_format("%s#%u", stem, number).text : stem,
                        name, error);
}

/* A block keeps its name through realloc, unless the old pointer is used again and needs it. */
static bool choose_names(Namer *namer, const bool *is_library, Error *error)
{
    ProgramLog *const log = namer->log;
    const Trace *const trace = log->converter.trace;
    for (size_t i = 0; i < trace->requests.count; i++) {
        const Request request = trace->requests.items[i];
        const NameId source = trace_source(trace, request);
        NameId name;
        if (!allocates(request))
            continue;
        if (request.kind == REQUEST_REALLOC && !log->blocks.items[source].is_used_after_free)
            name = log->renamed.items[source];
        else if (!next_name(namer,
                            is_library[request.name] ? "libc"
                                                     : stem_of(namer, program_log_stack_of(log, i)),
                            &name, error))
            return false;
        ARRAY_PUSH(log->renamed, name);
    }
    return true;
}

static void rename_requests(Trace *trace, const NameId *renamed)
{
    for (size_t i = 0; i < trace->requests.count; i++) {
        Request *const request = &trace->requests.items[i];
        if (request->kind == REQUEST_REALLOC)
            trace->details.items[request->detail - 1].source =
                renamed[trace_source(trace, *request)];
        request->name = renamed[request->name];
    }
}

bool name_blocks(ProgramLog *log, const bool *is_library, Error *error)
{
    Trace *const trace = log->converter.trace;
    const size_t count = log->stacks.stacks.count + 1;
    Namer namer = {log, must_alloc(count, sizeof(bool)), .stems = must_alloc(count, sizeof(Label))};
    for (size_t i = 0; i < trace->requests.count; i++)
        if (allocates(trace->requests.items[i]) && !is_library[trace->requests.items[i].name])
            namer.allocates[program_log_stack_of(log, i)] = true;
    const bool named = choose_names(&namer, is_library, error);
    if (named) {
        rename_requests(trace, log->renamed.items);
        names_free(&trace->names);
        trace->names = namer.names;
    } else {
        names_free(&namer.names);
    }
    names_free(&namer.used_stems);
    ARRAY_FREE(namer.uses);
    free(namer.allocates);
    free(namer.stems);
    return named;
}
