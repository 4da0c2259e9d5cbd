/* Files written whole or not at all: the content goes to a temporary file beside the target, which
 * takes the target's name only once every byte is on disk. Where a new file could not stand in for
 * the old one (it has another name too, or an owner that we cannot give), the finished content is
 * copied over it. Pipes, devices and open descriptors, such as /dev/stderr, are simply written to.
 */
#ifndef HEAPSCOPE_BASE_OUTFILE_H
#define HEAPSCOPE_BASE_OUTFILE_H

#include <stdbool.h>
#include <stdio.h>

#include "heapscope/base/error.h"

typedef struct {
    FILE *stream;     /* write here; outfile_commit notices any failure */
    const char *name; /* as the user gave it */
    char *target;     /* where symbolic links lead */
    char *temporary;  /* the name of `stream`, if it is to take the target's */
    FILE *old;        /* the file that is there already, if any */
} Outfile;

/* "-" is standard output. `path` must outlive the Outfile. */
bool outfile_open(Outfile *file, const char *path, Error *error);

/* Each of these ends the Outfile. A failed commit leaves any old file as it was. */
bool outfile_commit(Outfile *file, Error *error);
void outfile_abandon(Outfile *file);

/* Whether both paths lead to one existing file. */
bool same_file(const char *a, const char *b);

#endif
