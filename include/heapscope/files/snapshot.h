/* Snapshots: a heap, its settings and the requests that made it, as JSON. heapscope-snapshot(5)
 * describes the format. */
#ifndef HEAPSCOPE_FILES_SNAPSHOT_H
#define HEAPSCOPE_FILES_SNAPSHOT_H

#include <stdio.h>

#include "heapscope/scene/naming.h"
#include "heapscope/trace/input.h"

#define SNAPSHOT_FORMAT "heapscope-snapshot"
enum { SNAPSHOT_VERSION = 2 };

/* Writes a piece at a time, with a second heap under "versus", so a million blocks take no more
 * memory than one. The caller checks the stream for errors. */
void snapshot_write(FILE *stream, const Scenes *scenes, bool with_history);

typedef struct {
    Settings settings, rival;
    bool has_rival;
    uint64_t position;
    bool is_students;    /* its blocks came from an allocator that is not in it */
    ARRAY(Block) blocks; /* as stored, to check a replay against */
} Snapshot;

/* Fills an empty snapshot, and an empty trace with its history. After a failure both are empty. */
bool snapshot_read(Snapshot *snapshot, Trace *history, Input *input, const Progress *progress,
                   Error *error);
void snapshot_free(Snapshot *snapshot);

/* Whether a replay of the history gives the stored blocks. If not, `error` names the first that
 * differs, or says that `progress` stopped the check. */
bool snapshot_matches(const Snapshot *snapshot, const Trace *history, const Progress *progress,
                      Error *error);

#endif
