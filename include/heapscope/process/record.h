/* The parts of `heapscope record`: a real program is run, and its calls become a trace. */
#ifndef HEAPSCOPE_PROCESS_RECORD_H
#define HEAPSCOPE_PROCESS_RECORD_H

#include "heapscope/process/temp_folder.h"
#include "heapscope/trace/ring.h"
#include "heapscope/trace/trace.h"

/* What a program needs in order to be recorded: a library of heapscope's, and a ring to write to.
 */
typedef struct {
    TempFolder folder;
    Ring *ring;
    char *library;        /* the recorder, to be preloaded, or else the checker */
    bool is_checked;      /* heapscope compiles the program, and links it with the checker */
    char *executable;     /* of such a program */
    uint64_t cpu_seconds; /* after which it is stopped; 0 for no limit */
} RecordSetup;

/* `heapscope` is argv[0]. Call record_setup_end even after a failure. */
bool record_setup_begin(RecordSetup *setup, const char *heapscope, bool is_checked, Error *error);
void record_setup_end(RecordSetup *setup);

/* For the child, before it becomes the program. False, with errno set, on failure. */
bool record_setup_enter(const RecordSetup *setup);

/* Makes the setup's executable. If no source has a main, the first one's loose statements get one.
 * All that the compiler says is added to `said`. */
bool record_compile(RecordSetup *setup, const Words *sources, const char *flags, Text *said,
                    Error *error);

/* A zeroed Recording is empty. */
typedef struct {
    Trace trace;    /* its description is left to the caller */
    Words remarks;  /* how the trace differs from what the program did */
    Words findings; /* a checked program's bugs, and how it was cut off, each with its line */
    Words warnings; /* why the trace is less than it might be */
    int wait_status;
    int exec_errno;       /* why the program could not be started, or 0 */
    bool was_told_to_end; /* heapscope itself, by a signal that it passed on */
} Recording;

/* Runs `command` to its end. Fails if it cannot be started or recorded. The signals that would end
 * heapscope stay held back until record_release_signals, so that the trace can be written. */
bool record_process(Recording *recording, const RecordSetup *setup, char *const *command,
                    Error *error);
void record_release_signals(void);

void recording_free(Recording *recording);

#endif
