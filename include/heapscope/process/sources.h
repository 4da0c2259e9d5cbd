/* The lines of source files, each file read once. */
#ifndef HEAPSCOPE_PROCESS_SOURCES_H
#define HEAPSCOPE_PROCESS_SOURCES_H

#include "heapscope/base/array.h"
#include "heapscope/base/text.h"

typedef struct {
    char *path;
    Text content; /* with a NUL for each line's end */
    ARRAY(size_t) line_starts;
} SourceFile;

/* A zeroed Sources is empty. */
typedef ARRAY(SourceFile) Sources;

/* Line `number`, from 1, without its end. NULL if there is no such line or file, or if the file is
 * not named as source code is. It is the user's text, tabs and all, and lasts until sources_free.
 */
const char *sources_line(Sources *sources, const char *path, unsigned number);
unsigned sources_line_count(Sources *sources, const char *path);
void sources_free(Sources *sources);

/* Adds all of a regular file of at most 16 MB. False, with errno set, if it is not one. */
bool source_read(const char *path, Text *content);

#endif
