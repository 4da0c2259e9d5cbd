/* Turns requests into the driver's commands. Names stay here: the driver knows only blocks. */
#ifndef HEAPSCOPE_STUDENT_COMMANDS_H
#define HEAPSCOPE_STUDENT_COMMANDS_H

#include "../../guest/driver/protocol.h"
#include "heapscope/trace/trace.h"

typedef struct {
    uint64_t size;
    uint32_t request; /* that asked for it, from 1 */
    bool live;
} AskedBlock;

/* A zeroed CommandWriter is before the first request. */
typedef struct {
    uint64_t position;
    ARRAY(Target) pointers;   /* by NameId */
    ARRAY(AskedBlock) blocks; /* by number */
    uint64_t first_misuse;    /* 0 for none */
} CommandWriter;

/* Adds the command for the next request. Fails at one that no student's allocator can be given. */
bool command_writer_add(CommandWriter *writer, const Trace *trace, bool careful, Text *commands,
                        Error *error);
void command_writer_free(CommandWriter *writer);

#endif
