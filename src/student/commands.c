#include "commands.h"

#include "heapscope/base/arith.h"

enum { FILLER = 'A', LONGEST_TOUCH = 4096 }; /* as with a built-in design */

static Target pointer_of(const CommandWriter *writer, NameId name)
{
    return name < writer->pointers.count ? writer->pointers.items[name] : (Target){0};
}

static void set_pointer(CommandWriter *writer, NameId name, Target target)
{
    if (name == NULL_NAME)
        return;
    while (writer->pointers.count <= name)
        ARRAY_PUSH(writer->pointers, (Target){0});
    writer->pointers.items[name] = target;
}

static void note_misuse(CommandWriter *writer)
{
    if (!writer->first_misuse)
        writer->first_misuse = writer->position;
}

static Command allocate(CommandWriter *writer, Request request, Operation operation)
{
    set_pointer(writer, request.name, (Target){writer->blocks.count, 0});
    ARRAY_PUSH(writer->blocks, (AskedBlock){request.size, (uint32_t)writer->position, true});
    return (Command){.operation = (uint8_t)operation, .size = request.size};
}

static Command reallocate(CommandWriter *writer, Request request, Target passed)
{
    AskedBlock *old = &writer->blocks.items[passed.block];
    const uint32_t number = old->live ? (uint32_t)passed.block : 0;
    old->live = false;
    Command command = allocate(writer, request, DO_REALLOC);
    command.passed = number;
    return command;
}

static Command release(CommandWriter *writer, Request request, Target passed)
{
    AskedBlock *block = &writer->blocks.items[passed.block];
    if (!passed.block || (!block->live && request.kind == REQUEST_FREE))
        return (Command){.operation = DO_NOTHING};
    if (!block->live || passed.offset != 0)
        note_misuse(writer);
    block->live = block->live && passed.offset != 0;
    return (Command){
        .operation = DO_FREE, .passed = (uint32_t)passed.block, .extra = passed.offset};
}

static Command touch(const CommandWriter *writer, Request request, Target passed)
{
    const AskedBlock *block = &writer->blocks.items[passed.block];
    const uint64_t size =
        min_u64(min_u64(request.size, LONGEST_TOUCH), minus_or_zero(block->size, passed.offset));
    return (Command){.operation = block->live ? DO_FILL : DO_NOTHING,
                     .passed = (uint32_t)passed.block,
                     .extra = passed.offset,
                     .size = size,
                     .fill = FILLER};
}

static Command write_through(CommandWriter *writer, Request request, const Detail *detail,
                             Target passed)
{
    const AskedBlock *block = &writer->blocks.items[passed.block];
    const uint64_t offset = passed.offset + (uint64_t)detail->offset;
    if (!block->live || offset > block->size || request.size > block->size - offset)
        note_misuse(writer);
    const Operation operation = detail->stores_pointer          ? DO_STORE
                                : detail->bytes && request.size ? DO_WRITE
                                                                : DO_FILL;
    return (Command){.operation = (uint8_t)operation,
                     .passed = (uint32_t)passed.block,
                     .extra = offset,
                     .size = operation == DO_STORE ? STORED_POINTER_BYTES : request.size,
                     .fill = FILLER};
}

static Command translate(CommandWriter *writer, Request request, const Detail *detail,
                         Target passed)
{
    Command command = {.operation = DO_NOTHING};
    switch ((RequestKind)request.kind) {
    case REQUEST_MALLOC:
        return allocate(writer, request, DO_MALLOC);
    case REQUEST_CALLOC:
        command = allocate(writer, request, DO_CALLOC);
        command.extra = detail->count ? detail->count : request.size != 0;
        return command;
    case REQUEST_REALLOC:
        return reallocate(writer, request, passed);
    case REQUEST_FREE:
    case REQUEST_FORCE_FREE:
        return release(writer, request, passed);
    case REQUEST_TOUCH:
        return touch(writer, request, passed);
    case REQUEST_WRITE:
        return write_through(writer, request, detail, passed);
    case REQUEST_ASSIGN:
        set_pointer(writer, request.name,
                    (Target){passed.block, passed.offset + (uint64_t)detail->offset});
        return command;
    default:
        return command;
    }
}

/* Names and blocks lie all over memory, and a block is found by way of its name. */
static void fetch_ahead(const CommandWriter *writer, const Trace *trace)
{
    enum { BLOCKS_AHEAD = 8, NAMES_AHEAD = 16 };
    if (writer->position + NAMES_AHEAD >= trace->requests.count)
        return;
    const Request *coming = &trace->requests.items[writer->position];
    if (coming[NAMES_AHEAD].name < writer->pointers.count)
        PREFETCH(&writer->pointers.items[coming[NAMES_AHEAD].name]);
    PREFETCH(&writer->blocks.items[pointer_of(writer, coming[BLOCKS_AHEAD].name).block]);
}

bool command_writer_add(CommandWriter *writer, const Trace *trace, bool careful, Text *commands,
                        Error *error)
{
    const Request request = trace->requests.items[writer->position];
    const Detail detail = trace_detail(trace, request);
    const Target passed = pointer_of(writer, trace_source(trace, request));
    if (writer->blocks.count == 0)
        ARRAY_PUSH(writer->blocks, (AskedBlock){0});
    fetch_ahead(writer, trace);
    if (request.kind == REQUEST_COMPACT)
        return FAIL(error, "request %s: a student's allocator cannot compact its heap",
                    number_digits(writer->position + 1).text);
    if (request.kind == REQUEST_REALLOC && passed.offset != 0)
        return FAIL(error, "request %s: realloc is given a pointer that malloc did not return",
                    number_digits(writer->position + 1).text);
    writer->position++;
    Command command = translate(writer, request, &detail, passed);
    command.careful = careful;
    text_add_bytes(commands, (const char *)&command, sizeof command);
    if (command.operation == DO_WRITE)
        text_add_bytes(commands, detail.bytes, (size_t)request.size);
    if (command.operation == DO_STORE) {
        Target target = pointer_of(writer, detail.source);
        target.offset += (uint64_t)detail.addend;
        text_add_bytes(commands, (const char *)&target, sizeof target);
    }
    return true;
}

void command_writer_free(CommandWriter *writer)
{
    ARRAY_FREE(writer->pointers);
    ARRAY_FREE(writer->blocks);
    *writer = (CommandWriter){0};
}
