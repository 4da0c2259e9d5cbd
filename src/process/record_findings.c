/* What went wrong in a checked program, in words. */
#include <inttypes.h>
#include <signal.h>
#include <string.h>

#include "record_log.h"

enum { MOST_TOLD = 10, FIRST_PAGE = 4096 };

static SourcePlace place_of(const ProgramLog *log, StackId stack)
{
    return stacks_get(&log->stacks, stack).place;
}

static void add_place(Text *text, SourcePlace place)
{
    char *const here = realpath(".", NULL);
    if (place.line)
        text_addf(text, "%s:%u: ", path_from_here(place.path, here), place.line);
    free(here);
}

static Label name_of(const ProgramLog *log, NameId block)
{
    return names_label(&log->converter.trace->names,
                       block < log->renamed.count ? log->renamed.items[block] : block);
}

static void add_freeing(Text *text, const ProgramLog *log, Bug bug)
{
    const CheckedBlock block = log->blocks.items[bug.block];
    const SourcePlace here = place_of(log, bug.stack), there = place_of(log, block.freed_by);
    text_add(text, block.is_moved ? ", which was given to realloc" : ", which was freed");
    if (there.line && here.line && string_equals(here.path, there.path))
        text_addf(text, " on line %u", there.line);
    else if (there.line)
        text_addf(text, " at %s:%u", there.file, there.line);
}

static void add_access(Text *text, const ProgramLog *log, Bug bug)
{
    const uint64_t size = log->blocks.items[bug.block].size;
    const bool is_store = bug.kind == BUG_STORE;
    text_addf(text, "%s: ",
              bug.was_freed    ? "use after free"
              : bug.offset < 0 ? "underflow"
              : is_store       ? "overflow"
                               : "read past the end");
    text_addf(text, "%s %s at offset %" PRId64 " of %s",
              !is_store   ? "reads"
              : bug.stack ? "writes"
                          : "code that is not checked wrote",
              number_of(bug.size, "byte").text, bug.offset, name_of(log, bug.block).text);
    if (bug.was_freed)
        add_freeing(text, log, bug);
    else
        text_addf(text, ", which has %s", number_of(size, "byte").text);
}

static void add_bug(Text *text, const ProgramLog *log, Bug bug)
{
    add_place(text, place_of(log, bug.stack));
    if (bug.kind == BUG_DOUBLE_FREE) {
        text_addf(text, "double free of %s", name_of(log, bug.block).text);
        add_freeing(text, log, bug);
    } else if (bug.kind == BUG_FOREIGN_FREE) {
        text_add(text, "free of a pointer that malloc never returned");
        if (bug.block != NULL_NAME)
            text_addf(text, ", %s into %s", number_of((uint64_t)bug.offset, "byte").text,
                      name_of(log, bug.block).text);
        text_add(text, "; it is left out");
    } else {
        add_access(text, log, bug);
    }
    if (bug.request)
        text_addf(text, " (request %zu)", bug.request);
    if (bug.count > 1 && bug.kind != BUG_LOAD) /* of which most are not sent */
        text_addf(text, ", and %s more like it", number_grouped(bug.count - 1).text);
}

void add_bug_findings(Words *findings, const ProgramLog *log)
{
    for (size_t i = 0; i < log->bugs.count && i < MOST_TOLD; i++) {
        Text text = {0};
        add_bug(&text, log, log->bugs.items[i]);
        words_add(findings, text_string(&text));
        text_free(&text);
    }
    if (log->bugs.count > MOST_TOLD)
        words_add(
            findings,
            label_format("and %s", number_of(log->bugs.count - MOST_TOLD, "more bug").text).text);
}

static void add_crash(Text *text, const ProgramLog *log, Ending ending, int signal_number)
{
    const NameId block = converter_name_at(&log->converter, ending.address);
    if (ending.kind == ENDING_FAR_STORE && block != NULL_NAME)
        text_addf(text,
                  "the program was stopped before a write that reaches offset %" PRId64
                  " of %s, far outside it",
                  ending.offset, name_of(log, block).text);
    else if (ending.kind == ENDING_STACK_FULL)
        text_add(text, "the program crashed: its stack is full, as after endless recursion");
    else if (ending.kind == ENDING_BAD_ADDRESS && ending.address < FIRST_PAGE)
        text_addf(text, "the program crashed: it followed a NULL pointer%s",
                  log->converter.failed_calls.count ? ", perhaps from a malloc that failed" : "");
    else if (ending.kind == ENDING_BAD_ADDRESS)
        text_addf(text, "the program crashed: it may not use the address 0x%" PRIx64 " in this way",
                  ending.address);
    else
        text_addf(text, "the program was ended by signal %d (%s)", signal_number,
                  strsignal(signal_number));
}

void add_ending_finding(Words *findings, const ProgramLog *log, const RecordSetup *setup,
                        int signal_number, StackId stack)
{
    Text text = {0};
    add_place(&text, place_of(log, stack));
    if (log->is_cut_short)
        text_addf(&text, "the program was stopped: %s. Is this loop endless?",
                  log->why_cut_short.message);
    else if (signal_number == SIGXCPU && setup->cpu_seconds)
        text_addf(&text,
                  "the program was stopped after %s of processor time. Is this loop endless? "
                  "--timeout allows more",
                  number_of(setup->cpu_seconds, "second").text);
    else if (signal_number == SIGINT)
        text_add(&text, "the program was stopped by Ctrl-C");
    else if (signal_number == SIGABRT)
        text_add(&text, "the program aborted, as it does when an assert fails");
    else
        add_crash(&text, log, setup->ring->ending, signal_number);
    words_add(findings, text_string(&text));
    text_free(&text);
}
