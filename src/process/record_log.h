/* All that a recorded program has sent, from which its Recording is made once it has ended. */
#ifndef HEAPSCOPE_PROCESS_RECORD_LOG_H
#define HEAPSCOPE_PROCESS_RECORD_LOG_H

#include "heapscope/base/map.h"
#include "heapscope/process/record.h"
#include "heapscope/process/symbols.h"
#include "heapscope/trace/call_converter.h"

enum { CHECKED_MOST_REQUESTS = 1000000 };

typedef uint32_t StackId; /* 1 + its place in CallStacks.stacks, or 0 for none */

typedef struct {
    size_t first_frame, frame_count;
    /* Known after stacks_resolve: */
    SourcePlace place; /* of the innermost frame in the program's own source; zero if none */
    Frame frame;       /* that frame */
    bool is_library;   /* the C library made the call, and not to hand the block over */
} CallStack;

typedef struct {
    char *path;
    Symbols *symbols;
} Module;

/* Each different stack once. Must not move after stacks_init. */
typedef struct {
    ARRAY(Module) modules;
    uint16_t module_numbers[MOST_MODULES]; /* from the program's, which start again at an exec */
    ARRAY(CallStack) stacks;
    ARRAY(Frame) frames;
    Map by_hash;
    Pool slots;
} CallStacks;

void stacks_init(CallStacks *stacks);
void stacks_free(CallStacks *stacks);
void stacks_add_module(CallStacks *stacks, uint64_t number, const char *path);
StackId stacks_intern(CallStacks *stacks, const Frame *frames, size_t count);

/* Finds the lines. False, with a warning, if the tool for that is missing. */
bool stacks_resolve(CallStacks *stacks, Words *warnings);

/* All zero for no stack. */
CallStack stacks_get(const CallStacks *stacks, StackId id);

/* Without the current folder in front. */
const char *path_from_here(const char *path, const char *here);

/* Of a checked program. A realloc makes a new one. */
typedef struct {
    uint64_t address, size;
    StackId freed_by;
    bool is_freed, is_moved, is_used_after_free;
} CheckedBlock;

typedef enum { BUG_STORE, BUG_LOAD, BUG_DOUBLE_FREE, BUG_FOREIGN_FREE } BugKind;

/* The first of its kind at one place in the code. */
typedef struct {
    BugKind kind;
    StackId stack;
    NameId block;   /* NULL_NAME if there is none near */
    bool was_freed; /* the block, by then */
    int64_t offset;
    uint64_t size;
    size_t request; /* counted from 1; 0 if it made none */
    uint64_t count;
} Bug;

/* Must not move after program_log_init. */
typedef struct {
    CallConverter converter;
    CallStacks stacks;
    StackId caller;                /* of what comes next */
    ARRAY(StackId) request_stacks; /* by position; may stop short */
    uint64_t programs; /* how many loaded the library: 0 if static, more than 1 after an exec */
    bool is_cut_short; /* it can take no more, for this reason: */
    Error why_cut_short;

    bool is_checked;
    ARRAY(CheckedBlock) blocks; /* by the converter's NameId */
    ARRAY(Bug) bugs;
    ARRAY(NameId) renamed; /* from the converter's to the trace's, after name_blocks */
} ProgramLog;

void program_log_init(ProgramLog *log, Trace *trace, bool is_checked);
void program_log_free(ProgramLog *log);

/* Empties the ring, and returns whether it held anything. */
bool program_log_take(ProgramLog *log, Ring *ring);

static inline StackId program_log_stack_of(const ProgramLog *log, size_t position)
{
    return position < log->request_stacks.count ? log->request_stacks.items[position] : 0;
}

/* For a checked program: these note its bugs, and add the requests. */
bool bugs_add_call(ProgramLog *log, Call call, Error *error);
bool bugs_add_access(ProgramLog *log, Note note, const char *bytes, Error *error);

/* Once the program has ended. It calls those below in their order. */
bool recording_finish(Recording *recording, ProgramLog *log, const RecordSetup *setup,
                      Error *error);

/* By NameId, whether a block is the C library's own. The caller frees it. */
bool *find_library_blocks(const ProgramLog *log);
bool set_sites(ProgramLog *log, const bool *is_library, Error *error);
bool name_blocks(ProgramLog *log, const bool *is_library, Error *error);
void add_bug_findings(Words *findings, const ProgramLog *log);

/* For a checked program that a signal ended. `stack` is that of the Ending. */
void add_ending_finding(Words *findings, const ProgramLog *log, const RecordSetup *setup,
                        int signal_number, StackId stack);

#endif
