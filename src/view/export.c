#include "heapscope/view/export.h"

#include "heapscope/base/outfile.h"
#include "heapscope/view/snapshot.h"

bool export_heap(const Replay *replay, const char *path, const char *title, bool with_history,
                 Error *error)
{
    Outfile file;
    if (!outfile_open(&file, path, error))
        return false;
    Scene scene = scene_of(replay, NO_BLOCK);
    if (string_ends_with(path, ".svg") || string_ends_with(path, ".SVG"))
        svg_write(file.stream, &scene, title);
    else
        snapshot_write(file.stream, &scene, with_history);
    scene_free(&scene);
    return outfile_commit(&file, error);
}
