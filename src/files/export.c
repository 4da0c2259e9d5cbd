#include "heapscope/files/export.h"

#include <string.h>
#include <strings.h>

#include "heapscope/base/outfile.h"
#include "heapscope/files/snapshot.h"

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

bool export_is_figure(const char *path)
{
    return has_extension(path, "svg");
}

bool export_heap(const Replay *replay, const char *path, const char *title, bool with_history,
                 Error *error)
{
    static const char *const pictures[] = {"png", "jpg", "jpeg", "gif", "pdf", "eps"};
    for (size_t i = 0; i < COUNT_OF(pictures); i++)
        if (has_extension(path, pictures[i]))
            return FAIL(error,
                        "cannot write %s: a figure must end in .svg, and anything else gets JSON",
                        path);
    Outfile file;
    if (!outfile_open(&file, path, error))
        return false;
    Scene scene = scene_of(replay, NO_BLOCK);
    if (export_is_figure(path))
        svg_write(file.stream, &scene, title);
    else
        snapshot_write(file.stream, &scene, with_history);
    scene_free(&scene);
    return outfile_commit(&file, error);
}
