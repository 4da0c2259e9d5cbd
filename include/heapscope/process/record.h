/* The parts of `heapscope record`. */
#ifndef HEAPSCOPE_PROCESS_RECORD_H
#define HEAPSCOPE_PROCESS_RECORD_H

#include "heapscope/trace/call_converter.h"
#include "heapscope/trace/ring.h"

/* What a program needs in order to be recorded: the library to preload, and a ring to write to. */
typedef struct {
    Ring *ring;
    Text ring_path;
    Text library_path;
    bool library_is_link; /* made here, to be removed */
} RecordSetup;

/* `heapscope` is argv[0]. Call record_setup_end even after a failure. */
bool record_setup_begin(RecordSetup *setup, const char *heapscope, Error *error);
void record_setup_end(RecordSetup *setup);

/* For the child, before it becomes the program. False, with errno set, on failure. */
bool record_setup_export(const RecordSetup *setup);

typedef struct {
    CallConverter converter;
    uint64_t programs; /* how many loaded the library: 0 if static, more than 1 after an exec */
    AllocatorKind allocator;
    int wait_status;
    int exec_errno; /* why it could not be started, or 0 */
    bool cut_short; /* the converter could take no more, for this reason: */
    Error why_cut_short;
} Recording;

/* Runs `command` to its end. Fails if it cannot be started, or does not load the library. */
bool record_process(Recording *recording, const RecordSetup *setup, char *const *command,
                    Error *error);

#endif
