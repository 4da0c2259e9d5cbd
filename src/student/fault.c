#include "fault.h"

#include <inttypes.h>
#include <signal.h>
#include <sys/wait.h>

#include "connection.h"

static void add_place(FaultReport *report)
{
    place_add(&report->text, report->finding->place);
}

static const char *signal_words(uint64_t number)
{
    switch (number) {
    case SIGSEGV:
        return "a segmentation fault";
    case SIGBUS:
        return "a bus error";
    case SIGFPE:
        return "an arithmetic error, such as a division by zero";
    case SIGILL:
        return "an illegal instruction";
    case SIGABRT:
        return "an abort in the C library";
    case SIGKILL:
        return "SIGKILL, perhaps for want of memory";
    default:
        return "a signal";
    }
}

static void describe_signal(FaultReport *report)
{
    const Fault *fault = report->fault;
    add_place(report);
    text_addf(&report->text, " crashed with %s", signal_words(fault->value));
    if (fault->size) {
        text_addf(&report->text, ", %s %s at ", fault->is_store ? "writing" : "reading",
                  number_of(fault->size, "byte").text);
        fault_add_address(report, fault->address);
    }
    text_add(&report->text, ".");
    fault_add_origin(report);
}

static void describe_recursion(FaultReport *report)
{
    add_place(report);
    text_addf(&report->text, " ran out of stack, %s calls deep.",
              number_grouped(report->fault->value).text);
}

static void describe_assert(FaultReport *report)
{
    char condition[sizeof report->fault->text + 1] = {0};
    memcpy(condition, report->fault->text, sizeof report->fault->text);
    add_place(report);
    text_add(&report->text, " asserts ");
    text_add_safely(&report->text, condition);
    text_add(&report->text, ", which is false.");
    fault_add_last_printed(report);
}

static void describe_exit(FaultReport *report)
{
    add_place(report);
    if (report->fault->kind == FAULT_ABORT)
        text_add(&report->text, " called abort().");
    else
        text_addf(&report->text, " called exit(%d).", (int)report->fault->value);
    fault_add_last_printed(report);
}

static void describe_cycle(FaultReport *report)
{
    const Fault *fault = report->fault;
    const uint64_t shown = min_u64(fault->cycle_length, FAULT_CYCLE_WORDS);
    add_place(report);
    text_add(&report->text, " is in an endless loop");
    if (shown) {
        report->finding->offset = fault_heap_offset(report, fault->cycle[0]);
        text_addf(&report->text, ": it keeps %s%s at ",
                  fault->cycle_has_links ? "following the link" : "reading the word",
                  shown > 1 ? "s" : "");
    }
    for (uint64_t i = 0; i < shown; i++) {
        text_add(&report->text, i == 0 ? "" : i + 1 == fault->cycle_length ? " and " : ", ");
        fault_add_address(report, fault->cycle[i]);
    }
    if (fault->cycle_length > shown)
        text_add(&report->text, " and more");
    if (shown == 1 && !fault->cycle_has_links)
        text_addf(&report->text, ", which holds %#" PRIx32, (uint32_t)fault->value);
    text_add(&report->text, ".");
    if (shown == 1)
        fault_add_last_writer(report, fault->cycle[0], 1);
}

static void describe_timeout(FaultReport *report)
{
    add_place(report);
    text_addf(&report->text,
              " seems to be in an endless loop: the request had not ended after %g s.",
              (double)report->scene.allocator->program->setup.patience / NUDGES_PER_SECOND);
}

static void describe_flood(FaultReport *report)
{
    add_place(report);
    text_add(&report->text,
             " seems to be in an endless loop: it made millions of stores in one request.");
}

static void add_store(FaultReport *report)
{
    add_place(report);
    text_addf(&report->text, " wrote %s at ", number_of(report->fault->size, "byte").text);
    fault_add_address(report, report->fault->address);
}

static void describe_clobber(FaultReport *report)
{
    add_store(report);
    text_add(&report->text, ", into the payload of ");
    fault_add_block(report);
    text_add(&report->text, ", which belongs to the program until it is freed.");
    fault_add_origin(report);
}

static void describe_stray(FaultReport *report)
{
    const Allocator *allocator = report->scene.allocator;
    const uint64_t end =
        allocator->fixed_segment
            ? allocator->heap_limit
            : journal_entry(report->scene.journal, report->scene.request).heap_size;
    add_store(report);
    if (report->fault->address < allocator->heap_start)
        text_addf(&report->text, ", %s before the start of the heap.",
                  number_of(allocator->heap_start - report->fault->address, "byte").text);
    else
        text_addf(&report->text, ", but the heap ends at %s.", number_address(end).text);
    fault_add_origin(report);
}

static void describe_shrunk(FaultReport *report)
{
    add_place(report);
    text_add(&report->text, " gave back the part of the heap that holds ");
    fault_add_block(report);
    text_add(&report->text, ", which has not been freed.");
}

static void describe_no_memory(FaultReport *report)
{
    const Allocator *allocator = report->scene.allocator;
    const int64_t refused = (int64_t)report->fault->value;
    const uint64_t size = journal_entry(report->scene.journal, report->scene.request).heap_size;
    text_add(&report->text, report->fault->kind == FAULT_INIT ? "init says that it failed"
                                                              : "the allocator returned NULL");
    if (refused) {
        text_add(&report->text, ". ");
        add_place(report);
        text_addf(&report->text,
                  " asked sbrk for %" PRId64 " more bytes, but the heap has %s and %s %s.", refused,
                  number_bytes(size).text, refused < 0 ? "cannot shrink from" : "may not pass",
                  refused < 0 ? "there" : number_bytes(allocator->heap_limit).text);
    } else if (report->fault->kind == FAULT_NULL) {
        text_addf(&report->text, ", though the heap has only %s of the %s allowed.",
                  number_bytes(size).text, number_bytes(allocator->heap_limit).text);
    } else {
        text_add(&report->text, ".");
    }
    fault_add_last_printed(report);
}

static void describe_too_large(FaultReport *report)
{
    text_addf(&report->text,
              "this is more than the whole heap may have, which is %s. No allocator could meet it.",
              number_bytes(report->scene.allocator->heap_limit).text);
}

static void describe_hog(FaultReport *report)
{
    add_place(report);
    text_addf(&report->text,
              " was stopped when it had asked the C library for more than %s, beside its heap.",
              number_bytes(report->fault->value).text);
}

static void describe_checker(FaultReport *report)
{
    text_add(&report->text, "the allocator's own checker says that the heap is wrong.");
    if (report->finding->place.line) {
        text_add(&report->text, " The last thing that it looked at was at ");
        add_place(report);
        text_add(&report->text, ".");
    }
    fault_add_last_printed(report);
}

static void describe_wild_write(FaultReport *report)
{
    text_add(&report->text, "the program crashed, writing outside the heap at ");
    fault_add_address(report, report->fault->address);
    text_add(&report->text, ".");
}

static void describe_vanished(FaultReport *report)
{
    const int status = (int)report->fault->value;
    if (WIFSIGNALED(status))
        text_addf(&report->text, "the allocator's process was ended by %s.",
                  signal_words((uint64_t)WTERMSIG(status)));
    else
        text_addf(&report->text, "the allocator's process ended, with status %d.",
                  WEXITSTATUS(status));
}

static const struct {
    FindingKind kind;
    void (*describe)(FaultReport *report);
} FAULTS[FAULT_KINDS] = {
    [FAULT_NONE] = {FINDING_CRASH, describe_vanished},
    [FAULT_SIGNAL] = {FINDING_CRASH, describe_signal},
    [FAULT_RECURSION] = {FINDING_CRASH, describe_recursion},
    [FAULT_ASSERT] = {FINDING_ASSERT, describe_assert},
    [FAULT_ABORT] = {FINDING_CRASH, describe_exit},
    [FAULT_EXIT] = {FINDING_EXIT, describe_exit},
    [FAULT_CYCLE] = {FINDING_LOOP, describe_cycle},
    [FAULT_TIMEOUT] = {FINDING_LOOP, describe_timeout},
    [FAULT_FLOOD] = {FINDING_LOOP, describe_flood},
    [FAULT_MISALIGNED] = {FINDING_MISALIGNED, fault_describe_payload},
    [FAULT_OUTSIDE] = {FINDING_OUTSIDE, fault_describe_payload},
    [FAULT_OVERLAP] = {FINDING_OVERLAP, fault_describe_payload},
    [FAULT_CLOBBER] = {FINDING_CLOBBER, describe_clobber},
    [FAULT_STRAY] = {FINDING_STRAY, describe_stray},
    [FAULT_SHRUNK] = {FINDING_OUTSIDE, describe_shrunk},
    [FAULT_LOST] = {FINDING_REALLOC, fault_describe_lost},
    [FAULT_DIRTY] = {FINDING_CALLOC, fault_describe_dirty},
    [FAULT_INIT] = {FINDING_INIT, describe_no_memory},
    [FAULT_NULL] = {FINDING_MEMORY, describe_no_memory},
    [FAULT_TOO_LARGE] = {FINDING_MEMORY, describe_too_large},
    [FAULT_HOG] = {FINDING_MEMORY, describe_hog},
    [FAULT_CHECKER] = {FINDING_CHECKER, describe_checker},
    [FAULT_WILD_WRITE] = {FINDING_MISUSE, describe_wild_write},
    [FAULT_VANISHED] = {FINDING_CRASH, describe_vanished},
};

static void find_places(const FaultScene *scene, Finding *finding)
{
    const Fault *fault = scene->fault;
    Symbols *symbols = scene->allocator->program->symbols;
    uint64_t addresses[FAULT_CALLS + 2] = {fault->instruction, fault->code};
    memcpy(addresses + 2, fault->calls, sizeof fault->calls);
    if (fault->instruction || fault->code)
        symbols_load(symbols, addresses, COUNT_OF(addresses));
    /* A signal may come in the driver or the C library, which have no lines. */
    for (size_t i = 0; i < 2 && !finding->place.line; i++)
        if (addresses[i])
            finding->place = symbols_find(symbols, addresses[i]);
    _Static_assert(sizeof fault->calls <= FINDING_MAX_CALLS * sizeof(uint64_t), "all callers fit");
    for (size_t i = 0; i < FAULT_CALLS && fault->calls[i]; i++) {
        const SourcePlace caller = symbols_find(symbols, fault->calls[i]);
        const bool is_recursion = i > 0 && fault->calls[i] == fault->calls[i - 1];
        if (caller.line && !is_recursion)
            finding->calls[finding->call_count++] = caller;
    }
}

void fault_describe(const FaultScene *scene, Finding *finding)
{
    const uint64_t kind = scene->fault->kind < FAULT_KINDS ? scene->fault->kind : FAULT_NONE;
    const uint64_t misuse = scene->writer->first_misuse;
    FaultReport report = {*scene, scene->fault, finding, {0}};
    *finding = (Finding){.kind = FAULTS[kind].kind, .request = scene->request};
    finding->offset = fault_heap_offset(&report, scene->fault->address);
    find_places(scene, finding);
    const bool excused = misuse && misuse <= scene->request && kind != FAULT_WILD_WRITE;
    if (excused)
        text_addf(&report.text,
                  "the program misused the heap in request %" PRIu64
                  ", so the allocator is not to blame for this: ",
                  misuse);
    FAULTS[kind].describe(&report);
    if (excused) {
        finding->kind = FINDING_MISUSE;
        finding->place = (SourcePlace){0};
    }
    snprintf(finding->message, sizeof finding->message, "%s", text_string(&report.text));
    text_free(&report.text);
}
