/* The heap that a trace starts from, where an exercise states one: `heap used:50K free:150K a:300K`
 * or `holes 100K 500K`. */
#ifndef HEAPSCOPE_TRACE_START_H
#define HEAPSCOPE_TRACE_START_H

#include "heapscope/base/text.h"
#include "heapscope/trace/names.h"

typedef struct {
    uint64_t size; /* of the whole block; never 0 */
    NameId name;   /* of a pointer to it, or NULL_NAME */
    bool is_used;
} StartBlock;

/* A zeroed StartingHeap states nothing. The sum of the sizes fits in 64 bits. */
typedef struct {
    ARRAY(StartBlock) blocks; /* from the lowest address */
    bool as_holes; /* every block is free, and a wall, which is not listed, lies between each two */
} StartingHeap;

/* Replaces `start` by what a line that begins with `heap` or `holes` says, and interns its names.
 * On failure both are as they were. The error names no place. */
bool start_parse(StartingHeap *start, Names *names, const char *line, Error *error);

/* That line, without a line end. Adds nothing if nothing is stated. */
void start_add_line(Text *text, const StartingHeap *start, const Names *names);

#endif
