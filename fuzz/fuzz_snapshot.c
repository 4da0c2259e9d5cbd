/* Snapshots: whatever the bytes, reading does no harm, and what is read can be replayed, written
 * and read again. */
#include <stdlib.h>

#include "heapscope/files/document.h"
#include "heapscope/timeline/replay.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool read_snapshot(Document *document, const void *data, size_t size)
{
    Error error;
    *document = (Document){.is_snapshot = true};
    Input *input = input_open_bytes("fuzz", data, size, &error);
    if (!input)
        return false;
    const bool is_read = snapshot_read(&document->snapshot, &document->trace, input, NULL, &error);
    input_close(input);
    return is_read;
}

/* Returns whether the replay gave the stored blocks, and writes it to `stream` unless that is NULL.
 */
static bool replay(Document *document, FILE *stream)
{
    const Snapshot *snapshot = &document->snapshot;
    Error mismatch;
    const bool matches = snapshot_matches(snapshot, &document->trace, NULL, &mismatch);
    Replay *straight = replay_new(&document->trace, &snapshot->settings, false);
    replay_seek(straight, snapshot->position, NULL);
    Scene scene = scene_of(straight, NO_BLOCK);
    if (stream)
        snapshot_write(stream, &(Scenes){{scene}, 1}, true);
    scene_free(&scene);
    replay_free(straight);
    document_free(document);
    return matches;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Document document;
    if (!read_snapshot(&document, data, size))
        return 0;
    char *written = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&written, &length);
    replay(&document, stream);
    fclose(stream);
    if (!read_snapshot(&document, written, length) || !replay(&document, NULL))
        abort();
    free(written);
    return 0;
}
