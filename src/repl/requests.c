/* Typed requests. What would be undefined behaviour in C is explained and refused, unless it is
 * asked for by name, with free! or write. */
#include <inttypes.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/repl/commands.h"
#include "heapscope/repl/parse.h"
#include "heapscope/trace/reader.h"

static Pointer pointer_of(const Session *session, NameId name)
{
    return timeline_pointer(&session->timeline, name);
}

static Label name_of(const Session *session, NameId name)
{
    return names_label(&session->timeline.trace.names, name);
}

static bool is_taken(const Session *session, const char *word)
{
    const Trace *trace = &session->timeline.trace;
    NameId name;
    if (!names_find(&trace->names, word, &name))
        return false;
    bool is_used = pointer_of(session, name).state != POINTER_UNSET;
    for (size_t i = (size_t)timeline_position(&session->timeline);
         i < trace->requests.count && !is_used; i++)
        is_used = trace->requests.items[i].name == name;
    return is_used;
}

/* The name that was assigned to, or else the first stock name that is not in use. */
static bool choose_name(Session *session, const char *target, NameId *name, Error *error)
{
    Trace *trace = &session->timeline.trace;
    Label word = names_stock(0);
    for (uint32_t i = 1; !target && is_taken(session, word.text); i++) {
        /* Past z, start where the names must still be free, and not at p1 every time. */
        i = i == 26 ? (uint32_t)max_u64(session->timeline.typed.count, 26) : i;
        word = names_stock(i);
    }
    if (!names_intern(&trace->names, target ? target : word.text, name, error))
        return false;
    return *name != NULL_NAME || FAIL(error, "NULL cannot be assigned to");
}

static bool name_of_dangling(const Session *session, Address payload, NameId *name)
{
    for (*name = 0; *name < names_count(&session->timeline.trace.names); ++*name)
        if (pointer_of(session, *name).state == POINTER_DANGLING &&
            pointer_of(session, *name).address == payload)
            return true;
    return false;
}

static bool name_at(const Session *session, Address address, NameId *name, Error *error)
{
    Scene scene = scene_of(session->timeline.main, NO_BLOCK);
    const OwnedBlock owned = scene_block_at(&scene, address);
    const Label given = scene_address(&scene, address);
    const Address payload = scene_payload_of(&scene, owned.block.address);
    scene_free(&scene);
    if (owned.owner == NO_OWNER)
        return name_of_dangling(session, address, name) ||
               FAIL(error, "%s is not in a used block, so malloc did not return it", given.text);
    *name = session->timeline.trace.requests.items[owned.owner].name;
    if (address != payload)
        return FAIL(
            error,
            "%s is not a pointer that malloc returned: the payload of that block, %s, starts at %s",
            given.text, name_of(session, *name).text, number_address(payload).text);
    if (pointer_of(session, *name).address != address)
        return FAIL(
            error,
            "the block at %s has leaked: its name now points elsewhere, so nothing can reach it",
            given.text);
    return true;
}

/* The pointer that a request is passed: a name, NULL, or the address of a payload. */
static bool find_passed(const Session *session, const char *word, NameId *name, Error *error)
{
    Address address;
    *name = NULL_NAME;
    if (string_equals(word, "NULL") || string_equals(word, "-1") ||
        session_find_name(session, word, name))
        return true;
    return session_find_address(session, word, &address, error) &&
           name_at(session, address, name, error);
}

static uint64_t position_freed(const Session *session, NameId name)
{
    const Trace *trace = &session->timeline.trace;
    uint64_t position = timeline_position(&session->timeline);
    for (; position > 1; position--) {
        const Request request = trace->requests.items[position - 1];
        if (request.kind == REQUEST_REALLOC ? trace_source(trace, request) == name
                                            : request.name == name && request.kind != REQUEST_WRITE)
            break;
    }
    return position;
}

static bool is_allowed(const Session *session, Request request, NameId passed, Error *error)
{
    const Label name = name_of(session, passed);
    const PointerState state = pointer_of(session, passed).state;
    if (timeline_has_crashed(&session->timeline))
        return FAIL(error, "the program has crashed; back or undo revives it");
    if (request.kind == REQUEST_MALLOC || request.kind == REQUEST_CALLOC)
        return true;
    if (state == POINTER_UNSET && request.kind != REQUEST_REALLOC)
        return FAIL(error, "unknown name '%s': nothing has been assigned to it at this position",
                    name.text);
    if (state != POINTER_DANGLING || request.kind == REQUEST_FORCE_FREE ||
        request.kind == REQUEST_WRITE)
        return true;
    const Request cause =
        session->timeline.trace.requests.items[position_freed(session, passed) - 1];
    if (cause.kind == REQUEST_REALLOC && cause.name != passed)
        return FAIL(error,
                    "%s was given to realloc in request %" PRIu64
                    ", and its block is %s's now, even if it did not move. Nothing was done.",
                    name.text, position_freed(session, passed), name_of(session, cause.name).text);
    if (request.kind == REQUEST_FREE)
        return FAIL(error,
                    "double free: %s was freed by request %" PRIu64
                    ". Freeing it again would damage the heap, so nothing was done. free! %s "
                    "really does it.",
                    name.text, position_freed(session, passed), name.text);
    return FAIL(error, "use after free: %s was freed by request %" PRIu64 ", so nothing was done.",
                name.text, position_freed(session, passed));
}

static bool insert(Session *session, Request request, const Detail *detail, Error *error)
{
    const NameId passed = request.kind == REQUEST_REALLOC && detail ? detail->source : request.name;
    if (!is_allowed(session, request, passed, error)) {
        free(detail ? detail->bytes : NULL);
        return false;
    }
    if (!timeline_insert(&session->timeline, request, detail, error))
        return false;
    session->has_unsaved_work |= !session_is_guided(session);
    session_narrate(session);
    return true;
}

/* Runs `make` if the call has exactly the arguments of `usage`. */
static bool with_arguments(Session *session, const Call *call, size_t count, const char *usage,
                           bool (*make)(Session *, const Call *, char **, Error *), Error *error)
{
    Words arguments = {0};
    bool made = parse_arguments(call->rest, &arguments, error);
    if (made)
        made = arguments.count == count ? make(session, call, arguments.items, error)
                                        : FAIL(error, "usage: %s", usage);
    words_free(&arguments);
    return made;
}

static bool make_malloc(Session *session, const Call *call, char **arguments, Error *error)
{
    Request request = {.kind = REQUEST_MALLOC};
    return parse_size(arguments[0], "size", &request.size, error) &&
           choose_name(session, call->target, &request.name, error) &&
           insert(session, request, NULL, error);
}

static bool make_calloc(Session *session, const Call *call, char **arguments, Error *error)
{
    Request request = {.kind = REQUEST_CALLOC};
    Detail detail = {0};
    if (!parse_size(arguments[0], "count", &detail.count, error) ||
        !parse_size(arguments[1], "size", &detail.each, error))
        return false;
    if (!checked_multiply(detail.count, detail.each, &request.size))
        return FAIL(error, "count times size does not fit in 64 bits. That is what calloc checks, "
                           "and malloc(n * size) does not.");
    return choose_name(session, call->target, &request.name, error) &&
           insert(session, request, &detail, error);
}

static bool make_realloc(Session *session, const Call *call, char **arguments, Error *error)
{
    Request request = {.kind = REQUEST_REALLOC};
    Detail detail = {0};
    if (!find_passed(session, arguments[0], &detail.source, error) ||
        !parse_size(arguments[1], "size", &request.size, error))
        return false;
    request.name = detail.source;
    if ((call->target || detail.source == NULL_NAME) &&
        !choose_name(session, call->target, &request.name, error))
        return false;
    return insert(session, request, request.name == detail.source ? NULL : &detail, error);
}

static bool make_free(Session *session, const Call *call, char **arguments, Error *error)
{
    Request request = {.kind = REQUEST_FREE};
    if (call->is_forced)
        request.kind = REQUEST_FORCE_FREE;
    return find_passed(session, arguments[0], &request.name, error) &&
           insert(session, request, NULL, error);
}

bool run_malloc(Session *session, const Call *call, Error *error)
{
    return with_arguments(session, call, 1, "p = malloc(SIZE), or malloc SIZE", make_malloc, error);
}

bool run_calloc(Session *session, const Call *call, Error *error)
{
    return with_arguments(session, call, 2, "p = calloc(COUNT, SIZE), or calloc COUNT SIZE",
                          make_calloc, error);
}

bool run_realloc(Session *session, const Call *call, Error *error)
{
    return with_arguments(session, call, 2, "p = realloc(p, SIZE), or realloc p SIZE", make_realloc,
                          error);
}

bool run_free(Session *session, const Call *call, Error *error)
{
    return with_arguments(session, call, 1, "free(p), free p, or free ADDRESS", make_free, error);
}

static bool insert_line(Session *session, const char *line, Error *error)
{
    Request request;
    Detail detail;
    return trace_parse_line(&session->timeline.trace.names, line, &request, &detail, error) &&
           insert(session, request, request.detail ? &detail : NULL, error);
}

bool run_trace_line(Session *session, const Call *call, Error *error)
{
    return insert_line(session, call->rest, error);
}

bool run_write(Session *session, const Call *call, Error *error)
{
    NameId name;
    if (!find_passed(session, call->words.items[0], &name, error))
        return false;
    Text line = {0};
    text_addf(&line, "write %s%s", name_of(session, name).text,
              call->rest + strlen(call->words.items[0]));
    const bool inserted = insert_line(session, text_string(&line), error);
    text_free(&line);
    return inserted;
}
