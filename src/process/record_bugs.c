/* A checked program's heap bugs, as they come. Those that the prompt can make become requests. */
#include <string.h>

#include "heapscope/base/must.h"
#include "record_log.h"

static Trace *trace_of(const ProgramLog *log)
{
    return log->converter.trace;
}

/* NULL if `bug` is the first of its kind from its place. */
static Bug *earlier_bug(const ProgramLog *log, Bug bug)
{
    for (size_t i = log->bugs.count; i-- > 0;) {
        Bug *const other = &log->bugs.items[i];
        if (other->kind == bug.kind && other->stack == bug.stack)
            return other;
    }
    return NULL;
}

static void add_bug(ProgramLog *log, Bug bug)
{
    bug.stack = log->caller;
    bug.count = 1;
    if (bug.block != NULL_NAME) {
        CheckedBlock *const block = &log->blocks.items[bug.block];
        bug.was_freed = block->is_freed;
        block->is_used_after_free = block->is_used_after_free || block->is_freed;
    }
    Bug *const earlier = earlier_bug(log, bug);
    if (earlier)
        earlier->count++;
    else
        ARRAY_PUSH(log->bugs, bug);
}

/* Of a pointer that has been moved along its block, or to just past it. */
static void add_foreign_free(ProgramLog *log, uint64_t pointer)
{
    Bug bug = {.kind = BUG_FOREIGN_FREE, .stack = log->caller, .block = NULL_NAME};
    for (size_t i = earlier_bug(log, bug) ? log->blocks.count : 0; i < log->blocks.count; i++) {
        const CheckedBlock block = log->blocks.items[i];
        if (pointer - block.address <= block.size) {
            bug.block = (NameId)i;
            bug.offset = (int64_t)(pointer - block.address);
        }
    }
    add_bug(log, bug);
}

/* Keeps `blocks` in step with what the converter has just added for `call`. */
static void follow_requests(ProgramLog *log, size_t first, Call call)
{
    const Trace *const trace = trace_of(log);
    for (size_t i = first; i < trace->requests.count; i++) {
        const Request request = trace->requests.items[i];
        if (request.name == log->blocks.count)
            ARRAY_PUSH(log->blocks, (CheckedBlock){call.result, .size = request.size});
        CheckedBlock *const passed = &log->blocks.items[trace_source(trace, request)];
        if (request.kind == REQUEST_FREE || request.kind == REQUEST_REALLOC) {
            passed->is_freed = true;
            passed->is_moved = request.kind == REQUEST_REALLOC;
            passed->freed_by = log->caller;
        }
    }
}

/* A realloc of a bad pointer is a bad free, and then an allocation. */
bool bugs_add_call(ProgramLog *log, Call call, Error *error)
{
    CallConverter *const converter = &log->converter;
    const size_t first = trace_of(log)->requests.count;
    const NameId passed = converter_name_at(converter, call.pointer);
    if (call.pointer && passed == NULL_NAME) {
        add_foreign_free(log, call.pointer);
        call.pointer = 0;
    } else if (call.pointer && log->blocks.items[passed].is_freed) {
        add_bug(log, (Bug){BUG_DOUBLE_FREE, .block = passed, .request = first + 1});
        if (!converter_add(converter, (Call){CALL_FREE, .pointer = call.pointer}, 0, error))
            return false;
        call.pointer = 0;
    }
    const bool added = converter_add(converter, call, 0, error);
    follow_requests(log, first, call);
    return added;
}

/* A loop that runs off the end of an array makes one write, as strcpy does. */
static bool extend_last_write(ProgramLog *log, NameId name, Note note, const char *bytes)
{
    Trace *const trace = trace_of(log);
    const size_t count = trace->requests.count;
    Request *const last = &trace->requests.items[count - 1];
    if (last->kind != REQUEST_WRITE || last->name != name ||
        program_log_stack_of(log, count - 1) != log->caller ||
        last->size + note.size > WRITE_MAX_BYTES)
        return false;
    Detail *const detail = &trace->details.items[last->detail - 1];
    if ((uint64_t)detail->offset + last->size != (uint64_t)note.offset)
        return false;
    detail->bytes = must_resize(detail->bytes, (size_t)(last->size + note.size) + 1, 1);
    memcpy(detail->bytes + last->size, bytes, (size_t)note.size + 1);
    last->size += note.size;
    Bug *const bug = earlier_bug(log, (Bug){BUG_STORE, .stack = log->caller});
    if (bug && bug->request == count)
        bug->size = last->size;
    return true;
}

bool bugs_add_access(ProgramLog *log, Note note, const char *bytes, Error *error)
{
    const NameId name = converter_name_at(&log->converter, note.subject);
    Bug bug = {BUG_LOAD, .block = name, .offset = note.offset, .size = note.size};
    if (name >= log->blocks.count || (note.kind == NOTE_STORE && note.size != note.attached))
        return true;
    if (note.kind == NOTE_LOAD) {
        add_bug(log, bug);
        return true;
    }
    if (extend_last_write(log, name, note, bytes))
        return true;
    bug.kind = BUG_STORE;
    bug.request = trace_of(log)->requests.count + 1;
    add_bug(log, bug);
    const size_t size = (size_t)note.size + 1;
    const Detail detail = {.offset = note.offset,
                           .bytes = memcpy(must_alloc(size, 1), bytes, size)};
    return trace_append(trace_of(log), (Request){note.size, name, .kind = REQUEST_WRITE}, &detail,
                        error);
}
