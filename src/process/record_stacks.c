/* From the stacks that a program sent to its source lines, and so to the sites of its requests. */
#include <string.h>

#include "heapscope/base/must.h"
#include "record_log.h"

#ifdef __APPLE__
#define LINE_TOOL "atos"
#else
#define LINE_TOOL "addr2line"
#endif

void stacks_init(CallStacks *stacks)
{
    *stacks = (CallStacks){0};
    map_init(&stacks->by_hash, &stacks->slots);
}

void stacks_free(CallStacks *stacks)
{
    for (size_t i = 0; i < stacks->modules.count; i++) {
        free(stacks->modules.items[i].path);
        symbols_free(stacks->modules.items[i].symbols);
    }
    ARRAY_FREE(stacks->modules);
    ARRAY_FREE(stacks->stacks);
    ARRAY_FREE(stacks->frames);
    pool_free(&stacks->slots);
}

void stacks_add_module(CallStacks *stacks, uint64_t number, const char *path)
{
    size_t i = 0;
    while (i < stacks->modules.count && !string_equals(stacks->modules.items[i].path, path))
        i++;
    if (number >= MOST_MODULES)
        return;
    const bool fits = FIRST_MODULE_WITH_LINES + i <= UINT16_MAX;
    if (fits && i == stacks->modules.count)
        ARRAY_PUSH(stacks->modules, (Module){must_copy_string(path), symbols_new(path)});
    stacks->module_numbers[number] = fits ? (uint16_t)(FIRST_MODULE_WITH_LINES + i) : 0;
}

static Frame renumbered(const CallStacks *stacks, Frame frame)
{
    const uint64_t number = frame_module(frame);
    if (number < FIRST_MODULE_WITH_LINES)
        return frame;
    return frame_make(number < MOST_MODULES ? stacks->module_numbers[number] : MODULE_SYSTEM,
                      frame_address(frame));
}

static bool has_frames(const CallStacks *stacks, CallStack stack, const Frame *frames, size_t count)
{
    return stack.frame_count == count &&
           memcmp(&stacks->frames.items[stack.first_frame], frames, count * sizeof *frames) == 0;
}

StackId stacks_intern(CallStacks *stacks, const Frame *frames, size_t count)
{
    Frame own[MOST_FRAMES];
    uint64_t hash = 0, id;
    if (count == 0 || count > MOST_FRAMES)
        return 0;
    for (size_t i = 0; i < count; i++) {
        own[i] = renumbered(stacks, frames[i]);
        hash = (hash ^ hash >> 29 ^ own[i]) * UINT64_C(0x9e3779b97f4a7c15);
    }
    for (hash >>= 1; map_get(&stacks->by_hash, hash, &id); hash++)
        if (has_frames(stacks, stacks_get(stacks, (StackId)id), own, count))
            return (StackId)id;
    ARRAY_PUSH(stacks->stacks, (CallStack){stacks->frames.count, .frame_count = count});
    for (size_t i = 0; i < count; i++)
        ARRAY_PUSH(stacks->frames, own[i]);
    map_put(&stacks->by_hash, hash, stacks->stacks.count);
    return (StackId)stacks->stacks.count;
}

CallStack stacks_get(const CallStacks *stacks, StackId id)
{
    return id ? stacks->stacks.items[id - 1] : (CallStack){0};
}

static void load_lines(const CallStacks *stacks, size_t module)
{
    ARRAY(uint64_t) addresses = {0};
    for (size_t i = 0; i < stacks->frames.count; i++)
        if (frame_module(stacks->frames.items[i]) == FIRST_MODULE_WITH_LINES + module)
            ARRAY_PUSH(addresses, frame_address(stacks->frames.items[i]));
    symbols_load(stacks->modules.items[module].symbols, addresses.items, addresses.count);
    ARRAY_FREE(addresses);
}

/* A block that the C library allocates is its own, unless the function that the program called is
 * one that hands a block over. */
static void resolve(const CallStacks *stacks, CallStack *stack)
{
    bool is_buffer = false;
    for (size_t i = 0; i < stack->frame_count; i++) {
        const Frame frame = stacks->frames.items[stack->first_frame + i];
        const uint64_t module = frame_module(frame);
        if (module == MODULE_NO_LINES)
            return;
        if (module < FIRST_MODULE_WITH_LINES) {
            is_buffer = is_buffer || module == MODULE_LIBC_BUFFER;
            stack->is_library =
                module != MODULE_SYSTEM && (module != MODULE_LIBC_GIVER || is_buffer);
            continue;
        }
        const SourcePlace place = symbols_find(
            stacks->modules.items[module - FIRST_MODULE_WITH_LINES].symbols, frame_address(frame));
        if (place.line && !source_is_systems(place.path)) {
            stack->place = place;
            stack->frame = frame;
            return;
        }
    }
}

bool stacks_resolve(CallStacks *stacks, Words *warnings)
{
    if (stacks->stacks.count > 0 && !program_exists(LINE_TOOL)) {
        words_add(warnings, "the trace has no source lines, because " LINE_TOOL
                            " is missing. It comes with the compiler's binary tools");
        return false;
    }
    for (size_t i = 0; i < stacks->modules.count; i++)
        load_lines(stacks, i);
    for (size_t i = 0; i < stacks->stacks.count; i++)
        resolve(stacks, &stacks->stacks.items[i]);
    return true;
}

const char *path_from_here(const char *path, const char *here)
{
    if (!path || !here || !string_starts_with(path, here) || path[strlen(here)] != '/')
        return path;
    path += strlen(here) + 1;
    while (string_starts_with(path, "./"))
        path += 2;
    return path;
}

/* Whatever the program itself frees or resizes is its own too. A checked program's realloc gives a
 * new name, so that goes down the line of names, and then back up. */
bool *find_library_blocks(const ProgramLog *log)
{
    const Trace *const trace = log->converter.trace;
    bool *const is_library = must_alloc(names_count(&trace->names) + 1, sizeof *is_library);
    for (size_t i = 0; i < trace->requests.count; i++) {
        const Request request = trace->requests.items[i];
        const StackId stack = program_log_stack_of(log, i);
        const bool by_library = stacks_get(&log->stacks, stack).is_library;
        if (request.kind == REQUEST_MALLOC || request.kind == REQUEST_CALLOC)
            is_library[request.name] = by_library;
        else if (stack)
            is_library[request.name] = by_library && is_library[trace_source(trace, request)];
    }
    for (size_t i = trace->requests.count; i-- > 0;) {
        const Request request = trace->requests.items[i];
        is_library[trace_source(trace, request)] &= is_library[request.name];
    }
    return is_library;
}

bool set_sites(ProgramLog *log, const bool *is_library, Error *error)
{
    Trace *const trace = log->converter.trace;
    char *const here = realpath(".", NULL);
    SiteId(*const sites)[2] = must_alloc(log->stacks.stacks.count + 1, sizeof *sites);
    bool succeeded = true;
    for (size_t i = 0; i < log->request_stacks.count && succeeded; i++) {
        const StackId stack = log->request_stacks.items[i];
        const SourcePlace place = stacks_get(&log->stacks, stack).place;
        const bool by_library = is_library[trace->requests.items[i].name];
        SiteId *const site = &sites[stack][by_library];
        if (*site == NO_SITE && (place.line || by_library)) {
            const CallSite found = {path_from_here(place.path, here), place.function, place.line,
                                    by_library};
            succeeded = sites_intern(&trace->sites, found, site, error);
        }
        succeeded = succeeded && trace_set_site(trace, i, *site, error);
    }
    free(sites);
    free(here);
    return succeeded;
}
