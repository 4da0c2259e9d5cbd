/* Typed requests. A free or realloc that would be undefined behaviour is explained and refused,
 * unless it is asked for by name, with free!. Writes go wherever they are told. */
#include "requests.h"

#include <inttypes.h>
#include <string.h>

#include "heapscope/repl/commands.h"
#include "heapscope/trace/reader.h"

static Pointer pointer_of(const Session *session, NameId name)
{
    return timeline_pointer(&session->timeline, name);
}

static Label name_of(const Session *session, NameId name)
{
    return names_label(&session->timeline.trace.names, name);
}

/* Where the block of a dangling pointer was given back, or 0 if that was through another name. */
static uint64_t position_freed(const Session *session, NameId name)
{
    const Trace *trace = &session->timeline.trace;
    for (uint64_t position = timeline_position(&session->timeline); position > 0; position--) {
        const Request request = trace->requests.items[position - 1];
        const bool frees = request.kind == REQUEST_FREE || request.kind == REQUEST_FORCE_FREE ||
                           request.kind == REQUEST_REALLOC;
        if (frees && trace_source(trace, request) == name)
            return position;
        if (request.name == name && request.kind != REQUEST_WRITE && request.kind != REQUEST_TOUCH)
            break;
    }
    return 0;
}

static bool reject_dangling(const Session *session, Request request, NameId passed, Error *error)
{
    const Label name = name_of(session, passed);
    const uint64_t position = position_freed(session, passed);
    const Request *cause = position ? &session->timeline.trace.requests.items[position - 1] : NULL;
    const Label how = cause ? label_format("by request %" PRIu64, position)
                            : label_format("through another pointer");
    if (cause && cause->kind == REQUEST_REALLOC && cause->name != passed)
        return FAIL(error,
                    "%s was given to realloc in request %" PRIu64
                    ", and its block is %s's now, even if it did not move. Nothing was done.",
                    name.text, position, name_of(session, cause->name).text);
    if (request.kind == REQUEST_FREE)
        return FAIL(error,
                    "double free: %s was freed %s. Freeing it again would damage the heap, so "
                    "nothing was done. free! %s really does it.",
                    name.text, how.text, name.text);
    return FAIL(error, "use after free: %s was freed %s, so nothing was done.", name.text,
                how.text);
}

static bool check_set(const Session *session, NameId name, Error *error)
{
    const Label word = name_of(session, name);
    if (pointer_of(session, name).state != POINTER_UNSET)
        return true;
    if (identifiers_find(session->timeline.trace.identifiers, word.text))
        return FAIL(error, "%s is declared, but has not been given a value", word.text);
    return FAIL(error, "unknown name '%s': nothing has been assigned to it at this position",
                word.text);
}

static bool check_copied(const Session *session, NameId source, int64_t offset, Error *error)
{
    if (offset && pointer_of(session, source).state == POINTER_NULL)
        return FAIL(error, "%s is NULL, and arithmetic on NULL is undefined",
                    name_of(session, source).text);
    return check_set(session, source, error);
}

static bool check_at_start(const Session *session, NameId name, Error *error)
{
    const Pointer pointer = pointer_of(session, name);
    if (pointer.state != POINTER_LIVE)
        return true;
    const uint64_t inset = pointer.address - timeline_payload_of(&session->timeline, name);
    const bool is_past = inset <= INT64_MAX;
    return !inset ||
           FAIL(error,
                "%s is not a pointer that malloc returned: it is %s %s the start of its payload",
                name_of(session, name).text, number_of(is_past ? inset : 0 - inset, "byte").text,
                is_past ? "past" : "before");
}

static bool is_allowed(const Session *session, Request request, const Detail *detail, Error *error)
{
    const NameId passed =
        request.kind == REQUEST_REALLOC && request.detail ? detail->source : request.name;
    const Pointer pointer = pointer_of(session, passed);
    if (timeline_has_crashed(&session->timeline))
        return FAIL(error, "the program has crashed; back or undo revives it");
    switch ((RequestKind)request.kind) {
    case REQUEST_MALLOC:
    case REQUEST_CALLOC:
    case REQUEST_COMPACT:
    case REQUEST_DECLARE:
        return true;
    case REQUEST_ASSIGN:
        return check_copied(session, detail->source, detail->offset, error);
    case REQUEST_WRITE:
        return check_set(session, passed, error) &&
               (!detail->stores_pointer ||
                check_copied(session, detail->source, detail->addend, error));
    case REQUEST_REALLOC:
    case REQUEST_FREE:
    case REQUEST_FORCE_FREE:
    case REQUEST_TOUCH:
        break;
    }
    /* Course traces start a block with "r 7 24", as if 7 were NULL. C's pointers do not start so.
     */
    const bool may_be_unset =
        request.kind == REQUEST_REALLOC &&
        !identifiers_find(session->timeline.trace.identifiers, name_of(session, passed).text);
    if (!may_be_unset && !check_set(session, passed, error))
        return false;
    if (pointer.state == POINTER_DANGLING && request.kind != REQUEST_FORCE_FREE)
        return reject_dangling(session, request, passed, error);
    return request.kind == REQUEST_TOUCH || check_at_start(session, passed, error);
}

bool session_insert(Session *session, StatementRequest *requests, size_t count, Error *error)
{
    Timeline *timeline = &session->timeline;
    const size_t position = (size_t)timeline_position(timeline);
    if (position < timeline_length(timeline) && !timeline_has_crashed(timeline) &&
        trace_detail(&timeline->trace, timeline->trace.requests.items[position]).continues)
        return FAIL(error, "this is the middle of a statement; step to its end first");
    const size_t told = session->output.length;
    size_t done = 0;
    for (; done < count; done++) {
        StatementRequest *each = &requests[done];
        if (!is_allowed(session, each->request, &each->detail, error))
            break;
        const Detail detail = each->detail;
        each->detail = (Detail){0};
        if (!timeline_insert(timeline, each->request, each->request.detail ? &detail : NULL, error))
            break;
        session_narrate(session);
    }
    if (done && done < count) {
        timeline_undo(timeline);
        session->output.bytes[session->output.length = told] = '\0';
    }
    session->has_unsaved_work |= done == count && !session_is_guided(session);
    return done == count;
}

static bool insert_line(Session *session, const char *line, Error *error)
{
    StatementRequest made = {0};
    Trace *trace = &session->timeline.trace;
    statement_identifiers(trace, (size_t)timeline_position(&session->timeline));
    if (!trace_parse_line(&trace->names, line, &made.request, &made.detail, error))
        return false;
    const bool is_inserted = session_insert(session, &made, 1, error);
    detail_free(&made.detail);
    return is_inserted;
}

bool run_trace_line(Session *session, const Call *call, Error *error)
{
    return insert_line(session, call->rest, error);
}

bool run_write(Session *session, const Call *call, Error *error)
{
    NameId name;
    if (!session_find_passed(session, call->words.items[0], &name, error))
        return false;
    Text line = {0};
    text_addf(&line, "write %s%s", name_of(session, name).text,
              call->rest + strlen(call->words.items[0]));
    const bool inserted = insert_line(session, text_string(&line), error);
    text_free(&line);
    return inserted;
}
