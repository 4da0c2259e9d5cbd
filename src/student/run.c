#include "heapscope/student/run.h"

#include "connection.h"
#include "fault.h"
#include "heapscope/base/must.h"

enum { LARGEST_BATCH = 8192, RUN_AHEAD = 1024, LONG_RUN = 8192 };

/* A journal of this size could only come of an allocator that rewrites its heap at every request.
 */
#define LARGEST_JOURNAL (UINT64_C(2) << 30)

struct AllocatorRun {
    const Allocator *allocator;
    const Trace *trace;
    Journal journal;
    bool failed, has_timed_out;
    Finding error;
    uint64_t first_misuse;

    /* A new driver starts from init again. The entries that the journal has are only compared. */
    Connection connection;
    CommandWriter writer;
    uint64_t heard;                    /* entries, from this driver */
    uint64_t careful_from, careful_to; /* requests to be run one at a time, each with its check */
};

AllocatorRun *run_new(const Allocator *allocator, const Trace *trace)
{
    AllocatorRun *run = must_alloc(1, sizeof *run);
    run->allocator = allocator;
    run->trace = trace;
    run->journal.heap_limit = allocator->heap_limit;
    run->journal.globals_size = allocator->globals_size;
    run->first_misuse = UINT64_MAX;
    return run;
}

static void stop_driver(AllocatorRun *run)
{
    connection_close(&run->connection);
    command_writer_free(&run->writer);
    run->heard = 0;
}

void run_close(AllocatorRun *run)
{
    if (!run)
        return;
    stop_driver(run);
    ARRAY_FREE(run->journal.bytes);
    ARRAY_FREE(run->journal.starts);
    free(run);
}

static void keep_entries(Journal *journal, uint64_t count)
{
    if (count >= journal->starts.count)
        return;
    journal->bytes.count = (size_t)journal->starts.items[count];
    journal->starts.count = (size_t)count;
}

static void add_entry(Journal *journal, const unsigned char *bytes, size_t size)
{
    ARRAY_PUSH(journal->starts, journal->bytes.count);
    if (journal->bytes.count + size + 1 > journal->bytes.capacity) {
        ARRAY_RESERVE(journal->bytes, journal->bytes.count + size + 1);
        array_prefer_huge_pages(journal->bytes.items, journal->bytes.capacity);
    }
    memcpy(journal->bytes.items + journal->bytes.count, bytes, size);
    journal->bytes.count += size;
}

void run_forget_after(AllocatorRun *run, uint64_t position)
{
    keep_entries(&run->journal, position + 1);
    if (run->writer.position > position)
        stop_driver(run);
    run->failed = run->failed && run->error.request <= position;
    if (run->first_misuse > position)
        run->first_misuse = UINT64_MAX;
    run->careful_from = run->careful_to = 0;
}

/* Whether the entry just heard, which the journal already has, came out as it did before. */
static bool is_as_before(const AllocatorRun *run, const Message *message)
{
    uint64_t start = 0;
    Journal again = run->journal;
    again.bytes.items = (unsigned char *)message->bytes;
    again.bytes.count = message->size;
    again.starts.items = &start;
    again.starts.count = 1;
    const JournalEntry now = journal_entry(&again, 0),
                       before = journal_entry(&run->journal, run->heard);
    return !now.failed && now.returned == before.returned && now.heap_size == before.heap_size;
}

static bool fail_to_repeat(const AllocatorRun *run, Error *error)
{
    return FAIL(error,
                "%s did not do the same when request %s was run again; does it depend on the time, "
                "or on memory that it never set?",
                run->allocator->file, number_digits(run->heard).text);
}

/* For a request of which the driver could tell nothing. */
static void add_bare_failure(Journal *journal)
{
    uint64_t heap_size =
        journal->starts.count ? journal_entry(journal, journal->starts.count - 1).heap_size : 0;
    unsigned char bytes[16] = {1};
    size_t size = 5;
    for (; heap_size >= 0x80; heap_size >>= 7)
        bytes[size++] = (unsigned char)(heap_size | 0x80);
    bytes[size++] = (unsigned char)heap_size;
    add_entry(journal, bytes, size);
}

/* Ends the run at the request just heard, unless an earlier one may be to blame: one of those since
 * `last_sound`, which are then run again with care. `last` may be NULL. */
static bool take_fault(AllocatorRun *run, const Fault *fault, const Message *last,
                       uint64_t last_sound, Error *error)
{
    const uint64_t request = run->heard;
    if (request < run->journal.starts.count)
        return fail_to_repeat(run, error);
    const bool was_careful =
        request == 0 || (run->careful_from <= request && request <= run->careful_to);
    if (!was_careful && (last ? last_sound + 1 < request : run->writer.position > request)) {
        run->careful_from = last_sound + 1;
        run->careful_to = last ? request : run->writer.position;
        keep_entries(&run->journal, run->careful_from);
    } else {
        if (last)
            add_entry(&run->journal, last->bytes, last->size);
        else
            add_bare_failure(&run->journal);
        const FaultScene scene = {run->allocator, run->trace, &run->journal,
                                  &run->writer,   fault,      request};
        fault_describe(&scene, &run->error);
        run->failed = true;
        run->has_timed_out = fault->kind == FAULT_TIMEOUT;
    }
    stop_driver(run);
    return true;
}

static bool take_silence(AllocatorRun *run, Heard heard, Error *error)
{
    const int status = connection_close(&run->connection);
    const Fault fault = {.kind = heard == HEARD_NOTHING ? FAULT_TIMEOUT : FAULT_VANISHED,
                         .value = (unsigned)status};
    return take_fault(run, &fault, NULL, run->heard - 1, error);
}

/* Takes entries until every command has had its own, or the driver has ended. */
static bool take_entries(AllocatorRun *run, const Progress *progress, Error *error)
{
    const uint64_t sound = run->journal.starts.count ? run->journal.starts.count - 1 : 0;
    Fault fault = {0};
    while (run->heard <= run->writer.position) {
        Message message;
        const Heard heard = connection_listen(&run->connection, &message, progress);
        if (heard == HEARD_INTERRUPT)
            return FAIL(error, "interrupted");
        if (heard != HEARD_MESSAGE)
            return take_silence(run, heard, error);
        if (message.kind == MESSAGE_FAULT && message.size == sizeof fault)
            memcpy(&fault, message.bytes, sizeof fault);
        if (message.kind != MESSAGE_ENTRY)
            continue;
        if (fault.kind)
            return take_fault(run, &fault, &message,
                              fault.in_checker ? max_u64(fault.last_checked, sound) : run->heard,
                              error);
        if (run->heard == run->journal.starts.count)
            add_entry(&run->journal, message.bytes, message.size);
        else if (!is_as_before(run, &message))
            return fail_to_repeat(run, error);
        if (run->journal.bytes.count > LARGEST_JOURNAL)
            return FAIL(error, "by request %s, %s has made more stores than heapscope can keep",
                        number_digits(run->heard).text, run->allocator->file);
        run->heard++;
    }
    return true;
}

/* The last command of a batch is careful, so a batch that passes has been checked. */
static bool write_batch(AllocatorRun *run, uint64_t position, Error *error)
{
    CommandWriter *writer = &run->writer;
    const uint64_t wanted = max_u64(position, run->journal.starts.count + RUN_AHEAD);
    const uint64_t end =
        min_u64(min_u64(wanted, writer->position + LARGEST_BATCH), run->trace->requests.count);
    const uint64_t first = writer->position;
    while (writer->position < end) {
        const uint64_t request = writer->position + 1;
        const bool careful =
            request == end || (run->careful_from <= request && request <= run->careful_to);
        if (!command_writer_add(writer, run->trace, careful, &run->connection.outgoing, error))
            return writer->position > first || run->heard == 0; /* first run those before it */
    }
    return true;
}

/* In a long run, the driver does the next batch while the caller works through the last. */
static void keep_driver_busy(AllocatorRun *run)
{
    const bool is_idle = run->connection.child.id && run->heard > run->writer.position;
    if (is_idle && run->heard > LONG_RUN && write_batch(run, 0, &(Error){0}))
        connection_send(&run->connection);
}

bool run_reach(AllocatorRun *run, uint64_t position, const Progress *progress, Error *error)
{
    if (run->trace->start.blocks.count > 0)
        return FAIL(error, "this trace states the heap that it starts from, which a student's "
                           "allocator cannot be given");
    position = min_u64(position, run->trace->requests.count);
    while (!run->failed && run->journal.starts.count <= position) {
        if (!run->connection.child.id &&
            !connection_open(&run->connection, run->allocator->program, error))
            return false;
        if (!progress_report(progress, "running your allocator", run->heard, position))
            return FAIL(error, "interrupted");
        const bool has_work = run->heard > 0 && run->heard <= run->writer.position;
        if (!has_work && !write_batch(run, position, error))
            return false;
        if (run->writer.first_misuse)
            run->first_misuse = run->writer.first_misuse;
        const uint64_t checked = run->journal.starts.count;
        if (!take_entries(run, progress, error)) {
            keep_entries(&run->journal, checked);
            stop_driver(run);
            return false;
        }
    }
    keep_driver_busy(run);
    return true;
}

const Journal *run_journal(const AllocatorRun *run)
{
    return &run->journal;
}

const Finding *run_error(const AllocatorRun *run)
{
    return run->failed ? &run->error : NULL;
}

bool run_has_timed_out(const AllocatorRun *run)
{
    return run->failed && run->has_timed_out;
}

uint64_t run_first_misuse(const AllocatorRun *run)
{
    return run->first_misuse;
}
